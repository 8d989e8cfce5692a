"""Which days and which events enter the fits, and why the others do not."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from windstream.model.series import BoolArray, IntArray
from windstream.quality.health.days import Days, valid_hours
from windstream.quality.health.periods import (
    Excludes,
    Fault,
    Override,
    OverrideAction,
    Period,
    covered,
    overridden,
)


class LeftOut(StrEnum):
    """Why an event does not enter the fits. Of several reasons, the first in this list is given."""

    SUSPECT = "suspect"
    OVERRIDE = "override"
    FALSE_GUSTS = Fault.FALSE_GUSTS.value
    STUCK_ANEMOMETER = Fault.STUCK_ANEMOMETER.value
    READS_LOW = Fault.READS_LOW.value
    READS_HIGH = Fault.READS_HIGH.value
    NO_VALID_TIME = "no_valid_time"

    @property
    def explanation(self) -> str:
        return _EXPLANATIONS.get(self, f"it lies in a bad period ({self.replace('_', ' ')})")


_EXPLANATIONS = {
    LeftOut.SUSPECT: "it is suspect",
    LeftOut.OVERRIDE: "an operator has excluded its day",
    LeftOut.NO_VALID_TIME: "its day has no valid time",
}
REASONS = (None, *LeftOut)  # by code: 0 is an event that counts


class Exclusions(NamedTuple):
    """What the rules and the operators say of one station's days."""

    periods: Sequence[Period]
    overrides: Sequence[Override]  # oldest first

    def faulty(self, day: IntArray, *spoiled: Excludes) -> BoolArray:
        """Mark the days on which a fault spoils any of these, unless an operator has kept them."""
        found = [period for period in self.periods if period.fault.excludes in spoiled]
        return covered(day, found) & ~overridden(day, self.overrides, OverrideAction.KEEP)

    def of_gusts(self, day: IntArray) -> BoolArray:
        """Mark the days whose storms and time the fits leave out."""
        return self.faulty(day, "speeds") | overridden(day, self.overrides, OverrideAction.EXCLUDE)

    def of_means(self, day: IntArray) -> BoolArray:
        """Mark the days whose mean winds cannot be used."""
        return self.of_gusts(day) | self.faulty(day, "means")

    def left_out(self, days: Days, day: IntArray, suspect: BoolArray, decided: BoolArray) -> IntArray:
        """For events on these days, an index into REASONS. An operator's verdict outranks the rules."""
        in_force = self.faulty(day, "speeds") & ~decided
        applies = {
            LeftOut.SUSPECT: suspect,
            LeftOut.OVERRIDE: overridden(day, self.overrides, OverrideAction.EXCLUDE),
            **{
                LeftOut(fault): in_force & covered(day, [p for p in self.periods if p.fault is fault])
                for fault in Fault
                if fault.excludes == "speeds"
            },
            LeftOut.NO_VALID_TIME: ~np.isin(day, days["day"][valid_hours(days) > 0]) & ~decided,
        }
        return np.select(list(applies.values()), [REASONS.index(reason) for reason in applies], 0)
