"""Operators' decisions on events and observations."""

from pydantic import Field

from windstream.model.decisions import Action, Decision, Subject
from windstream.model.events import Verdict
from windstream.model.serialise import Json
from windstream.queries import decisions
from windstream.store import stations
from windstream.web import parameters
from windstream.web.bodies import Signed, StationId, Time, read_body, schema_of
from windstream.web.parameters import STATION, ParameterError
from windstream.web.routing import API, Call, Route
from windstream.web.schema import NUMBER, TEXT, TIME, array, enum, mapping, nullable, record

DECISION = record(
    "Decision",
    station=TEXT,
    time=TIME,
    subject=enum(Subject),
    action=enum(Action),
    who=TEXT,
    why=TEXT,
    decided_at=TIME,
    wind=mapping(nullable(NUMBER)),
    verdict=nullable(enum(Verdict)),
)


class _Decision(Signed):
    station: StationId
    time: Time
    subject: Subject
    action: Action
    wind: dict[str, float | None] = Field(
        {}, description="To correct: direction_deg, speed_ms, gust_ms, peak_ms."
    )
    verdict: Verdict | None = Field(None, description="To overrule: the verdict to give instead.")


def list_decisions(call: Call) -> Json:
    """The latest decisions, the latest first."""
    return {"items": call.database.run(decisions.history, call["station"], None, call["limit"])}


def decide(call: Call) -> Json:
    """Confirm or overrule an event; accept, correct or reject an observation; or undo either."""
    asked = read_body(_Decision, call.body)
    if asked.wind and asked.action not in (Action.ACCEPT, Action.CORRECT):
        raise ParameterError("wind", "goes only with the actions accept and correct")
    if (asked.verdict is None) == (asked.action == Action.OVERRULE):
        raise ParameterError("verdict", "the action overrule needs one, and no other takes one")
    call.database.run(stations.require, asked.station)
    call.backend.decide(Decision(**asked.model_dump(), decided_at=call.now))
    recent = call.database.run(decisions.history, asked.station, None, 100)
    return next(recorded for recorded in recent if recorded["decided_at"] == call.now)


ROUTES = (
    Route(
        f"{API}/decisions",
        list_decisions,
        record(items=array(DECISION)),
        [STATION, parameters.limit(100, 1000)],
    ),
    Route(
        f"{API}/decisions",
        decide,
        DECISION,
        method="POST",
        status=201,
        accepts=schema_of(_Decision),
    ),
)
