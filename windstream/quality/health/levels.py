"""The statistics that the rules on drift and on bearings share: a monthly level, and its lasting departures.

Levels are logarithms, so a difference between two is a ratio of speeds.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from windstream.model.series import BoolArray, FloatArray, IntArray
from windstream.quality.health.climate import LEAST_DAYS, LEAST_YEARS
from windstream.quality.health.days import Days, date_of, month_of
from windstream.quality.health.periods import Fault, Period
from windstream.quality.health.reference import row_medians

UNKNOWN_SEASON = math.log(1.3)  # added to a limit in a calendar month that has too few years to know

_MONTH_DAYS = 30
_SMOOTHED_MONTHS = 13
_SEASON_ROUNDS = 3
_BEST_QUANTILE = 0.8  # the sound level must have been held for a fifth of the record
_SOUND_RANGE = math.log(1.15)
_MAD_TO_DEVIATION = 1.4826
_PERIOD_COST = 5.0  # standard deviations beyond the limit, summed over its months, that a period must show
_LEAST_DEPTH = 0.1  # for single days to show where a period ends
_RECOVERY_DAYS = 14


@dataclass(frozen=True)
class Months:
    """Some days of a station, grouped by month."""

    day: IntArray
    place: IntArray  # each day's index into the months
    month: IntArray  # since January 1970

    @classmethod
    def of(cls, day: IntArray) -> Self:
        month, place = np.unique(month_of(day), return_inverse=True)
        return cls(day, place, month)

    @property
    def weight(self) -> FloatArray:
        """The share of each month that its days make up."""
        return np.minimum(np.bincount(self.place) / _MONTH_DAYS, 1)

    def average(self, values: FloatArray, lowest: float = 0, highest: float = 1) -> FloatArray:
        """Each month's mean of the daily values between two quantiles. NaN if it has too few days."""
        table = np.full((len(self.month), 31), np.nan)
        table[self.place, np.arange(len(self.day)) - np.searchsorted(self.place, self.place)] = values
        table.sort(axis=1)
        count, rank = np.count_nonzero(~np.isnan(table), axis=1)[:, None], np.arange(31)
        inside = (rank >= np.floor(lowest * count)) & (rank < np.floor(highest * count))
        means = np.where(inside, table, 0).sum(axis=1) / np.maximum(inside.sum(axis=1), 1)
        return np.where(count[:, 0] >= LEAST_DAYS, means, np.nan)

    def season(self, level: FloatArray) -> FloatArray:
        """What each month's calendar month adds to the level, apart from slow change. NaN if it is not known."""
        year, calendar = self.month // 12 - self.month[0] // 12, self.month % 12
        table = np.full((12, year[-1] + 1), np.nan)
        season = np.zeros(len(level))
        for _ in range(_SEASON_ROUNDS):
            slow = smoothed(level - np.nan_to_num(season))
            table[calendar, year] = level - slow
            known = np.count_nonzero(~np.isnan(table), axis=1) >= LEAST_YEARS
            season = np.where(known, row_medians(table), np.nan)[calendar]
        return season


class Run(NamedTuple):
    """Months or days, from `first` up to but not including `stop`."""

    first: int
    stop: int

    @property
    def rows(self) -> slice:
        return slice(self.first, self.stop)


def smoothed(level: FloatArray) -> FloatArray:
    """The running median over a year of known months. It keeps a step sharp."""
    result, known = level.copy(), ~np.isnan(level)
    if known.any():
        padded = np.pad(level[known], _SMOOTHED_MONTHS // 2, constant_values=np.nan)
        result[known] = row_medians(sliding_window_view(padded, _SMOOTHED_MONTHS))
    return result


def middle(values: FloatArray) -> float:
    """The median of the values that are known, or NaN."""
    return float(row_medians(values[None])[0]) if len(values) else math.nan


def best_months(level: FloatArray) -> BoolArray:
    """Mark the months at the highest level that lasted. Wear only slows an anemometer, so these are the sound ones."""
    slow = smoothed(level)
    if np.isnan(slow).all():
        return np.zeros(len(level), np.bool_)
    return np.asarray(slow >= np.nanquantile(slow, _BEST_QUANTILE) - _SOUND_RANGE)


def scatter(level: FloatArray, least: float) -> float:
    """The standard deviation of the months, from their differences, so that a long fault does not inflate it."""
    steps = np.abs(np.diff(level[~np.isnan(level)]))
    return float(np.fmax(least, _MAD_TO_DEVIATION * middle(steps) / math.sqrt(2)))


def lasting_runs(excess: FloatArray) -> list[Run]:
    """The runs of months with the greatest total excess, when each run has a fixed cost.

    So a short departure must be deep, and one good month does not end a long one. An unknown month adds nothing.
    """
    outside: tuple[float, tuple[Run, ...]] = (0.0, ())
    inside, first, earlier = -math.inf, 0, outside[1]
    for at in np.flatnonzero(~np.isnan(excess)).tolist():
        if outside[0] - _PERIOD_COST > inside:
            inside, first, earlier = outside[0] - _PERIOD_COST, at, outside[1]
        inside += excess[at]
        if inside > outside[0]:
            outside = (inside, (*earlier, Run(first, at + 1)))
    return list(outside[1])


def days_of(runs: list[Run], months: Months, departure: FloatArray) -> Iterator[tuple[Run, Run]]:
    """Each run of months with its run of days, whose ends move by up to a month to where `departure` changes.

    A day only votes on which side it looks like, so a storm moves an end no more than any breezy day does.
    """
    taken = 0
    for run in runs:
        first, stop = np.searchsorted(months.place, run).tolist()
        depth = middle(departure[first:stop])
        if not abs(depth) >= _LEAST_DEPTH:
            yield run, Run(max(first, min(taken, stop - 1)), stop)
            taken = stop
            continue
        votes = np.concatenate([[0], np.cumsum(np.nan_to_num(np.sign((departure - depth / 2) * depth)))])
        centre = max((first + stop) // 2, taken)
        starts = np.arange(max(first - _MONTH_DAYS, taken), max(min(first + _MONTH_DAYS, centre), taken) + 1)
        stops = np.arange(max(stop - _MONTH_DAYS, centre + 1), min(stop + _MONTH_DAYS, len(departure)) + 1)
        if len(stops):
            taken = int(stops[votes[stops].argmax()])
            yield run, Run(int(starts[::-1][votes[starts[::-1]].argmin()]), taken)


def period_of(fault: Fault, days: Days, day: IntArray, run: Run, reason: str, **evidence: float) -> Period:
    """The period of a run of `day`. It runs on to the station's last day until the station is seen to recover."""
    running = len(day) - run.stop < _RECOVERY_DAYS
    last = days["day"][-1] if running else day[run.stop - 1]
    return Period(fault, date_of(day[run.first]), date_of(last), running, reason, evidence)
