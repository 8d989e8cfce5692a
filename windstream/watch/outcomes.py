"""What really happened, as judged with hindsight. Only training and scoring use it."""

from typing import NamedTuple, Self

import numpy as np

from windstream.model.series import CheckedSeries, FloatArray, IntArray
from windstream.model.times import HOUR_S
from windstream.quality.gusts import gusts_ms
from windstream.quality.usable import usable_series
from windstream.quality.windows import Windows

HORIZON_S = 3 * HOUR_S
LULL_S = 6 * HOUR_S  # a gust is an onset if none reached the threshold for this long before it
_SUSPECT_REACH_S = 3 * HOUR_S  # a suspect event stands for the weaker gusts this near, which have no verdict


class Outcomes(NamedTuple):
    """One station's believed gusts."""

    time: IntArray
    gust_ms: FloatArray

    @classmethod
    def of(cls, checked: CheckedSeries, suspect_times: IntArray) -> Self:
        """The gusts that passed every check, less those around the suspect events, whose times are in order."""
        time, gust_ms = checked.series.time, gusts_ms(usable_series(checked))
        suspects = Windows.between(suspect_times, time - _SUSPECT_REACH_S, time + _SUSPECT_REACH_S)
        believed = ~np.isnan(gust_ms) & (suspects.stop == suspects.first)
        return cls(time[believed], gust_ms[believed])

    def top_ahead_ms(self, times: IntArray) -> FloatArray:
        """The top gust in the three hours after each time. NaN unless each of those hours has a report."""
        starts = range(0, HORIZON_S, HOUR_S)
        hours = [Windows.between(self.time, times + start + 1, times + start + HOUR_S) for start in starts]
        return np.asarray(np.max([hour.highest(self.gust_ms) for hour in hours], axis=0))

    def top_behind_ms(self, times: IntArray) -> FloatArray:
        """The top gust in the six hours up to and including each time, or 0."""
        return np.nan_to_num(Windows.between(self.time, times - LULL_S + 1, times).highest(self.gust_ms))
