"""The queue of events to judge again, because a neighbour's history or position has changed."""

from collections.abc import Collection
from datetime import datetime

from windstream.store.database import Connection

BATCH_EVENTS = 100  # a live batch waits for Lock.ALL_REGIONS while these are judged


def add(connection: Connection, keys: Collection[tuple[str, datetime]]) -> None:
    if keys:
        connection.execute(
            "INSERT INTO pending_verdicts SELECT * FROM unnest(%b::text[], %b::timestamptz[]) ON CONFLICT DO NOTHING",
            [list(column) for column in zip(*sorted(keys), strict=True)],
        )


def add_stations(connection: Connection, stations: Collection[str]) -> None:
    """Queue every event of these stations whose verdict rests on neighbours."""
    if stations:
        query = "SELECT station, report_time FROM events WHERE compared AND station = ANY(%b)"
        add(connection, connection.execute(query, [list(stations)]).fetchall())


def any_waiting(connection: Connection) -> bool:
    return connection.execute("SELECT 1 FROM pending_verdicts LIMIT 1").fetchone() is not None


def take(connection: Connection) -> list[tuple[str, datetime]]:
    """Remove the oldest events from the queue; a rollback puts them back. The caller holds Lock.ALL_REGIONS."""
    return connection.execute(
        f"""DELETE FROM pending_verdicts WHERE (station, report_time) IN (
                SELECT station, report_time FROM pending_verdicts ORDER BY report_time LIMIT {BATCH_EVENTS})
            RETURNING station, report_time"""
    ).fetchall()
