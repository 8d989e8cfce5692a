"""DeGaetano's (1997) check for excessive variability of the mean wind, as Gatey (3.1.3) extends it."""

import numpy as np

from windstream.model.observations import Kind
from windstream.model.series import BoolArray, FloatArray, IntArray, Series
from windstream.model.times import HOUR_S
from windstream.quality.checks.outcome import Outcome
from windstream.quality.gusts import has_measured_gust, is_coded
from windstream.quality.outflow import storm_possible
from windstream.quality.windows import Windows, adjacent

ABOVE_THE_REST_MS = 7.7  # 15 kt
ABOVE_ADJACENT_HOURS_MS = 3.1  # 6 kt

# The published windows run up to 21.5 hours ahead, longer than a live verdict can wait. These keep the
# published share of reports, and look further back where reports are sparse.
AHEAD_S = 6 * HOUR_S
DENSE_BACK_S, DENSE_MIN_REPORTS = 12 * HOUR_S, 12
SPARSE_BACK_S, SPARSE_MIN_REPORTS = 16 * HOUR_S, 6
_CHANGE_S = 2 * HOUR_S


def excessive_variability(series: Series) -> Outcome:
    """Mark a mean wind that exceeds all others nearby by more than any other change in the window.

    A storm exempts it. So does a gust group in a coded report: one typing error does not raise two numbers.
    """
    speed_ms = series.speed_ms
    present = ~np.isnan(speed_ms) & (series.kind != int(Kind.MINUTE))
    rows = present.nonzero()[0]
    clock = series.clock[rows]
    stop = clock.searchsorted(clock + AHEAD_S, "right")
    dense, tested = np.zeros((2, len(series)), np.bool_)
    dense[rows] = stop - clock.searchsorted(clock - DENSE_BACK_S) >= DENSE_MIN_REPORTS
    tested[rows] = stop - clock.searchsorted(clock - SPARSE_BACK_S) >= SPARSE_MIN_REPORTS

    previous_ms, following_ms = adjacent(series, speed_ms, 3 * HOUR_S)
    leaps = speed_ms - np.fmax(previous_ms, following_ms) >= ABOVE_ADJACENT_HOURS_MS
    corroborated = is_coded(series) & has_measured_gust(series)
    rows = (tested & leaps & (speed_ms > ABOVE_THE_REST_MS) & ~corroborated).nonzero()[0]
    if len(rows):
        rows = rows[_stands_alone(series, rows, np.where(dense[rows], DENSE_BACK_S, SPARSE_BACK_S))]
    return Outcome.failing(tested, rows[~storm_possible(series, rows)])


def _stands_alone(series: Series, rows: IntArray, back_s: IntArray) -> BoolArray:
    owners, members, windows = Windows.around(series, rows, back_s, AHEAD_S).members()
    own_rows = rows[owners]
    others_ms = np.where(members == own_rows, np.nan, series.speed_ms[members])
    distant = np.abs(series.clock[members] - series.clock[own_rows]) > HOUR_S
    speed_ms = series.speed_ms[rows]
    lead_ms = speed_ms - windows.highest(others_ms)
    return (
        (lead_ms >= ABOVE_ADJACENT_HOURS_MS)
        & (speed_ms - windows.highest(np.where(distant, others_ms, np.nan)) > ABOVE_THE_REST_MS)
        & (lead_ms > windows.highest(_changes_ms(series, members, others_ms, windows.first[owners])))
    )


def _changes_ms(series: Series, members: IntArray, speeds_ms: FloatArray, starts: IntArray) -> FloatArray:
    """How far each member of a window is from the members of the 2 hours before, or else from the last one."""
    entries = np.arange(len(members))
    count = np.maximum(members - Windows.before(series, members, _CHANGE_S).first, 1)
    earlier = Windows(np.maximum(entries - count, starts), entries)
    return np.fmax(speeds_ms - earlier.lowest(speeds_ms), earlier.highest(speeds_ms) - speeds_ms)
