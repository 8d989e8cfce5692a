"""Gust factors (top gust over mean wind) from a station's observations.

A METAR or SYNOP has a gust only when it is a large one, so its gust factors would make any ground look rough.
"""

import numpy as np
from numpy.typing import NDArray

from windstream.model.errors import WindstreamError
from windstream.model.observations import Kind
from windstream.model.series import FloatArray, IntArray, Series
from windstream.model.times import HOUR_S, MINUTE_S

LEAST_SPEED_MS = 5.0  # in lighter winds the gusts come from heat more than from the ground
SAMPLE = np.dtype(
    [("time", "i8"), ("direction_deg", "f8"), ("speed_ms", "f8"), ("gust_factor", "f8"), ("period_s", "i8")]
)
GustSamples = NDArray[np.void]  # of SAMPLE

_MEAN_S = 10 * MINUTE_S
# A period in which the wind turns or changes more than this holds a front or a storm.
_STEADY_DEG = 30
_STEADY_SHARE = 0.3


def gust_samples(series: Series, least_speed_ms: float = LEAST_SPEED_MS) -> GustSamples:
    """The gust factor of each period of steady, strong wind in one station's usable series, in time order.

    The fields are time (Unix seconds), direction_deg, speed_ms, gust_factor and period_s.
    """
    if len(series.stations) > 1:
        raise WindstreamError("gust factors are found for one station at a time")
    found = np.concatenate([_between_reports(series), _of_minutes(series)])
    kept = found[(found["speed_ms"] >= least_speed_ms) & (found["gust_factor"] > 1)]
    return np.sort(kept, order="time")


def _between_reports(series: Series) -> GustSamples:
    """The gust covers the time since the last report, and the means at its two ends estimate that time's mean."""
    rows = np.flatnonzero(series.kind == int(Kind.HOURLY))
    gaps_s = np.diff(series.time[rows])
    usual_s = int(np.median(gaps_s)) if len(gaps_s) else 0
    if not _MEAN_S <= usual_s <= HOUR_S:
        return np.empty(0, SAMPLE)
    pairs = np.stack([rows[:-1], rows[1:]], axis=1)[gaps_s == usual_s]
    speeds_ms = series.speed_ms[pairs]
    mean_ms = speeds_ms[:, 1] if usual_s == _MEAN_S else speeds_ms.mean(axis=1)
    return _steady(series, pairs, mean_ms, series.gust_ms[pairs[:, 1]], usual_s)


def _of_minutes(series: Series) -> GustSamples:
    """Ten whole minutes make a period. The 2-minute means of every second row cover it without overlap."""
    rows = np.flatnonzero(series.kind == int(Kind.MINUTE))
    _, firsts, counts = np.unique((series.time[rows] - 1) // _MEAN_S, return_index=True, return_counts=True)
    blocks = rows[firsts[counts == 10, None] + np.arange(10)]
    tiles = blocks[:, 1::2]
    mean_ms = series.speed_ms[tiles].mean(axis=1)
    return _steady(series, tiles, mean_ms, series.gust_ms[blocks].max(axis=1), _MEAN_S)


def _steady(
    series: Series, means: IntArray, mean_ms: FloatArray, gust_ms: FloatArray, period_s: int
) -> GustSamples:
    """`means` has a line for each period, of the rows whose mean winds describe it."""
    angles = np.radians(series.direction_deg[means])
    direction_deg = (
        np.degrees(np.arctan2(np.sin(angles).sum(axis=1), np.cos(angles).sum(axis=1))).round(6) % 360
    )
    turns_deg = (series.direction_deg[means] - direction_deg[:, None] + 180) % 360 - 180
    steady = (np.ptp(turns_deg, axis=1) <= _STEADY_DEG) & (
        np.ptp(series.speed_ms[means], axis=1) < _STEADY_SHARE * mean_ms
    )
    samples = np.empty(steady.sum(), SAMPLE)
    samples["time"], samples["period_s"] = series.time[means[steady, -1]], period_s
    samples["direction_deg"], samples["speed_ms"] = direction_deg[steady], mean_ms[steady]
    samples["gust_factor"] = gust_ms[steady] / mean_ms[steady]
    return samples
