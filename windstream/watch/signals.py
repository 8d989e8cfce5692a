"""What each report says of the weather at its station, using nothing later than that report."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from windstream.model.observations import Note
from windstream.model.series import CheckedSeries, FloatArray, IntArray, Series, clock_of
from windstream.model.times import DAY_S, HOUR_S, MINUTE_S
from windstream.quality.gusts import gusts_ms
from windstream.quality.registry import REPORT_CHECKS, check_bits
from windstream.quality.usable import usable_series
from windstream.quality.windows import Windows

MAX_AGE_S = 90 * MINUTE_S  # a station whose last wind is older is not reporting
WEATHER_REACH_S = 27 * HOUR_S  # how far back the WEATHER signals of a reporting station look
BACKGROUND_S = 30 * DAY_S
BACKGROUND_REACH_S = BACKGROUND_S + MAX_AGE_S

WEATHER = (
    "gust_ms",
    "gust_rise_1h_ms",
    "gust_above_day_ms",
    "eastward_ms",
    "northward_ms",
    "cooling_1h_c",
    "temperature_change_3h_c",
    "temperature_change_24h_c",
    "pressure_change_1h_hpa",
    "pressure_change_3h_hpa",
    "pressure_change_24h_hpa",
    "pressure_unrest_hpa",
    "log_rain_1h",
    "log_rain_3h",
    "mean_ms",
    "gust_3h_ms",
)
# How exposed the mast is, and how unusual the air. Anomalies carry over to other climates; plain values do not.
BACKGROUND = ("usual_gust_ms", "strong_gust_ms", "temperature_anomaly_c", "pressure_anomaly_hpa")

_LAG_TOLERANCE_S = 20 * MINUTE_S
_LARGEST_BACKGROUND_GUST_MS = 25.0  # so that one false gust does not raise a month's level
_CHECKS_OF_ONE_REPORT = sum(check.mask for check in REPORT_CHECKS) & ~check_bits("from_the_future")


@dataclass(frozen=True)
class Signals:
    """One row for each report that has a wind, sorted by station and then time. Missing values are NaN."""

    stations: tuple[str, ...]
    clock: IntArray  # as Series.clock
    time: IntArray
    weather: FloatArray  # a column for each of WEATHER
    background: FloatArray  # a column for each of BACKGROUND
    history_s: IntArray  # from the oldest wind in the background

    @classmethod
    def of(cls, checked: CheckedSeries, since_s: float = -np.inf) -> Self:
        """With `since_s`, only the rows that the times from then on need."""
        series = without_hindsight(checked)
        gust_ms = gusts_ms(series)
        has_wind = ~np.isnan(gust_ms)
        rows = np.flatnonzero(has_wind & (series.time >= since_s - MAX_AGE_S))
        clock, winds = series.clock[rows], series.clock[has_wind]
        return cls(
            series.stations,
            clock,
            series.time[rows],
            _weather(series, gust_ms, rows),
            _background(series, gust_ms, rows),
            clock - winds[winds.searchsorted(clock - BACKGROUND_S, "right")],
        )

    @cached_property
    def tracks(self) -> dict[str, int]:
        return {station: track for track, station in enumerate(self.stations)}

    def rows_of(self, track: int) -> IntArray:
        ends = clock_of(np.array([2 * track - 1, 2 * track + 1]), np.zeros(2, np.int64)) // 2
        return np.arange(*self.clock.searchsorted(ends))

    def latest(self, tracks: IntArray, times: IntArray) -> IntArray:
        """The row of each station's (columns) last wind at each time (rows), or -1 if it is not reporting."""
        at = clock_of(tracks[:, None], times[None, :])
        if not len(self.clock):
            return np.full(at.T.shape, -1)
        rows = self.clock.searchsorted(at, "right") - 1
        return np.where(at - self.clock[rows] <= MAX_AGE_S, rows, -1).T


def without_hindsight(checked: CheckedSeries) -> Series:
    """The values that can be trusted on sight, with NaN for the rest.

    The rolling checks look hours ahead, so their results are ignored. A wind with several readings is dropped,
    because the stored reading was chosen by the reports after it too.
    """
    series = checked.series
    failed = checked.failed & _CHECKS_OF_ONE_REPORT
    failed[series.notes & int(Note.FAR_IN_THE_FUTURE) != 0] |= check_bits("from_the_future")
    series = usable_series(replace(checked, failed=failed))
    unclear = (series.notes & int(Note.DOUBTFUL | Note.UNIT_ASSUMED) != 0) & (
        series.notes & int(Note.OPERATOR_CORRECTED) == 0
    )
    direction_deg, speed_ms, gust_ms, peak_ms = (
        np.where(unclear, np.nan, column)
        for column in (series.direction_deg, series.speed_ms, series.gust_ms, series.peak_ms)
    )
    return replace(series, direction_deg=direction_deg, speed_ms=speed_ms, gust_ms=gust_ms, peak_ms=peak_ms)


def _weather(series: Series, gust_ms: FloatArray, rows: IntArray) -> FloatArray:
    at = series.clock[rows]
    hour, hour_before = _past(series, at, HOUR_S), _past(series, at - HOUR_S, HOUR_S)
    three_hours = _past(series, at, 3 * HOUR_S)
    top_ms, mean_ms = hour.highest(gust_ms), series.speed_ms[rows]
    from_rad = np.radians(series.direction_deg[rows])
    now_c, hour_ago_c, earlier_c, yesterday_c = _lagged(series, series.temperature_c, at)
    now_hpa, hour_ago_hpa, earlier_hpa, yesterday_hpa = _lagged(series, series.pressure_hpa, at)
    warmest_c = np.fmax(hour.highest(np.fmax(series.temperature_max_c, series.temperature_c)), hour_ago_c)
    highest_hpa = np.fmax(hour.highest(np.fmax(series.pressure_max_hpa, series.pressure_hpa)), hour_ago_hpa)
    lowest_hpa = np.fmin(hour.lowest(np.fmin(series.pressure_min_hpa, series.pressure_hpa)), hour_ago_hpa)
    columns = {
        "gust_ms": top_ms,
        "gust_rise_1h_ms": top_ms - hour_before.highest(gust_ms),
        "gust_above_day_ms": top_ms - _mean(_past(series, at, DAY_S), gust_ms),
        "eastward_ms": -mean_ms * np.sin(from_rad),
        "northward_ms": -mean_ms * np.cos(from_rad),
        "cooling_1h_c": warmest_c - now_c,
        "temperature_change_3h_c": now_c - earlier_c,
        "temperature_change_24h_c": now_c - yesterday_c,
        "pressure_change_1h_hpa": now_hpa - hour_ago_hpa,
        "pressure_change_3h_hpa": now_hpa - earlier_hpa,
        "pressure_change_24h_hpa": now_hpa - yesterday_hpa,
        # The part of the hour's range that its trend does not explain: a thunderstorm's pressure jump.
        "pressure_unrest_hpa": highest_hpa - lowest_hpa - np.abs(now_hpa - hour_ago_hpa),
        "log_rain_1h": np.log1p(_sum_and_count(hour, series.rain_mm)[0]),
        "log_rain_3h": np.log1p(_sum_and_count(three_hours, series.rain_mm)[0]),
        "mean_ms": mean_ms,
        "gust_3h_ms": three_hours.highest(gust_ms),
    }
    return np.column_stack([columns[name] for name in WEATHER])


def _background(series: Series, gust_ms: FloatArray, rows: IntArray) -> FloatArray:
    month = _past(series, series.clock[rows], BACKGROUND_S)
    gust_ms = np.minimum(gust_ms, _LARGEST_BACKGROUND_GUST_MS)
    columns = {
        "usual_gust_ms": _mean(month, gust_ms),
        "strong_gust_ms": _mean(month, gust_ms**6) ** (1 / 6),  # a mean that the strongest hours dominate
        "temperature_anomaly_c": series.temperature_c[rows] - _mean(month, series.temperature_c),
        "pressure_anomaly_hpa": series.pressure_hpa[rows] - _mean(month, series.pressure_hpa),
    }
    return np.column_stack([columns[name] for name in BACKGROUND])


def _past(series: Series, at: IntArray, span_s: int) -> Windows:
    return Windows.between(series.clock, at - span_s + 1, at)


def _lagged(series: Series, values: FloatArray, at: IntArray) -> FloatArray:
    """The values now, and 1, 3 and 24 hours before."""
    present = ~np.isnan(values)
    clock, known = series.clock[present], np.append(values[present], np.nan)
    wanted = at - HOUR_S * np.array([[0], [1], [3], [24]])
    around = Windows.between(clock, wanted - _LAG_TOLERANCE_S, np.minimum(wanted + _LAG_TOLERANCE_S, at))
    last_by_then = np.maximum(clock.searchsorted(wanted, "right") - 1, around.first)
    return known[np.where(around.stop > around.first, last_by_then, -1)]


def _sum_and_count(windows: Windows, values: FloatArray) -> tuple[FloatArray, IntArray]:
    """Summed in whole hundredths, so that the result does not depend on the rows outside the window."""
    present = ~np.isnan(values)
    running = np.zeros((2, len(values) + 1), np.int64)
    np.cumsum([np.where(present, np.rint(values * 100), 0).astype(np.int64), present], 1, out=running[:, 1:])
    hundredths, count = running[:, windows.stop] - running[:, windows.first]
    return np.where(count > 0, hundredths / 100, np.nan), count


def _mean(windows: Windows, values: FloatArray) -> FloatArray:
    total, count = _sum_and_count(windows, values)
    return total / np.maximum(count, 1)
