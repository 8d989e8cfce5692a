"""Stations, and the latest wind at each."""

from collections.abc import Collection
from datetime import datetime, timedelta
from itertools import islice
from typing import Annotated, cast

from windstream.model.options import Text, option
from windstream.model.replies import TypedDict, noted
from windstream.store import overview, stations
from windstream.store.database import Connection

Search = Annotated[Text, option("Part of the id, name or state; case and accents do not matter.")]

_NEAREST = 8
_EARLY = timedelta(hours=1)  # a report may come this long before its own time; a later one is misdated


class StationJson(TypedDict):
    id: str
    network: str | None
    name: str | None
    country: str | None
    state: str | None
    latitude: float | None
    longitude: float | None
    altitude_m: float | None
    wmo: str | None
    doubtful_site: Annotated[bool | None, noted("An operator has marked the mast as poorly sited.")]
    time_zone: Annotated[str | None, noted("Of its JSON reports whose time has no offset. Null means UTC.")]
    first_time: Annotated[datetime | None, noted("Of its first observation.")]
    last_time: datetime | None


class _Neighbour(TypedDict):
    station: str
    name: str | None
    distance_km: float


class StationInFull(StationJson):
    neighbours: list[_Neighbour]


class LatestWind(TypedDict):
    station: str
    name: str | None
    state: str | None
    latitude: float | None
    longitude: float | None
    time: datetime
    direction_deg: float | None
    speed_ms: float | None
    gust_ms: Annotated[float | None, noted("The greater of the report's gust and its peak wind.")]
    suspect: Annotated[bool, noted("The wind failed a check, was rejected, or is a suspect event.")]


def listing(
    connection: Connection, search: str, reporting_only: bool, after: str = "", limit: int | None = None
) -> list[StationJson]:
    return cast(list[StationJson], stations.listing(connection, search, reporting_only, after, limit))


def station(connection: Connection, station_id: str) -> StationInFull:
    """A station with the span of its record and its nearest neighbours."""
    described = stations.require(connection, station_id)
    first_time, last_time = stations.extent(connection, station_id) or (None, None)
    nearest = dict(
        islice(stations.neighbours(connection, station_id, stations.NEIGHBOURHOOD_KM).items(), _NEAREST)
    )
    known = stations.find(connection, nearest)
    return {
        **cast(StationJson, described._asdict() | {"first_time": first_time, "last_time": last_time}),
        "neighbours": [
            {"station": id_, "name": known[id_].name, "distance_km": km} for id_, km in nearest.items()
        ],
    }


def latest_winds(
    connection: Connection, only: Collection[str] | None, after: str, limit: int, now: datetime
) -> list[LatestWind]:
    """The latest wind of each station. A report dated far ahead does not hide the true ones."""
    return cast(list[LatestWind], overview.latest_winds(connection, only, after, limit, now + _EARLY))
