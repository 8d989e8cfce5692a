"""Times during which chosen alerts are recorded but not sent."""

from operator import itemgetter
from typing import Annotated

from pydantic import Field

from windstream.alerts import coverage, operations
from windstream.alerts.options import Ended, Limit
from windstream.alerts.replies import CheckedSilence, Silence
from windstream.model.alerts import AlertKind
from windstream.model.options import StationId, option
from windstream.web.bodies import Name, Signed, Time
from windstream.web.paging import NumberCursor, Page, page_of
from windstream.web.routing import API, Call, Route

_SilenceId = Annotated[int, option("The silence's id.", "id", ge=0, le=2**63 - 1)]


class _Silence(Signed):
    ends_at: Time
    starts_at: Time | None = Field(None, description="By default, now.")
    station: StationId | None = None
    feed: Name | None = None
    site: Name | None = None
    kind: AlertKind | None = None


def list_silences(
    call: Call, ended: Ended = False, limit: Limit = 100, cursor: NumberCursor = None
) -> Page[CheckedSilence]:
    """Silences in force or to come, the newest first."""
    rows = call.database.run(operations.silences, call.now, ended=ended, after=cursor, limit=limit + 1)
    return page_of(_checked(call, rows), limit, itemgetter("id"))


def add_silence(call: Call, body: _Silence) -> CheckedSilence:
    """Send no alert that matches to any channel. With no station, feed, site or kind, that is every alert."""
    body.starts_at = body.starts_at or call.now
    return _checked(call, [call.database.run(operations.add_silence, **body.model_dump())])[0]


def end_silence(call: Call, silence: _SilenceId) -> Silence:
    """End a silence early. Its alerts that still fire are then sent."""
    return call.database.run(operations.end_silence, silence, call.now)


def _checked(call: Call, silences: list[Silence]) -> list[CheckedSilence]:
    return call.database.run(coverage.checked, silences, call.settings.alerts, call.now)


ROUTES = (
    Route(f"{API}/silences", list_silences),
    Route(f"{API}/silences", add_silence, method="POST", status=201),
    Route(f"{API}/silences/{{id}}", end_silence, method="DELETE"),
)
