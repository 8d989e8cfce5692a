"""Each feed's cursor and state."""

from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from windstream.model.reports import storable
from windstream.model.serialise import Json, to_json
from windstream.store.database import Connection, select


class Attempts(NamedTuple):
    """A summary of a feed's consecutive attempts."""

    last_at: datetime
    error: str | None  # of the last one
    succeeded_at: datetime | None
    reports: int
    failures: int

    @classmethod
    def one(cls, error: str | None, reports: int, now: datetime) -> "Attempts":
        return cls(now, error, now if error is None else None, reports, int(error is not None))

    def then(self, later: "Attempts") -> "Attempts":
        return later._replace(
            succeeded_at=later.succeeded_at or self.succeeded_at,
            reports=self.reports + later.reports,
            failures=self.failures + later.failures,
        )


def load_cursor(connection: Connection, name: str) -> Json:
    row = connection.execute("SELECT position FROM cursors WHERE name = %s", [name]).fetchone()
    return row[0] if row else {}


def save_cursor(connection: Connection, name: str, position: Json) -> None:
    connection.execute(
        "INSERT INTO cursors VALUES (%s, %s) ON CONFLICT (name) DO UPDATE SET position = excluded.position",
        [name, to_json(position)],
    )


def enable_only(connection: Connection, intervals_s: Mapping[str, float], now: datetime) -> None:
    """Record which feeds are on, and how often each should succeed."""
    connection.execute("UPDATE feeds SET enabled = false WHERE name <> ALL(%s)", [list(intervals_s)])
    for name, interval_s in sorted(intervals_s.items()):
        connection.execute(
            """INSERT INTO feeds (name, enabled, interval_s, started_at) VALUES (%s, true, %s, %s)
               ON CONFLICT (name) DO UPDATE
               SET enabled = true, interval_s = excluded.interval_s, started_at = excluded.started_at""",
            [name, interval_s, now],
        )


def record_attempt(connection: Connection, name: str, error: str | None, reports: int, now: datetime) -> None:
    record_attempts(connection, name, Attempts.one(error, reports, now))


def record_attempts(connection: Connection, name: str, attempts: Attempts) -> None:
    connection.execute(
        """UPDATE feeds SET reports = reports + %(reports)s, failures = failures + %(failures)s,
                            attempted_at = %(last_at)s, error = %(error)s,
                            succeeded_at = coalesce(%(succeeded_at)s, succeeded_at)
           WHERE name = %(name)s""",
        attempts._asdict() | {"name": name, "error": attempts.error and storable(attempts.error)},
    )


def states(connection: Connection) -> list[Json]:
    """Each feed, with the `warning` that its collector keeps in its cursor while a lesser problem lasts."""
    query = "SELECT feeds.*, position ->> 'warning' AS warning FROM feeds LEFT JOIN cursors USING (name)"
    return select(connection, f"{query} ORDER BY name")
