"""Periods in which a station cannot be trusted, and operators' overrides of them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum
from typing import Literal, NamedTuple

import numpy as np

from windstream.model.errors import WindstreamError
from windstream.model.series import BoolArray, IntArray
from windstream.quality.health.days import day_of

# What a fault spoils. Only `speeds`, which is gusts and means alike, takes storms and time out of the fits.
Excludes = Literal["speeds", "means", "directions"]


class Fault(StrEnum):
    FALSE_GUSTS = "false_gusts"
    STUCK_ANEMOMETER = "stuck_anemometer"
    READS_LOW = "reads_low"
    READS_HIGH = "reads_high"
    DRAGGING_BEARING = "dragging_bearing"
    TURNED_VANE = "turned_vane"

    @property
    def excludes(self) -> Excludes:
        if self is Fault.DRAGGING_BEARING:
            return "means"
        return "directions" if self is Fault.TURNED_VANE else "speeds"


class Period(NamedTuple):
    """Whole UTC days, both ends included."""

    fault: Fault
    first_day: date
    last_day: date
    running: bool  # the station has not yet been seen to recover
    reason: str
    evidence: Mapping[str, float]


class OverrideAction(StrEnum):
    EXCLUDE = "exclude"
    KEEP = "keep"
    UNDO = "undo"  # the rules decide again


@dataclass(frozen=True)
class Override:
    """An operator's choice for some days of a station. For each day, the latest override holds."""

    station: str
    action: OverrideAction
    first_day: date
    last_day: date | None  # None: until further notice
    who: str
    why: str
    decided_at: datetime

    def __post_init__(self) -> None:
        if not self.who.strip() or not self.why.strip():
            raise WindstreamError("an override needs who made it and why")
        if self.last_day is not None and self.last_day < self.first_day:
            raise WindstreamError(f"the period ends on {self.last_day}, before it starts on {self.first_day}")


def chains(numbers: IntArray, longest_step: int) -> list[IntArray]:
    """Split rising numbers into runs, wherever the step from one to the next is longer than `longest_step`."""
    return np.split(numbers, np.flatnonzero(np.diff(numbers) > longest_step) + 1) if len(numbers) else []


def covered(day: IntArray, spans: Iterable[Period | Override]) -> BoolArray:
    """Mark the days that lie in any of the spans."""
    inside = np.zeros(len(day), np.bool_)
    for span in spans:
        inside |= (day >= day_of(span.first_day)) & (day <= day_of(span.last_day or date.max))
    return inside


def overridden(day: IntArray, overrides: Iterable[Override], action: OverrideAction) -> BoolArray:
    """Mark the days whose latest override has this action. The overrides are given oldest first."""
    marked = np.zeros(len(day), np.bool_)
    for override in overrides:
        marked[covered(day, [override])] = override.action is action
    return marked
