"""The state of the feeds, the queue and the archive."""

from datetime import datetime, timedelta

from windstream.model.serialise import Json
from windstream.store import feeds, listings, pending, schema
from windstream.store.database import Connection

_MISSED_POLLS = 3
_LEAST_SILENCE = timedelta(minutes=2)


def feed_states(connection: Connection, now: datetime) -> list[Json]:
    """Each feed that is on. Its `state` is starting, up, down, or stopped if no collector is running it."""
    return [
        {
            "feed": feed["name"],
            "state": _state(feed, now),
            **{name: feed[name] for name in ("attempted_at", "succeeded_at", "error", "failures", "reports")},
        }
        for feed in feeds.states(connection)
        if feed["enabled"]
    ]


def status(connection: Connection, now: datetime) -> Json:
    return {
        "simulated": bool(schema.is_simulated(connection)),
        "feeds": feed_states(connection, now),
        "queue": pending.backlog(connection),
        "archive": listings.totals(connection),
    }


def _state(feed: Json, now: datetime) -> str:
    heard_at = max(feed["started_at"], feed["attempted_at"] or feed["started_at"])
    if feed["error"] and heard_at > feed["started_at"]:
        return "down"
    if now - heard_at > max(_LEAST_SILENCE, _MISSED_POLLS * timedelta(seconds=feed["interval_s"])):
        return "stopped"
    return "up" if heard_at > feed["started_at"] else "starting"
