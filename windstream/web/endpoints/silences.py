"""Times during which chosen alerts are recorded but not sent."""

from operator import itemgetter

from pydantic import Field

from windstream.alerts import operations
from windstream.model.alerts import AlertKind
from windstream.model.serialise import Json
from windstream.web import paging, parameters
from windstream.web.bodies import Name, Signed, StationId, Time, read_body, schema_of
from windstream.web.endpoints.alerts import LIMIT
from windstream.web.parameters import ParameterError
from windstream.web.routing import API, Call, Route
from windstream.web.schema import INTEGER, TEXT, TIME, enum, nullable, page, record

_SILENCE = record(
    "Silence",
    id=INTEGER,
    station=nullable(TEXT),
    feed=nullable(TEXT),
    kind=nullable(enum(AlertKind)),
    starts_at=TIME,
    ends_at=TIME,
    who=TEXT,
    why=TEXT,
)


class _Silence(Signed):
    ends_at: Time
    starts_at: Time | None = Field(None, description="By default, now.")
    station: StationId | None = None
    feed: Name | None = None
    kind: AlertKind | None = None


def list_silences(call: Call) -> Json:
    """Silences in force or to come, the newest first."""
    rows = call.database.run(
        operations.silences, call.now, ended=call["ended"], after=call["cursor"], limit=call["limit"] + 1
    )
    return paging.paged(rows, call["limit"], itemgetter("id"))


def add_silence(call: Call) -> Json:
    """Keep the alerts that match from all channels. With no station, feed or kind, that is every alert."""
    asked = read_body(_Silence, call.body)
    starts_at = asked.starts_at or call.now
    if asked.ends_at <= starts_at:
        raise ParameterError("ends_at", "must be later than the start")
    return call.database.run(
        operations.add_silence, starts_at=starts_at, **asked.model_dump(exclude={"starts_at"})
    )


def end_silence(call: Call) -> Json:
    """End a silence early. Its alerts that still fire are then sent."""
    return call.database.run(operations.end_silence, call["id"], call.now)


ROUTES = (
    Route(
        f"{API}/silences",
        list_silences,
        page(_SILENCE),
        [parameters.switch("ended", "Also those that are over."), LIMIT, paging.NUMBER_CURSOR],
    ),
    Route(f"{API}/silences", add_silence, _SILENCE, method="POST", status=201, accepts=schema_of(_Silence)),
    Route(
        f"{API}/silences/{{id}}",
        end_silence,
        _SILENCE,
        [parameters.serial("id", "The silence's id.")],
        method="DELETE",
    ),
)
