"""Stations at a glance."""

from collections.abc import Collection
from datetime import datetime, timedelta
from itertools import islice

from windstream.model.serialise import Json
from windstream.store import overview, stations
from windstream.store.database import Connection

_NEAREST = 8
_EARLY = timedelta(hours=1)  # a report may come this long before its own time; a later one is misdated


def station(connection: Connection, station_id: str) -> Json:
    """A station with the span of its record and its nearest neighbours."""
    described = stations.require(connection, station_id)
    first_time, last_time = stations.extent(connection, station_id) or (None, None)
    nearest = dict(
        islice(stations.neighbours(connection, station_id, stations.NEIGHBOURHOOD_KM).items(), _NEAREST)
    )
    known = stations.find(connection, nearest)
    return described._asdict() | {
        "first_time": first_time,
        "last_time": last_time,
        "neighbours": [
            {"station": id_, "name": known[id_].name, "distance_km": km} for id_, km in nearest.items()
        ],
    }


def latest_winds(
    connection: Connection, only: Collection[str] | None, after: str, limit: int, now: datetime
) -> list[Json]:
    """The latest wind of each station. A report dated far ahead does not hide the true ones."""
    return overview.latest_winds(connection, only, after, limit, now + _EARLY)
