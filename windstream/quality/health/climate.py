"""A station's mean wind, day by day and month by month, against what is usual there in that season."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from windstream.model.series import BoolArray, FloatArray, IntArray
from windstream.model.times import DAY_S
from windstream.quality.health.days import NO_MEAN, Days, month_of

LEAST_YEARS = 3  # of two years that disagree, nobody can say which is wrong
LEAST_DAYS = 7  # of valid time, for a month to have a mean

_CALM_CMS = 20
_EXCESS_CALM = 0.15  # of a month's time, above the least that the same month has had in any year


@dataclass(frozen=True)
class Means:
    """Mean winds with the daily cycle removed, so that a station that is off each night does not seem windier."""

    day: IntArray  # those that have a mean wind
    weight: FloatArray  # the share of each that has
    day_ms: FloatArray
    place: IntArray  # each day's index into the months
    month: IntArray  # since January 1970
    month_weight: FloatArray  # in days
    month_ms: FloatArray
    calm: FloatArray  # share of each month

    @classmethod
    def of(cls, days: Days) -> Self:
        share = days["valid_s"] * (days["mean_cms"] != NO_MEAN) / DAY_S
        timed = share.any(axis=1)
        share, mean_cms, day = share[timed], days["mean_cms"][timed], days["day"][timed].astype(np.int64)
        run, weight = share * mean_cms / 100, share.sum(axis=1)
        cycle = _quotient(run.sum(axis=0), share.sum(axis=0)) / max(run.sum() / max(weight.sum(), 1), 0.01)
        day_ms = _quotient(run.sum(axis=1), share @ cycle)
        month, place = np.unique(month_of(day), return_inverse=True)
        month_weight = np.bincount(place, weight).astype(float)
        month_ms, calm = (
            _quotient(np.bincount(place, values).astype(float), month_weight)
            for values in (day_ms * weight, (share * (mean_cms < _CALM_CMS)).sum(axis=1))
        )
        return cls(day, weight, day_ms, place, month, month_weight, month_ms, calm)

    def usual_ms(self, trusted: BoolArray) -> FloatArray:
        """For each month, the median of the trusted values of that calendar month; NaN if there are too few."""
        usual_ms = np.full(len(self.month), np.nan)
        for alike in same_months(self.month, self.month_weight >= LEAST_DAYS):
            if len(known := self.month_ms[alike[trusted[alike]]]):
                usual_ms[self.month % 12 == self.month[alike[0]] % 12] = np.median(known) or np.nan
        return usual_ms

    def turning_freely(self) -> BoolArray:
        """Mark the months with no more calm than usual.

        A worn bearing stalls in light winds. This finds the sound years even where they are the fewer.
        """
        free = np.zeros(len(self.month), np.bool_)
        for alike in same_months(self.month, self.month_weight >= LEAST_DAYS):
            free[alike] = self.calm[alike] <= self.calm[alike].min() + _EXCESS_CALM
        return free


def same_months(month: IntArray, observed: BoolArray) -> list[IntArray]:
    """The indices of the observed Januaries, of the Februaries and so on, where there are enough of them."""
    groups = (np.flatnonzero(observed & (month % 12 == number)) for number in range(12))
    return [group for group in groups if len(group) >= LEAST_YEARS]


def _quotient(above: FloatArray, below: FloatArray) -> FloatArray:
    return np.divide(above, below, out=np.zeros(len(above)), where=below > 0)
