"""The signs of a storm's cold outflow at a station: thunder, a fall in temperature and a jump in pressure."""

import numpy as np

from windstream.model.observations import Kind, Weather
from windstream.model.series import BoolArray, FloatArray, IntArray, Series
from windstream.model.times import HOUR_S, MINUTE_S
from windstream.quality.windows import Windows

VIOLENT_WEATHER = int(Weather.THUNDER | Weather.SQUALL | Weather.FUNNEL_CLOUD | Weather.HAIL)
SUCCESSIVE_HOURS_S = 70 * MINUTE_S  # loggers do not report on the second

# Well under a typical outflow (Vallis Figure 6.20): these only make checks skip a report, and prove no storm.
_CHILL_C = -4.0
_PRESSURE_JUMP_HPA = 3.0
_SHOWER_MM = 2.0


def weather_near(series: Series, rows: IntArray) -> IntArray:
    """The Weather bits reported within an hour of each row's gust."""
    peak_age_s = np.fmin(np.fmax(series.peak_age_s[rows], 0), HOUR_S).astype(np.int64)
    return Windows.around(series, rows, HOUR_S + peak_age_s, HOUR_S).union(series.weather)


def rain_near_mm(series: Series, rows: IntArray) -> FloatArray:
    """The rain reported within an hour of each row; NaN without a gauge."""
    _, members, windows = Windows.around(series, rows, HOUR_S, HOUR_S).members()
    rain_mm = series.rain_mm[members]
    hundredths = np.rint(np.fmin(np.fmax(rain_mm, 0), 1e6) * 100).astype(np.int64)
    return np.where(np.isnan(windows.highest(rain_mm)), np.nan, windows.total(hundredths) / 100)


def sharpest_changes(series: Series, rows: IntArray) -> tuple[FloatArray, FloatArray]:
    """The sharpest fall in temperature (negative) and rise in pressure from 2 hours before to 1 hour after.

    An automatic station compares each hour's extreme with that of the hour before (Vallis equations 6.7 to
    6.11); other stations compare each report with all earlier ones in the window.
    """
    period = Windows.around(series, rows, 2 * HOUR_S, HOUR_S)
    owners, members, windows = period.members()
    span_s = np.where(series.kind[members] == int(Kind.HOURLY), SUCCESSIVE_HOURS_S, 3 * HOUR_S)
    earlier = Windows(
        np.maximum(Windows.before(series, members, span_s).first, period.first[owners]), members
    )

    warmest_c = earlier.highest(np.fmax(series.temperature_max_c, series.temperature_c))
    fall_c = np.fmin(series.temperature_min_c[members], series.temperature_c[members]) - warmest_c
    lowest_hpa = earlier.lowest(np.fmin(series.pressure_min_hpa, series.pressure_hpa))
    rise_hpa = np.fmax(series.pressure_max_hpa[members], series.pressure_hpa[members]) - lowest_hpa
    return np.minimum(windows.lowest(fall_c), 0).round(2), np.maximum(windows.highest(rise_hpa), 0).round(2)


def storm_possible(series: Series, rows: IntArray) -> BoolArray:
    """Mark rows with any sign of a storm, where a sudden wind may be real however odd it looks."""
    if not len(rows):
        return np.zeros(0, np.bool_)
    drop_c, rise_hpa = sharpest_changes(series, rows)
    violent: BoolArray = weather_near(series, rows) & VIOLENT_WEATHER != 0
    shower = rain_near_mm(series, rows) >= _SHOWER_MM
    return violent | shower | (drop_c <= _CHILL_C) | (rise_hpa >= _PRESSURE_JUMP_HPA)
