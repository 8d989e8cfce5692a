"""Each station's reanalysis series, kept apart from the archive."""

from collections.abc import Collection
from datetime import datetime

import numpy as np

from windstream.model.reference_series import ReferenceSeries
from windstream.model.times import HOUR_S, from_seconds
from windstream.store.database import Connection

_PACKED = np.dtype("<u2")
_MISSING = 0xFFFF


def lock(connection: Connection) -> None:
    """Serialise imports, as each adds to the result of the last. Readers are not blocked."""
    connection.execute("LOCK TABLE reference_series IN SHARE ROW EXCLUSIVE MODE")


def load(connection: Connection, stations: Collection[str]) -> dict[str, ReferenceSeries]:
    """The series of those stations that have one. If a station's aliases have their own, the newest holds."""
    rows = connection.execute(
        """SELECT main_id(station), source, latitude, longitude, height_m, first_hour, speeds_cms
           FROM reference_series WHERE station IN (SELECT filed_ids(id) FROM unnest(%b::text[]) AS id)
           ORDER BY imported_at""",
        [list(stations)],
        binary=True,
    )
    found = {}
    for station, source, latitude, longitude, height_m, first_hour, packed in rows:
        speeds_cms = np.frombuffer(packed, _PACKED)
        known = np.flatnonzero(speeds_cms != _MISSING)
        hour = int(first_hour.timestamp()) // HOUR_S + known
        found[station] = ReferenceSeries(source, latitude, longitude, height_m, hour, speeds_cms[known] / 100)
    return found


def save(connection: Connection, station: str, series: ReferenceSeries, now: datetime) -> None:
    first = int(series.hour[0])
    speeds_cms = np.full(series.hour[-1] - first + 1, _MISSING, _PACKED)
    speeds_cms[series.hour - first] = np.round(100 * series.speed_ms)
    remove(connection, station)
    cell = (series.source, series.latitude, series.longitude, series.height_m)
    connection.execute(
        "INSERT INTO reference_series VALUES (%s, %s, %s, %s, %s, %s, %b, %s)",
        [station, *cell, from_seconds(first * HOUR_S), speeds_cms.tobytes(), now],
    )


def remove(connection: Connection, station: str) -> bool:
    """Return whether the station had a series."""
    query = "DELETE FROM reference_series WHERE station IN (SELECT filed_ids(%s))"
    return connection.execute(query, [station]).rowcount > 0
