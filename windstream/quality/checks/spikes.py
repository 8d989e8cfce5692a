"""Checks for one value that leaps away from the reports on either side."""

import numpy as np

from windstream.model.observations import Kind, Weather
from windstream.model.series import BoolArray, FloatArray, Series
from windstream.model.times import HOUR_S
from windstream.quality.checks.outcome import Outcome
from windstream.quality.gusts import STRONG_GUST_MS, is_coded
from windstream.quality.outflow import VIOLENT_WEATHER, storm_possible
from windstream.quality.windows import adjacent

SPIKE = 7.0  # °C or hPa: catches a wrong tens digit (Vallis 6.2.1)
LOGGER_SPIKE_C = 12.0  # nobody types a logger's values, and an hour's dip of 7 °C can be a real outflow
_ADJACENT_S = 2 * HOUR_S  # over longer gaps the daily cycle alone can give 7 °C

MAX_GUST_FACTOR = 5.0  # downbursts reach about 3 over the 10 minutes of a coded report
MAX_HOURLY_GUST_FACTOR = 10.0  # an hour's gust may be long over when its mean is taken


def temperature_spike(series: Series) -> Outcome:
    """Mark a temperature that leaps and comes straight back, unless it is the chill of a reported storm."""
    limit_c = np.where(is_coded(series), SPIKE, LOGGER_SPIKE_C)
    tested, peak, dip = _leaps(series, series.temperature_c, limit_c)
    wet = (series.weather & (VIOLENT_WEATHER | int(Weather.RAIN)) != 0) | (series.rain_mm > 0)
    return Outcome(tested, peak | (dip & ~wet))


def pressure_spike(series: Series) -> Outcome:
    """Mark a pressure that leaps and comes straight back."""
    tested, peak, dip = _leaps(series, series.pressure_hpa, SPIKE)
    return Outcome(tested, peak | dip)


def implausible_gust_factor(series: Series) -> Outcome:
    """Mark a strong gust far above its mean wind, with no sign of a storm.

    A logger's gust is compared with the highest of the previous, current and next mean.
    """
    coded = is_coded(series)
    tested = ~np.isnan(series.gust_ms + series.speed_ms)
    around_ms = np.fmax(series.speed_ms, np.fmax(*adjacent(series, series.speed_ms, HOUR_S)))
    limit = np.where(series.kind == int(Kind.HOURLY), MAX_HOURLY_GUST_FACTOR, MAX_GUST_FACTOR)
    dwarfs = series.gust_ms > limit * np.where(coded, series.speed_ms, around_ms)
    rows = (tested & dwarfs & (series.gust_ms >= STRONG_GUST_MS)).nonzero()[0]
    return Outcome.failing(tested, rows[~storm_possible(series, rows)])


def _leaps(
    series: Series, values: FloatArray, limit: float | FloatArray
) -> tuple[BoolArray, BoolArray, BoolArray]:
    """Mark the rows that have a value on both sides, those far above both, and those far below both."""
    previous, following = adjacent(series, values, _ADJACENT_S)
    above = (values - np.maximum(previous, following)).round(2)
    below = (np.minimum(previous, following) - values).round(2)
    return ~np.isnan(above), above >= limit, below >= limit
