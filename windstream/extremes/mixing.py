"""The curve of a climate with several kinds of storm."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from windstream.extremes.curve import Curve, FloatArray
from windstream.extremes.estimate import Interval

_BISECTIONS = 48
_SHARES = np.array([(np.cos(angle), np.sin(angle)) for angle in np.linspace(0, np.pi / 2, 13)])
_VARIATES = np.arange(-3, 16, 0.25)  # well beyond every return period that can be asked for


class Climate(NamedTuple):
    """The storm types' curves. `combined` adds their rates (Vallis 5.8); otherwise the highest rules."""

    curves: Sequence[Curve]
    combined: bool = False

    def variate(self, gust: ArrayLike) -> FloatArray:
        variates = np.array([curve.variate(gust) for curve in self.curves])
        return np.asarray(-np.logaddexp.reduce(-variates) if self.combined else variates.min(axis=0))

    def gust(self, variate: ArrayLike) -> FloatArray:
        variate = np.asarray(variate, dtype=float)
        low: FloatArray = np.max([curve.gust(variate) for curve in self.curves], axis=0)
        if not self.combined:
            return low
        # Where every type has only its equal share of the rate, together they cannot have more.
        high = np.max([curve.gust(variate + np.log(len(self.curves))) for curve in self.curves], axis=0)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            too_common = self.variate(middle) < variate
            low, high = np.where(too_common, middle, low), np.where(too_common, high, middle)
        return low

    def shares(self, variate: float) -> FloatArray:
        """How much of the level at this variate is due to each curve. They add up to 1."""
        rates = np.exp(-np.array([curve.variate(self.gust(variate)) for curve in self.curves]))
        return np.asarray(
            rates / rates.sum() if self.combined and rates.any() else np.eye(len(rates))[rates.argmax()]
        )


def mixed_interval(climate: Climate, intervals: Sequence[Interval]) -> Interval:
    """The interval of a climate, from that of each of its curves."""
    return _combined_interval(climate, intervals) if climate.combined else _envelope_interval(intervals)


def _envelope_interval(intervals: Sequence[Interval]) -> Interval:
    def interval(variates: FloatArray) -> tuple[FloatArray, FloatArray]:
        lower, upper = np.max([bounds(variates) for bounds in intervals], axis=0)
        return lower, upper

    return interval


def _combined_interval(climate: Climate, intervals: Sequence[Interval]) -> Interval:
    """Two independent types do not both reach their limits at once: their errors lie within a circle.

    So go round it, with each curve moved its share of the way to its limit, and keep the furthest result.
    """
    best = np.array([curve.gust(_VARIATES) for curve in climate.curves])
    lower, upper = np.stack([bounds(_VARIATES) for bounds in intervals], axis=1)

    def levels(limits: FloatArray, variates: FloatArray) -> FloatArray:
        return np.array([_combine(best + share[:, None] * (limits - best), variates) for share in _SHARES])

    return lambda variates: (levels(lower, variates).min(axis=0), levels(upper, variates).max(axis=0))


def _combine(tables: FloatArray, variates: FloatArray) -> FloatArray:
    """Add the rates of curves that are given as their gusts at _VARIATES."""
    tables = np.maximum.accumulate(tables, axis=-1)
    gusts = np.unique(tables)
    combined = -np.logaddexp.reduce([-np.interp(gusts, table, _VARIATES) for table in tables])
    return np.asarray(np.interp(variates, combined, gusts))
