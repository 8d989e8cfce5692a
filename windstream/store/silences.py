"""Times during which chosen alerts are recorded but not sent."""

from datetime import datetime

from windstream.model.serialise import Json
from windstream.store.database import Connection, select


def add(connection: Connection, silence: Json) -> Json:
    return select(
        connection,
        """INSERT INTO silences (station, feed, site, kind, starts_at, ends_at, who, why)
           VALUES (%(station)s, %(feed)s, %(site)s, %(kind)s, %(starts_at)s, %(ends_at)s, %(who)s, %(why)s)
           RETURNING *""",
        silence,
    )[0]


def end(connection: Connection, silence_id: int, now: datetime) -> Json | None:
    query = "UPDATE silences SET ends_at = least(ends_at, %s) WHERE id = %s RETURNING *"
    return next(iter(select(connection, query, [now, silence_id])), None)


def in_force(connection: Connection, now: datetime) -> list[Json]:
    """The silences of this moment, each under its station's main id."""
    query = "SELECT *, main_id(station) FROM silences WHERE starts_at <= %s AND ends_at > %s"
    return [row | {"station": row.pop("main_id")} for row in select(connection, query, [now, now])]


def unfinished(connection: Connection, now: datetime) -> list[Json]:
    return select(connection, "SELECT * FROM silences WHERE ends_at > %s ORDER BY id", [now])


def listing(
    connection: Connection, ending_after: datetime | None, after: int | None, limit: int
) -> list[Json]:
    """The newest first."""
    return select(
        connection,
        """SELECT * FROM silences WHERE (%(time)s::timestamptz IS NULL OR ends_at > %(time)s)
           AND (%(after)s::bigint IS NULL OR id < %(after)s) ORDER BY id DESC LIMIT %(limit)s""",
        {"time": ending_after, "after": after, "limit": limit},
    )
