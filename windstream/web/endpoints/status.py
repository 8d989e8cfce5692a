"""The state of the feeds, the queue and the archive."""

from datetime import datetime
from importlib.metadata import version

from windstream.queries.status import ServiceState, status
from windstream.web.routing import API, Call, Route

_VERSION = version("windstream")


class Status(ServiceState):
    version: str
    now: datetime


def get_status(call: Call) -> Status:
    """The state of the feeds, the queue and the archive."""
    return {"version": _VERSION, "now": call.now, **call.database.run(status, call.now)}


ROUTES = (Route(f"{API}/status", get_status),)
