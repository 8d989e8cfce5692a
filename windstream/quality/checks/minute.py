"""The checks of one-minute ASOS data (Masters 2022, Appendix A).

Masters compares with daily summaries and radar. The same station's METARs take their place here, and the
inspection of adjacent minutes, which was done by eye, is a rule.
"""

import numpy as np

from windstream.model.observations import Kind
from windstream.model.series import FloatArray, IntArray, Series
from windstream.model.times import HOUR_S, MINUTE_S
from windstream.model.units import KNOT_MS
from windstream.quality.checks.outcome import Outcome
from windstream.quality.gusts import STRONG_GUST_MS
from windstream.quality.windows import Windows, adjacent, highest_beside

_INCH_MM = 25.4
MUST_BE_REPORTED_MS = round(30 * KNOT_MS, 2)
GUST_MARGIN_MS = 5 * KNOT_MS + 0.01  # speeds are stored to a hundredth
RAIN_MARGIN_MM = 0.05 * _INCH_MM + 0.01
CLOUDBURST_MM = round(0.30 * _INCH_MM, 2)

ADJACENT_S = 5 * MINUTE_S
MAX_GUST_LEAP = 2.5  # even a microburst takes minutes to pass
MAX_RAIN_LEAP = 5.0
_NEXT_METAR_S = 65 * MINUTE_S
_DAY_BACK_S, _DAY_AHEAD_S = 18 * HOUR_S, 6 * HOUR_S


def minute_gust_unreported(series: Series) -> Outcome:
    """Mark a peak over 30 kt if that day's METARs give no gust, or none within 5 kt of it."""
    minutes, metar = _minutes(series, series.gust_ms), series.kind == int(Kind.METAR)
    if not len(minutes):
        return _untested(series)
    metar_clock = series.clock[metar & ~np.isnan(series.speed_ms)]
    covering = Windows.between(metar_clock, series.clock[minutes], series.clock[minutes] + _NEXT_METAR_S)
    tested = np.zeros(len(series), np.bool_)
    tested[minutes] = covering.stop > covering.first

    rows = (tested & (series.gust_ms > MUST_BE_REPORTED_MS)).nonzero()[0]
    day = Windows.between(
        series.clock[metar], series.clock[rows] - _DAY_BACK_S, series.clock[rows] + _DAY_AHEAD_S
    )
    reported_ms = day.highest(np.fmax(series.gust_ms[metar], series.peak_ms[metar]))
    return Outcome.failing(tested, rows[~(series.gust_ms[rows] <= reported_ms + GUST_MARGIN_MS)])


def minute_gust_spike(series: Series) -> Outcome:
    """Mark a strong peak far above the five minutes on either side."""
    return _lone_leap(series, series.gust_ms, STRONG_GUST_MS, MAX_GUST_LEAP)


def minute_rain_unreported(series: Series) -> Outcome:
    """Mark a minute with over 0.05 in more rain than the METAR gives for its whole hour."""
    minutes, metar = _minutes(series, series.rain_mm), series.kind == int(Kind.METAR)
    if not len(minutes):
        return _untested(series)
    covering = Windows.between(
        series.clock[metar], series.clock[minutes], series.clock[minutes] + _NEXT_METAR_S
    )
    hour_mm = np.full(len(series), np.nan)
    hour_mm[minutes] = covering.highest(series.rain_mm[metar])
    return Outcome(~np.isnan(hour_mm), series.rain_mm > hour_mm + RAIN_MARGIN_MM)


def minute_rain_spike(series: Series) -> Outcome:
    """Mark over 0.30 in of rain in a minute amid far drier ones: a gauge emptying, or melting snow."""
    return _lone_leap(series, series.rain_mm, CLOUDBURST_MM, MAX_RAIN_LEAP)


def _lone_leap(series: Series, values: FloatArray, above: float, max_leap: float) -> Outcome:
    if not len(_minutes(series, values)):
        return _untested(series)
    values = np.where(series.kind == int(Kind.MINUTE), values, np.nan)
    previous, following = adjacent(series, values, ADJACENT_S)
    tested = ~np.isnan(previous + following)
    rows = (tested & (values > above)).nonzero()[0]
    return Outcome.failing(
        tested, rows[values[rows] > max_leap * highest_beside(series, values, rows, ADJACENT_S)]
    )


def _minutes(series: Series, values: FloatArray) -> IntArray:
    return np.flatnonzero((series.kind == int(Kind.MINUTE)) & ~np.isnan(values))


def _untested(series: Series) -> Outcome:
    return Outcome(*np.zeros((2, len(series)), np.bool_))
