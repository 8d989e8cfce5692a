"""A station's mean wind, day by day and month by month, against what is usual there in that season."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from windstream.model.series import BoolArray, FloatArray, IntArray
from windstream.model.times import DAY_S
from windstream.quality.health.days import NO_MEAN, Days, month_of, values_on

LEAST_YEARS = 3  # of two years that disagree, nobody can say which is wrong
LEAST_DAYS = 7  # of valid time, for a month to have a mean


@dataclass(frozen=True)
class Means:
    """Mean winds with the daily cycle removed, so that a station that is off each night does not seem windier."""

    day: IntArray  # those that have a mean wind
    day_ms: FloatArray
    month: IntArray  # since January 1970
    month_weight: FloatArray  # in days
    month_ms: FloatArray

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
        month_ms = _quotient(np.bincount(place, day_ms * weight).astype(float), month_weight)
        return cls(day, day_ms, month, month_weight, month_ms)

    def on(self, day: IntArray) -> FloatArray:
        return values_on(day, self.day, self.day_ms)

    def usual_ms(self) -> FloatArray:
        """For each month, the median of that calendar month over the years; NaN if there are too few."""
        usual_ms = np.full(len(self.month), np.nan)
        for alike in same_months(self.month, self.month_weight >= LEAST_DAYS):
            usual_ms[self.month % 12 == self.month[alike[0]] % 12] = np.median(self.month_ms[alike]) or np.nan
        return usual_ms


def same_months(month: IntArray, observed: BoolArray) -> list[IntArray]:
    """The indices of the observed Januaries, of the Februaries and so on, where there are enough of them."""
    groups = (np.flatnonzero(observed & (month % 12 == number)) for number in range(12))
    return [group for group in groups if len(group) >= LEAST_YEARS]


def _quotient(above: FloatArray, below: FloatArray) -> FloatArray:
    return np.divide(above, below, out=np.zeros(len(above)), where=below > 0)
