"""Time windows over an irregular, gappy series, for many rows at once."""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from windstream.model.series import BoolArray, FloatArray, IntArray, Series


class Windows(NamedTuple):
    """Runs of rows, each from `first` up to but not including `stop`.

    Every result depends on the rows inside its window and on nothing else, down to the last bit.
    """

    first: IntArray
    stop: IntArray

    @classmethod
    def between(cls, clock: IntArray, start: IntArray, end: IntArray) -> Self:
        """The rows from each start to each end on the clock, both included."""
        return cls(clock.searchsorted(start, "left"), clock.searchsorted(end, "right"))

    @classmethod
    def around(cls, series: Series, rows: IntArray, back_s: int | IntArray, ahead_s: int | IntArray) -> Self:
        at = series.clock[rows]
        return cls.between(series.clock, at - back_s, at + ahead_s)

    @classmethod
    def before(cls, series: Series, rows: IntArray, span_s: int | IntArray) -> Self:
        return cls(series.clock.searchsorted(series.clock[rows] - span_s, "left"), rows)

    @classmethod
    def after(cls, series: Series, rows: IntArray, span_s: int | IntArray) -> Self:
        return cls(rows + 1, series.clock.searchsorted(series.clock[rows] + span_s, "right"))

    def highest(self, values: FloatArray) -> FloatArray:
        """NaN where a window holds no value."""
        return self._reduce(np.fmax, values, np.nan)

    def lowest(self, values: FloatArray) -> FloatArray:
        return self._reduce(np.fmin, values, np.nan)

    def total(self, values: IntArray | BoolArray) -> IntArray:
        """Only integers: a sum of floats would depend on the order of adding."""
        return self._reduce(np.add, values.astype(np.int64, copy=False), 0)

    def union(self, bits: IntArray) -> IntArray:
        return self._reduce(np.bitwise_or, bits, 0)

    def members(self) -> tuple[IntArray, IntArray, "Windows"]:
        """The windows' rows concatenated: each entry's window, its row, and the windows over the entries."""
        sizes = np.maximum(self.stop - self.first, 0)
        ends = sizes.cumsum()
        owners = np.arange(len(sizes)).repeat(sizes)
        rows = np.arange(len(owners)) + (self.first - (ends - sizes))[owners]
        return owners, rows, Windows(ends - sizes, ends)

    def _reduce(self, operation: np.ufunc, values: NDArray[Any], empty: float) -> NDArray[Any]:
        if not len(self.first):
            return values[:0]
        edges = np.empty(2 * len(self.first), np.int64)
        edges[0::2], edges[1::2] = self
        padded = np.concatenate((values, [empty]))  # reduceat cannot take the end of the array as an edge
        return np.where(self.stop > self.first, operation.reduceat(padded, edges)[0::2], empty)


def adjacent(series: Series, values: FloatArray, within_s: int) -> tuple[FloatArray, FloatArray]:
    """For each row with a value, the value before it and the one after; NaN if none is that near."""
    rows = (~np.isnan(values)).nonzero()[0]
    clock, present = series.clock[rows], values[rows]
    near = clock[1:] - clock[:-1] <= within_s
    previous, following = np.full((2, len(values)), np.nan)
    previous[rows[1:]] = np.where(near, present[:-1], np.nan)
    following[rows[:-1]] = np.where(near, present[1:], np.nan)
    return previous, following


def highest_beside(series: Series, values: FloatArray, rows: IntArray, span_s: int) -> FloatArray:
    """The highest value within `span_s` of each row, other than its own."""
    before, after = Windows.before(series, rows, span_s), Windows.after(series, rows, span_s)
    return np.fmax(before.highest(values), after.highest(values))
