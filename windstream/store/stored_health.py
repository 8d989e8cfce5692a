"""Each station's health as the fitter last found it, so that a reader need not screen the record."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from windstream.store.database import Connection


class StoredHealth(NamedTuple):
    reply: str  # JSON, without the change points
    anomalies: bytes  # of its monthly means
    anomalies_alone: bytes  # the same, when it is screened with no reference


def replace(connection: Connection, found: Mapping[str, StoredHealth | None]) -> None:
    """None removes the row of a station whose record is too short."""
    if gone := [station for station, health in found.items() if health is None]:
        connection.execute("DELETE FROM health WHERE station = ANY(%b)", [gone])
    if rows := [(station, *health) for station, health in found.items() if health]:
        connection.cursor().executemany(
            """INSERT INTO health VALUES (%s, %s, %s, %s) ON CONFLICT (station) DO UPDATE
               SET (reply, anomalies, anomalies_alone)
                   = (excluded.reply, excluded.anomalies, excluded.anomalies_alone)""",
            rows,
        )


def load(connection: Connection, station: str) -> StoredHealth | None:
    query = "SELECT reply, anomalies, anomalies_alone FROM health WHERE station = %s"
    row = connection.execute(query, [station], binary=True).fetchone()
    return StoredHealth(*row) if row else None


def anomalies_alone(connection: Connection, stations: Collection[str]) -> dict[str, bytes]:
    if not stations:
        return {}
    query = "SELECT station, anomalies_alone FROM health WHERE station = ANY(%b)"
    return dict(connection.execute(query, [list(stations)], binary=True).fetchall())


def any_stale(connection: Connection, stations: Collection[str], least_days: int) -> bool:
    """Whether one of these waits for the fitter, and has or had a record of so many days."""
    query = """SELECT EXISTS (
                   SELECT FROM stale LEFT JOIN extents USING (station) LEFT JOIN health USING (station)
                   WHERE station = ANY(%b)
                     AND (health.station IS NOT NULL
                          OR extents.last_time::date - extents.first_time::date + 2 >= %s))"""
    return connection.execute(query, [list(stations), least_days]).fetchone() == (True,)
