"""An operator's decision on a wind value or a verdict."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from windstream.model.errors import WindstreamError
from windstream.model.events import Judgement, Verdict
from windstream.model.observations import Detail, Note, Observation
from windstream.model.reports import RawReport
from windstream.model.times import format_time

OPERATOR_RULE = "operator"
_LIMITS = {"direction_deg": 360, "speed_ms": 120, "gust_ms": 120, "peak_ms": 120}  # the record is 113 m/s


class Subject(StrEnum):
    OBSERVATION = "observation"
    EVENT = "event"


class Action(StrEnum):
    ACCEPT = "accept"
    CORRECT = "correct"
    REJECT = "reject"
    CONFIRM = "confirm"
    OVERRULE = "overrule"
    UNDO = "undo"


_NOTES = {
    Action.ACCEPT: Note.OPERATOR_ACCEPTED,
    Action.CORRECT: Note.OPERATOR_CORRECTED,
    Action.REJECT: Note.OPERATOR_REJECTED,
}


@dataclass(frozen=True)
class Decision:
    station: str
    time: datetime  # of the observation, or of the report that carries the event
    subject: Subject
    action: Action
    who: str
    why: str
    decided_at: datetime
    wind: Mapping[str, float | None] = field(default_factory=dict)  # Observation fields to replace
    verdict: Verdict | None = None

    def __post_init__(self) -> None:
        if not self.who.strip() or not self.why.strip():
            raise WindstreamError("a decision needs who made it and why")
        if self.action != Action.UNDO and (self.action in _NOTES) != (self.subject == Subject.OBSERVATION):
            raise WindstreamError(f"the action {self.action} does not apply to an {self.subject}")
        if self.action == Action.CORRECT and not self.wind:
            raise WindstreamError("a correction needs a direction, speed, gust or peak")
        if self.action == Action.OVERRULE and self.verdict is None:
            raise WindstreamError("overruling needs the verdict to give instead")
        for name, value in self.wind.items():
            if name not in _LIMITS:
                raise WindstreamError(f"{name!r} cannot be corrected: only {', '.join(_LIMITS)}")
            if value is not None and not (math.isfinite(value) and 0 <= value <= _LIMITS[name]):
                raise WindstreamError(f"{name} must be from 0 to {_LIMITS[name]}, not {value}")

    @property
    def summary(self) -> str:
        return f"{self.who} chose to {self.action} it at {format_time(self.decided_at)}: {self.why}"

    def on_observation(self, report: RawReport, observation: Observation) -> Observation:
        """The observation as decided. A correction that the station issues afterwards outdates the decision."""
        outdated = observation.notes & Note.CORRECTION and report.fetched_at > self.decided_at
        if self.action == Action.UNDO or outdated:
            return observation
        detail = observation.detail or Detail()
        detail = detail._replace(remarks=(*detail.remarks, self.summary))
        notes = observation.notes | _NOTES[self.action]
        if self.wind.keys() & {"speed_ms", "gust_ms"}:
            detail = detail._replace(candidates=())
            notes &= ~int(Note.DOUBTFUL | Note.UNIT_ASSUMED)
        return observation._replace(notes=int(notes), detail=detail, **self.wind)  # type: ignore[arg-type]

    def on_judgement(self, judgement: Judgement) -> Judgement:
        if self.action == Action.UNDO or self.verdict is None:
            return judgement
        ours = f"by itself the classifier says {judgement.verdict} ({judgement.rule})"
        return Judgement(self.verdict, OPERATOR_RULE, (self.summary, ours, *judgement.reasons))
