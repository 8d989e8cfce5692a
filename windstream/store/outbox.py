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

_LEAST_ATTEMPTS = 24  # a day's worth at the longest Retry-After, so that a jump of the clock gives nothing up
_SEVERE_RETRY = timedelta(seconds=55)

# An attempt in the future was timed by a clock that has since been put back, so its pause counts as over.
_IS_PAUSED = "(attempts > 0 AND due_at > now() AND attempted_at <= now())"
_HOLDS = f"""SELECT channel, max(due_at) AS until FROM outbox
             WHERE state = 'waiting' AND holds_channel AND {_IS_PAUSED} GROUP BY channel"""
_DESCRIBED = f"""SELECT id, outbox.channel, nullif(alert, '') AS alert, message->>'message_id' AS message_id,
                        message->>'title' AS title, state, queued_at, attempted_at, attempts, until AS held_until,
                        coalesce(error, CASE WHEN until IS NOT NULL
                                        THEN 'the receiver has asked the channel to wait' END) AS error
                 FROM outbox LEFT JOIN ({_HOLDS}) AS holds ON holds.channel = outbox.channel AND state = 'waiting'"""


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
    """The oldest waiting message of each alert that is not `busy`, if it is due: severe alerts first, then untried.

    An alert with a severe message waiting is tried every minute, even while its channel is held.
    """
    rows = connection.execute(
        f"""SELECT channel, alert, message, received_at, id, attempts FROM outbox JOIN (
                SELECT min(id) AS id,
                       bool_or(alert <> '' AND message->>'severity' = 'severe' AND message->>'state' = 'firing')
                           IS TRUE AS is_severe
                FROM outbox WHERE state = 'waiting' AND channel = %(channel)s GROUP BY alert) AS oldest USING (id)
            WHERE alert <> ALL(%(busy)s)
              AND CASE WHEN is_severe THEN NOT {_IS_PAUSED} OR attempted_at <= now() - %(severe_retry)s
                       ELSE NOT {_IS_PAUSED} AND %(channel)s NOT IN (SELECT channel FROM ({_HOLDS}) AS holds) END
            ORDER BY is_severe DESC, attempts > 0, due_at, id LIMIT %(limit)s""",
        {"channel": channel, "busy": list(busy), "severe_retry": _SEVERE_RETRY, "limit": limit},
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
    """Record a success, which also shows that the channel need wait no longer."""
    _lift_holds(connection, [queued.channel])
    if queued.alert == OBSERVATIONS:
        connection.execute("DELETE FROM outbox WHERE id = %s", [queued.id])
        return
    connection.execute(
        """UPDATE outbox SET state = 'delivered', attempts = attempts + 1, attempted_at = now(), error = NULL
           WHERE id = %s""",
        [queued.id],
    )


def record_failure(
    connection: Connection,
    queued: OutboxMessage,
    error: str,
    pause: timedelta,
    *,
    holds_channel: bool = False,
) -> None:
    """Schedule a retry after `pause`, or mark the message failed once it has been tried for RETRY_FOR."""
    connection.execute(
        """UPDATE outbox SET attempts = attempts + 1, attempted_at = now(), error = %s, due_at = now() + %s,
                             holds_channel = %s,
                             state = CASE WHEN queued_at + %s <= now() AND attempts >= %s THEN 'failed' ELSE state END
           WHERE id = %s""",
        [storable(error), pause, holds_channel, RETRY_FOR, _LEAST_ATTEMPTS, queued.id],
    )


def holds(connection: Connection) -> dict[str, datetime]:
    """The channels whose receiver has asked them to wait, and until when."""
    return dict(connection.execute(_HOLDS).fetchall())


def _lift_holds(connection: Connection, channels: Collection[str]) -> None:
    connection.execute(
        """UPDATE outbox SET holds_channel = false, due_at = now()
           WHERE id IN (SELECT id FROM outbox WHERE state = 'waiting' AND channel = ANY(%s) AND holds_channel
                        FOR UPDATE SKIP LOCKED)""",
        [list(channels)],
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
    return select(connection, f"{_DESCRIBED} WHERE alert = %s ORDER BY id", [alert_id])


def failures(connection: Connection, after: int | None, limit: int) -> list[Json]:
    """Messages that were given up, are still being retried, or wait in a held channel. The newest first."""
    return select(
        connection,
        f"""SELECT * FROM ({_DESCRIBED}) AS described WHERE state <> 'delivered' AND error IS NOT NULL
            AND (%(after)s::bigint IS NULL OR id < %(after)s) ORDER BY id DESC LIMIT %(limit)s""",
        {"after": after, "limit": limit},
    )


def requeue(connection: Connection, ids: Collection[int] | None, channel: str | None) -> int:
    """Queue failed or held messages again, due at once and with a new RETRY_FOR period. Their holds are lifted."""
    channels = connection.execute(
        f"""UPDATE outbox SET state = 'waiting', queued_at = now(), due_at = now(), attempts = 0, received_at = NULL
            WHERE id IN (SELECT id FROM ({_DESCRIBED}) AS described WHERE state <> 'delivered' AND error IS NOT NULL)
              AND state <> 'delivered' AND (%(ids)s::numeric[] IS NULL OR id = ANY(%(ids)s::numeric[]))
              AND (%(channel)s::text IS NULL OR channel = %(channel)s) RETURNING channel""",
        {"ids": None if ids is None else list(ids), "channel": channel and storable(channel)},
    ).fetchall()
    _lift_holds(connection, {name for (name,) in channels})
    notify(connection, Channel.OUTBOX)
    return len(channels)
