"""What waits for an operator, and the reports that could not be read."""

from windstream.model.decisions import Subject
from windstream.model.serialise import Json
from windstream.queries import review
from windstream.store import unreadable
from windstream.web import parameters
from windstream.web.endpoints.events import EVENT
from windstream.web.endpoints.observations import OBSERVATION
from windstream.web.parameters import STATION
from windstream.web.routing import API, Call, Route
from windstream.web.schema import TEXT, TIME, array, enum, nullable, record

_WAITING = {
    "oneOf": [
        record("EventInDoubt", EVENT, subject=enum([Subject.EVENT])),
        record("ObservationInDoubt", OBSERVATION, subject=enum([Subject.OBSERVATION])),
    ]
}
_UNREADABLE = record(
    "Unreadable",
    station=nullable(TEXT),
    time=nullable(TIME),
    fetched_at=TIME,
    source=TEXT,
    reason=TEXT,
    raw=TEXT,
)


def list_review(call: Call) -> Json:
    """The head of the review queue.

    Up to `limit` strong events in doubt, the strongest first; then as many doubtful reports, the newest first.
    """
    return {"items": call.database.run(review.queue, call["station"], call["limit"])}


def list_unreadable(call: Call) -> Json:
    """The latest archived reports that gave no observation, and why."""
    return {"items": call.database.run(unreadable.latest, call["station"], call["limit"])}


_PARAMETERS = (STATION, parameters.limit(100, 1000))
ROUTES = (
    Route(f"{API}/review", list_review, record(items=array(_WAITING)), _PARAMETERS),
    Route(f"{API}/unreadable", list_unreadable, record(items=array(_UNREADABLE)), _PARAMETERS),
)
