"""Checks of a report by itself. Only `from_the_future` also looks at the flags of the reports around it."""

import numpy as np

from windstream.model.observations import Kind, Note
from windstream.model.series import FloatArray, Series
from windstream.model.times import HOUR_S
from windstream.quality.checks.outcome import Outcome
from windstream.quality.gusts import is_coded
from windstream.quality.windows import Windows

# Just beyond the world records, so that no station needs limits of its own.
MAX_MEAN_MS = 85.0
MAX_GUST_MS = 115.0
TEMPERATURE_RANGE_C = (-90.0, 60.0)
PRESSURE_RANGE_HPA = (450.0, 1090.0)  # automatic stations give it at their own height
QNH_RANGE_HPA = (860.0, 1090.0)
MAX_RAIN_MM = 1900.0  # a SYNOP may give a whole day's
MAX_HOURLY_RAIN_MM = 310.0
MAX_MINUTE_RAIN_MM = 40.0

# More within one hour is an electrical fault. It must not pass for a storm's outflow.
MAX_HOURLY_SWING_C = 20.0
MAX_HOURLY_SWING_HPA = 15.0
# An hour's extremes are of one-minute means, and are rounded apart from its last value.
_EXTREMES_SLACK = 0.55
_STEADY_WIND_MS = 2.0  # in lighter air a gust can round to its mean
_FAST_CLOCK_REPORTS = 3
_FAST_CLOCK_WINDOW_S = 3 * HOUR_S  # no more than the settling of doubtful winds, which runs beside it


def speed_out_of_range(series: Series) -> Outcome:
    """Mark negative speeds, and those beyond any on record."""
    highest = np.fmax(np.fmax(series.gust_ms, series.peak_ms), series.speed_ms)
    lowest = np.fmin(np.fmin(series.gust_ms, series.peak_ms), series.speed_ms)
    return Outcome(
        ~np.isnan(highest), (lowest < 0) | (highest > MAX_GUST_MS) | (series.speed_ms > MAX_MEAN_MS)
    )


def direction_out_of_range(series: Series) -> Outcome:
    """Mark directions off the compass, or off the 10° steps of a coded report (DeGaetano 1997)."""
    direction = series.direction_deg
    off_step = is_coded(series) & (np.rint(direction / 10) * 10 != direction)
    return Outcome(~np.isnan(direction), (direction < 0) | (direction > 360) | off_step)


def temperature_out_of_range(series: Series) -> Outcome:
    return _outside(
        TEMPERATURE_RANGE_C, series.temperature_min_c, series.temperature_c, series.temperature_max_c
    )


def pressure_out_of_range(series: Series) -> Outcome:
    tested, failed = _outside(
        PRESSURE_RANGE_HPA, series.pressure_min_hpa, series.pressure_hpa, series.pressure_max_hpa
    )
    return Outcome(
        tested, failed | ((series.kind == int(Kind.METAR)) & (series.pressure_hpa < QNH_RANGE_HPA[0]))
    )


def rain_out_of_range(series: Series) -> Outcome:
    limit_mm = np.where(series.kind == int(Kind.SYNOP), MAX_RAIN_MM, MAX_HOURLY_RAIN_MM)
    limit_mm[series.kind == int(Kind.MINUTE)] = MAX_MINUTE_RAIN_MM
    return Outcome(~np.isnan(series.rain_mm), (series.rain_mm < 0) | (series.rain_mm > limit_mm))


def gust_below_mean(series: Series) -> Outcome:
    """Mark gusts weaker than their own mean wind, which no anemometer can measure (DeGaetano 1997).

    A one-minute row is left out: its mean also covers the minute before its gust.
    """
    tested = ~np.isnan(series.gust_ms + series.speed_ms) & (series.kind != int(Kind.MINUTE))
    return Outcome(tested, series.gust_ms < series.speed_ms)


def gust_equals_mean(series: Series) -> Outcome:
    """Mark an automatic station's wind that had no gustiness at all (Vallis 6.2.3)."""
    tested = ~np.isnan(series.gust_ms + series.speed_ms) & (series.kind == int(Kind.HOURLY))
    return Outcome(tested, (series.gust_ms == series.speed_ms) & (series.speed_ms >= _STEADY_WIND_MS))


def calm_with_direction(series: Series) -> Outcome:
    """Mark a direction given for still air: the vane only shows where the last breeze left it."""
    tested = ~np.isnan(series.direction_deg + series.speed_ms)
    return Outcome(tested, (series.speed_ms == 0) & (series.direction_deg > 0) & ~(series.gust_ms > 0))


def temperature_extremes_disagree(series: Series) -> Outcome:
    """Mark a temperature outside its own hour's minimum and maximum (Vallis 6.2.3), or an absurd range."""
    return _disagree(
        series.temperature_min_c, series.temperature_c, series.temperature_max_c, MAX_HOURLY_SWING_C
    )


def pressure_extremes_disagree(series: Series) -> Outcome:
    """As for temperature."""
    return _disagree(
        series.pressure_min_hpa, series.pressure_hpa, series.pressure_max_hpa, MAX_HOURLY_SWING_HPA
    )


def from_the_future(series: Series) -> Outcome:
    """Mark reports that were received long before the time they claim, unless a fast clock explains it.

    A run of such reports comes from a wrong clock, the station's or ours, and its values are real.
    """
    early = series.notes & int(Note.FROM_THE_FUTURE) != 0
    explicable = early & (series.notes & int(Note.FAR_IN_THE_FUTURE) == 0)
    rows = explicable.nonzero()[0]
    run = Windows.around(series, rows, _FAST_CLOCK_WINDOW_S, _FAST_CLOCK_WINDOW_S).total(explicable)
    early[rows[run >= _FAST_CLOCK_REPORTS]] = False
    return Outcome(np.ones(len(series), np.bool_), early)


def _outside(limits: tuple[float, float], low: FloatArray, value: FloatArray, high: FloatArray) -> Outcome:
    lowest, highest = np.fmin(np.fmin(low, value), high), np.fmax(np.fmax(low, value), high)
    return Outcome(~np.isnan(lowest), (lowest < limits[0]) | (highest > limits[1]))


def _disagree(low: FloatArray, value: FloatArray, high: FloatArray, max_swing: float) -> Outcome:
    outside = (value < low - _EXTREMES_SLACK) | (value > high + _EXTREMES_SLACK)
    return Outcome(~np.isnan(low + high), outside | (low > high) | (high - low > max_swing))
