"""The outbox: messages waiting for delivery. Times are the database's, so notifiers' clocks need not agree."""

from collections.abc import Collection, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from windstream.model.reports import storable
from windstream.model.serialise import Json, to_json
from windstream.store.database import Connection, select
from windstream.store.wakeups import Channel, notify

RETRY_FOR = timedelta(days=1)
KEPT_FOR = timedelta(days=30)
OBSERVATIONS = ""  # in place of an alert's id

_DESCRIBED = """id, channel, nullif(alert, '') AS alert, message->>'message_id' AS message_id,
                message->>'title' AS title, state, queued_at, attempted_at, attempts, error"""


class OutboxMessage(NamedTuple):
    channel: str
    alert: str
    message: Json
    received_at: datetime | None = None
    id: int = 0
    attempts: int = 0


def add(connection: Connection, outgoing: Sequence[OutboxMessage]) -> None:
    if outgoing:
        connection.cursor().executemany(
            "INSERT INTO outbox (channel, alert, message, received_at) VALUES (%s, %s, %s, %s)",
            [(each.channel, each.alert, to_json(each.message), each.received_at) for each in outgoing],
        )
        notify(connection, Channel.OUTBOX)


def due(connection: Connection, channel: str, busy: Collection[str], limit: int) -> list[OutboxMessage]:
    """The oldest waiting message of each alert that is not `busy`, if it is due. Untried ones come first."""
    rows = connection.execute(
        """SELECT channel, alert, message, received_at, id, attempts FROM outbox
           WHERE id IN (SELECT min(id) FROM outbox WHERE state = 'waiting' AND channel = %s GROUP BY alert)
             AND due_at <= now() AND alert <> ALL(%s)
           ORDER BY attempts > 0, due_at, id LIMIT %s""",
        [channel, list(busy), limit],
    )
    return [OutboxMessage(*row) for row in rows]


def still_firing(connection: Connection, channel: str) -> list[Json]:
    """The last message of each alert that the channel knows as firing, and has no more waiting for."""
    rows = connection.execute(
        """SELECT message FROM alerts, LATERAL (
               SELECT message, state FROM outbox WHERE alert = alerts.id AND channel = %s
               ORDER BY id DESC LIMIT 1) AS last
           WHERE firing AND state <> 'waiting' AND message->>'state' = 'firing'""",
        [channel],
    )
    return [message for (message,) in rows]


def record_delivery(connection: Connection, queued: OutboxMessage) -> None:
    if queued.alert == OBSERVATIONS:
        connection.execute("DELETE FROM outbox WHERE id = %s", [queued.id])
        return
    connection.execute(
        """UPDATE outbox SET state = 'delivered', attempts = attempts + 1, attempted_at = now(), error = NULL
           WHERE id = %s""",
        [queued.id],
    )


def record_failure(connection: Connection, queued: OutboxMessage, error: str, pause: timedelta) -> None:
    """Schedule a retry after `pause`, or mark the message failed once it has been tried for RETRY_FOR."""
    connection.execute(
        """UPDATE outbox SET attempts = attempts + 1, attempted_at = now(), error = %s, due_at = now() + %s,
                             state = CASE WHEN queued_at + %s <= now() AND attempts > 0 THEN 'failed' ELSE state END
           WHERE id = %s""",
        [storable(error), pause, RETRY_FOR, queued.id],
    )


def prune(connection: Connection, channels: Collection[str]) -> None:
    """Fail old messages for channels that were removed, and delete finished ones after KEPT_FOR."""
    connection.execute(
        """UPDATE outbox SET state = 'failed', error = 'the channel is no longer set up'
           WHERE state = 'waiting' AND channel <> ALL(%s) AND queued_at + %s <= now()""",
        [list(channels), RETRY_FOR],
    )
    connection.execute(
        """DELETE FROM outbox WHERE state <> 'waiting' AND queued_at + %s <= now()
           AND alert NOT IN (SELECT id FROM alerts WHERE firing)""",
        [KEPT_FOR],
    )


def depth(connection: Connection) -> dict[str, int]:
    """How many messages are `waiting`, and how many have `failed` for good."""
    rows = connection.execute("SELECT state, count(*) FROM outbox WHERE state <> 'delivered' GROUP BY state")
    return {"waiting": 0, "failed": 0} | dict(rows.fetchall())


def of_alert(connection: Connection, alert_id: str) -> list[Json]:
    return select(connection, f"SELECT {_DESCRIBED} FROM outbox WHERE alert = %s ORDER BY id", [alert_id])


def failures(connection: Connection, after: int | None, limit: int) -> list[Json]:
    """Messages that were given up, or are still being retried. The newest first."""
    return select(
        connection,
        f"""SELECT {_DESCRIBED} FROM outbox WHERE state <> 'delivered' AND error IS NOT NULL
            AND (%(after)s::bigint IS NULL OR id < %(after)s) ORDER BY id DESC LIMIT %(limit)s""",
        {"after": after, "limit": limit},
    )


def requeue(connection: Connection, ids: Collection[int] | None, channel: str | None) -> int:
    """Queue failed messages again, due at once and with a new RETRY_FOR period."""
    requeued = connection.execute(
        """UPDATE outbox SET state = 'waiting', queued_at = now(), due_at = now(), attempts = 0, received_at = NULL
           WHERE state <> 'delivered' AND error IS NOT NULL
             AND (%(ids)s::numeric[] IS NULL OR id = ANY(%(ids)s::numeric[]))
             AND (%(channel)s::text IS NULL OR channel = %(channel)s)""",
        {"ids": None if ids is None else list(ids), "channel": channel and storable(channel)},
    )
    notify(connection, Channel.OUTBOX)
    return requeued.rowcount
