"""A short log of what has changed, from which dashboards catch up."""

from datetime import datetime

from windstream.model.serialise import Json, to_json
from windstream.store.database import Connection, select
from windstream.store.wakeups import Channel, notify


def append(connection: Connection, kind: str, *payloads: Json) -> None:
    """Log changes. A trigger numbers them at the commit, so ids appear in order and writers barely wait."""
    if not payloads:
        return
    connection.execute(
        """INSERT INTO changes (id, kind, payload) OVERRIDING SYSTEM VALUE
           SELECT -nextval('unnumbered_changes'), %s, unnest(%b::text[])::json""",
        [kind, [to_json(payload) for payload in payloads]],
    )
    notify(connection, Channel.CHANGES)


def after(connection: Connection, last_id: int, limit: int) -> list[Json]:
    query = "SELECT id, kind, payload FROM changes WHERE id > %s ORDER BY id LIMIT %s"
    return select(connection, query, [last_id, limit])


def kept_ids(connection: Connection) -> tuple[int, int]:
    """The oldest and newest id in the log; zeros if it is empty."""
    query = "SELECT coalesce(min(id), 0), coalesce(max(id), 0) FROM changes"
    oldest, newest = connection.execute(query).fetchall()[0]
    return oldest, newest


def prune(connection: Connection, time: datetime) -> None:
    connection.execute(
        "DELETE FROM changes WHERE made_at < %s AND id < (SELECT max(id) FROM changes)", [time]
    )
