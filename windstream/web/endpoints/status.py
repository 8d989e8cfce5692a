"""The state of the feeds, the queue and the archive."""

from importlib.metadata import version

from windstream.model.serialise import Json
from windstream.queries import status
from windstream.web.routing import API, Call, Route
from windstream.web.schema import BOOLEAN, INTEGER, TEXT, TIME, array, enum, noted, nullable, record

_VERSION = version("windstream")

FEED = record(
    "Feed",
    feed=TEXT,
    state=enum(("starting", "up", "down", "stopped")),
    attempted_at=nullable(TIME),
    succeeded_at=nullable(TIME),
    error=nullable(TEXT),
    failures=INTEGER,
    reports=INTEGER,
)
STATUS = record(
    "Status",
    version=TEXT,
    now=TIME,
    simulated=noted(BOOLEAN, "The data is the demo's."),
    feeds=array(FEED),
    queue=record(
        live=INTEGER, history=INTEGER, oldest_live=nullable(TIME), set_aside=INTEGER, error=nullable(TEXT)
    ),
    archive=record(
        stations=INTEGER,
        first_time=nullable(TIME),
        last_time=nullable(TIME),
        unreadable=INTEGER,
        size_bytes=INTEGER,
        timescaledb=nullable(TEXT),
    ),
)


def get_status(call: Call) -> Json:
    """The state of the feeds, the queue and the archive."""
    return {"version": _VERSION, "now": call.now} | call.database.run(status.status, call.now)


ROUTES = (Route(f"{API}/status", get_status, STATUS),)
