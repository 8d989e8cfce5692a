"""Operators' decisions on events and observations."""

from typing import Annotated

from pydantic import Field

from windstream.model.decisions import Action, Decision, Subject
from windstream.model.errors import OptionError
from windstream.model.events import Verdict
from windstream.model.options import OnlyStation, StationId, limit
from windstream.model.replies import Items
from windstream.queries import decisions
from windstream.queries.decisions import DecisionJson
from windstream.store import stations
from windstream.web.bodies import Signed, Time
from windstream.web.routing import API, Call, Route


class _Decision(Signed):
    station: StationId
    time: Time
    subject: Subject
    action: Action
    wind: dict[str, float | None] = Field(
        {}, description="To correct: direction_deg, speed_ms, gust_ms, peak_ms."
    )
    verdict: Verdict | None = Field(None, description="To overrule: the verdict to give instead.")


def list_decisions(
    call: Call, station: OnlyStation = None, limit: Annotated[int, limit(1000)] = 100
) -> Items[DecisionJson]:
    """The latest decisions, the latest first."""
    return {"items": call.database.run(decisions.history, station, None, limit)}


def decide(call: Call, body: _Decision) -> DecisionJson:
    """Confirm or overrule an event; accept, correct or reject an observation; or undo either."""
    if body.wind and body.action not in (Action.ACCEPT, Action.CORRECT):
        raise OptionError("wind", "goes only with the actions accept and correct")
    if (body.verdict is None) == (body.action == Action.OVERRULE):
        raise OptionError("verdict", "the action overrule needs one, and no other takes one")
    call.database.run(stations.require, body.station)
    call.backend.decide(Decision(**body.model_dump(), decided_at=call.now))
    recent = call.database.run(decisions.history, body.station, None, 100)
    return next(recorded for recorded in recent if recorded["decided_at"] == call.now)


ROUTES = (
    Route(f"{API}/decisions", list_decisions),
    Route(f"{API}/decisions", decide, method="POST", status=201),
)
