"""When each station last reported, and when it last reported a wind."""

from datetime import datetime
from typing import NamedTuple

from windstream.store.database import Connection


class LastWind(NamedTuple):
    report: datetime
    wind: datetime | None  # None at a station that has never had a usable one, such as a rain gauge
    reports_since: int


def load(connection: Connection) -> dict[str, LastWind]:
    rows = connection.execute(
        """SELECT station, last_time, wind.time,
                  (SELECT count(*) FROM observations WHERE station = extents.station AND time > wind.time)
           FROM extents LEFT JOIN LATERAL (
               SELECT time FROM observations WHERE station = extents.station AND usable
               ORDER BY time DESC LIMIT 1) AS wind ON true
           WHERE last_time IS NOT NULL"""
    )
    return {station: LastWind(*times) for station, *times in rows}
