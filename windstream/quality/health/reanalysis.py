"""A reanalysis as a witness for drift, and its monthly means beside the station's (Vallis 6.4).

A reanalysis has steps of its own, where its model or its inputs change. They are found and taken out first.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from windstream.model.reference_series import ReferenceSeries
from windstream.model.series import BoolArray, FloatArray, IntArray
from windstream.quality.health.change_points import best_breaks
from windstream.quality.health.climate import LEAST_DAYS, Means, same_months
from windstream.quality.health.days import Days, month_of, values_on
from windstream.quality.health.reference import DailyGusts

LEAST_STEPS_A_DAY = 4  # six-hourly, as the coarsest reanalyses are
_LEAST_STEP = math.log(1.05)  # a smaller one is within the scatter that the drift rule allows
_LEAST_SHARED_MONTHS = 6  # on either side of a step, to say that the station has it too
_LEAST_MS = 0.1  # keeps ratios finite


class Step(NamedTuple):
    month: int  # the first of the new level, since January 1970
    ratio: float  # of the mean after to the mean before


class MonthlyMeans(NamedTuple):
    """The mean winds of a station and of a reanalysis, on the days that both have."""

    month: IntArray
    valid_days: FloatArray
    station_ms: FloatArray
    reference_ms: FloatArray

    def differences(self) -> tuple[float, float]:
        """Vallis's total and absolute differences, as fractions of the reanalysis, weighted by valid time."""
        difference = self.station_ms / self.reference_ms - 1
        total, absolute = np.average([difference, np.abs(difference)], axis=1, weights=self.valid_days)
        return float(total), float(absolute)


@dataclass(frozen=True)
class Reanalysis:
    """A reanalysis series, day by day."""

    day: IntArray
    mean_ms: FloatArray
    top_ms: FloatArray  # the highest mean wind: not every reanalysis has gusts, and only ratios are used

    @classmethod
    def of(cls, series: ReferenceSeries) -> Self:
        day, first, count = np.unique(series.hour // 24, return_index=True, return_counts=True)
        spans_h = np.maximum.reduceat(series.hour, first) - series.hour[first]
        whole = (count >= LEAST_STEPS_A_DAY) & (spans_h >= 24 - 24 // LEAST_STEPS_A_DAY)
        mean_ms, top_ms = (
            np.add.reduceat(series.speed_ms, first) / count,
            np.maximum.reduceat(series.speed_ms, first),
        )
        return cls(day[whole], np.maximum(mean_ms[whole], _LEAST_MS), np.maximum(top_ms[whole], _LEAST_MS))

    def own_steps(self, days: Days) -> list[Step]:
        """The lasting steps in its mean wind. One that the station shows too is the weather's, and is left out."""
        month, place, count = np.unique(month_of(self.day), return_inverse=True, return_counts=True)
        month, anomaly = _anomalies(month, np.bincount(place, self.mean_ms) / count, count >= LEAST_DAYS)
        if not len(month):
            return []
        means = Means.of(days)
        measured = (means.month_weight >= LEAST_DAYS) & (means.month_ms > 0)
        station = values_on(month, *_anomalies(means.month, means.month_ms, measured))
        steps = []
        for (first, middle), (_, stop) in pairwise(pairwise([0, *best_breaks(anomaly), len(month)])):
            step, at_station = (
                _step(values[first:middle], values[middle:stop]) for values in (anomaly, station)
            )
            if abs(step) >= _LEAST_STEP and not at_station / step >= 0.5:
                steps.append(Step(int(month[middle]), math.exp(step)))
        return steps

    def witness(self, days: Days) -> DailyGusts:
        """Its daily top winds with its own steps taken out, for the station with these days."""
        top_ms, month = self.top_ms.copy(), month_of(self.day)
        for step in self.own_steps(days):
            top_ms[month >= step.month] /= step.ratio
        return DailyGusts(self.day, top_ms)

    def beside(self, days: Days) -> MonthlyMeans:
        """The months in which the two have a week in common."""
        shared = days[np.isin(days["day"], self.day)]
        means = Means.of(shared)
        place = np.searchsorted(means.month, month_of(means.day))
        weight = values_on(means.day, shared["day"], shared["valid_s"].sum(axis=1, dtype=float))
        weight = np.maximum(weight, 1)
        run = np.bincount(place, weight * values_on(means.day, self.day, self.mean_ms))
        columns = (means.month, means.month_weight, means.month_ms, run / np.bincount(place, weight))
        return MonthlyMeans._make(column[means.month_weight >= LEAST_DAYS] for column in columns)


def _anomalies(month: IntArray, mean_ms: FloatArray, known: BoolArray) -> tuple[IntArray, FloatArray]:
    """The months that have a climate, and the logarithm of each one's mean over its calendar month's."""
    anomaly = np.full(len(month), np.nan)
    for alike in same_months(month, known):
        anomaly[alike] = np.log(mean_ms[alike]) - np.log(mean_ms[alike]).mean()
    return month[~np.isnan(anomaly)], anomaly[~np.isnan(anomaly)]


def _step(before: FloatArray, after: FloatArray) -> float:
    before, after = before[~np.isnan(before)], after[~np.isnan(after)]
    return (
        float(after.mean() - before.mean())
        if min(len(before), len(after)) >= _LEAST_SHARED_MONTHS
        else math.nan
    )
