"""The strong winds that a station measured day by day, and the reference series that they are compared with."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from windstream.model.series import FloatArray, IntArray
from windstream.quality.health.days import Days, valid_hours, values_on

REFERENCE_RADIUS_KM = 300  # windy and still months are as wide as the pressure systems that make them
MOST_NEIGHBOURS = 16  # that are read, so that some are left when others are down or not yet built
LEAST_NEIGHBOUR_DAYS = 180  # to know a neighbour's own level

_MOST_A_DAY = 7
_LEAST_A_DAY = 3  # the fewest whose median outvotes a faulty one
_LEAST_HOURS = 8  # as three-hourly reports give. A shorter day probably missed its top gust.
_LEAST_MS = 0.1  # keeps ratios finite


class DailyGusts(NamedTuple):
    """The top gust of each day. As a reference it may come from anywhere, such as neighbours or a reanalysis."""

    day: IntArray  # since the Unix epoch, rising; days with no value are left out
    top_ms: FloatArray

    def on(self, day: IntArray) -> FloatArray:
        return values_on(day, self.day, self.top_ms)


NO_REFERENCE = DailyGusts(np.zeros(0, np.int64), np.zeros(0))


def daily_gusts(days: Days) -> DailyGusts:
    watched = valid_hours(days) >= _LEAST_HOURS
    top_ms = np.maximum(days["top_cms"][watched] / 100, _LEAST_MS)
    return DailyGusts(days["day"][watched].astype(np.int64), top_ms)


def as_neighbour(days: Days) -> DailyGusts:
    """What a station adds to its neighbours' reference: nothing while its record is short.

    Its newest day is left out, so that the neighbours must be judged again once a day, not at every report.
    """
    gusts = daily_gusts(days[:-1])
    return gusts if len(gusts.day) >= LEAST_NEIGHBOUR_DAYS else NO_REFERENCE


def reference_from(neighbours: Sequence[DailyGusts]) -> DailyGusts:
    """Each day's median over the nearest neighbours that measured it. They are given nearest first.

    Each is first scaled to their common level, so that a summit which comes or goes makes no step.
    """
    if len(neighbours) < _LEAST_A_DAY:
        return NO_REFERENCE
    first = min(gusts.day[0] for gusts in neighbours)
    day = np.arange(first, max(gusts.day[-1] for gusts in neighbours) + 1)
    levels_ms = [np.median(gusts.top_ms) for gusts in neighbours]
    table = np.full((len(day), len(neighbours)), np.nan)
    for column, (gusts, level_ms) in enumerate(zip(neighbours, levels_ms, strict=True)):
        table[gusts.day - first, column] = gusts.top_ms / level_ms
    heard = np.cumsum(~np.isnan(table), axis=1)
    table[heard > _MOST_A_DAY] = np.nan
    enough = heard[:, -1] >= _LEAST_A_DAY
    return DailyGusts(day[enough], row_medians(table[enough]) * np.median(levels_ms))


def row_medians(table: FloatArray) -> FloatArray:
    """As np.nanmedian, but several times quicker, and with no warning for a row that is all NaN."""
    ordered, count = np.sort(table, axis=1), np.count_nonzero(~np.isnan(table), axis=1)
    rows = np.arange(len(table))
    medians: FloatArray = (ordered[rows, (count - 1) // 2] + ordered[rows, count // 2]) / 2
    return medians
