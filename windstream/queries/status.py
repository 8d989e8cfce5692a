"""The state of the feeds, the queue, the archive and the clocks."""

from datetime import datetime, timedelta
from typing import Annotated, Literal, cast

from windstream.model.replies import TypedDict, noted
from windstream.model.serialise import Json
from windstream.queries.clocks import ClockState, clock_state
from windstream.store import feeds, listings, pending, schema
from windstream.store.database import Connection

_MISSED_POLLS = 3
_LEAST_SILENCE = timedelta(minutes=2)

FeedState = Literal["starting", "up", "down", "stopped"]


class Feed(TypedDict):
    feed: str
    state: FeedState
    attempted_at: datetime | None
    succeeded_at: datetime | None
    error: str | None
    warning: Annotated[str | None, noted("A problem that does not stop the feed's reports.")]
    failures: int
    reports: int


class _Queue(TypedDict):
    live: int
    history: int
    oldest_live: datetime | None
    set_aside: int
    error: str | None


class _Archive(TypedDict):
    stations: int
    first_time: datetime | None
    last_time: datetime | None
    unreadable: int
    size_bytes: int
    timescaledb: str | None


class ServiceState(TypedDict):
    simulated: Annotated[bool, noted("The data is the demo's.")]
    feeds: list[Feed]
    queue: _Queue
    archive: _Archive
    clocks: ClockState


def feed_states(connection: Connection, now: datetime) -> list[Feed]:
    """Each feed that is on. It is `stopped` if no collector is running it."""
    copied = ("attempted_at", "succeeded_at", "error", "warning", "failures", "reports")
    return [
        cast(Feed, {"feed": row["name"], "state": _state(row, now)} | {name: row[name] for name in copied})
        for row in feeds.states(connection)
        if row["enabled"]
    ]


def status(connection: Connection, now: datetime) -> ServiceState:
    return {
        "simulated": bool(schema.is_simulated(connection)),
        "feeds": feed_states(connection, now),
        "queue": cast(_Queue, pending.backlog(connection)),
        "archive": cast(_Archive, listings.totals(connection)),
        "clocks": clock_state(connection, now),
    }


def _state(feed: Json, now: datetime) -> FeedState:
    last_seen = max(feed["started_at"], feed["attempted_at"] or feed["started_at"])
    if feed["error"] and last_seen > feed["started_at"]:
        return "down"
    if now - last_seen > max(_LEAST_SILENCE, _MISSED_POLLS * timedelta(seconds=feed["interval_s"])):
        return "stopped"
    return "up" if last_seen > feed["started_at"] else "starting"
