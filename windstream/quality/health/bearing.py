"""A dragging bearing: the cups stall in light winds, so the mean wind falls while the gusts do not."""

import math

import numpy as np

from windstream.model.series import FloatArray, IntArray
from windstream.quality.health import levels
from windstream.quality.health.climate import Means
from windstream.quality.health.days import NO_MEAN, Days
from windstream.quality.health.levels import Months
from windstream.quality.health.periods import Fault, Period
from windstream.quality.health.reference import DailyGusts

_LIMIT = -math.log(0.8)  # of the mean that usually comes with such gusts
_LEAST_SCATTER = 0.05
_MOST_SCATTER = 0.15  # more than this comes from the bearing itself, not from the weather
_DEEPEST = math.log(0.3)  # a mean near zero is as faulty as this, and its logarithm is all noise
_LEAST_FALL = 0.9  # of the mean itself
_MOST_CALM = 0.7  # of the time. Even a sheltered site has its daytime breeze.
_CALM_SCATTER = 0.05


def calm_share(days: Days, day: IntArray) -> FloatArray:
    """The share of calm in each of these days' time with a mean wind; NaN if it has none."""
    chosen = days[np.searchsorted(days["day"], day)]
    minutes = (chosen["valid_s"] * (chosen["mean_cms"] != NO_MEAN)).sum(axis=1) / 60
    share: FloatArray = np.minimum(chosen["calm_minutes"] / np.where(minutes > 0, minutes, np.nan), 1)
    return share


def dragging_bearings(days: Days, gusts: DailyGusts) -> list[Period]:
    """The reference for the mean wind is the station's own gusts, which share its weather and its calibration."""
    means = Means.of(days)
    day, here, there = np.intersect1d(means.day, gusts.day, assume_unique=True, return_indices=True)
    if not len(day):
        return []
    months, mean_ms, top_ms, calm = (
        Months.of(day),
        means.day_ms[here],
        gusts.top_ms[there],
        calm_share(days, day),
    )
    level = np.log(np.maximum(months.average(mean_ms), 0.01) / months.average(top_ms, 0.1, 0.9))
    level = np.maximum(level, levels.middle(level[levels.best_months(level)]) + _DEEPEST)
    season = months.season(level)
    level -= np.nan_to_num(season)
    sound = levels.best_months(level)
    departure = level - levels.middle(level[sound])
    scatter = min(levels.scatter(level[sound], _LEAST_SCATTER), _MOST_SCATTER)
    fallen = (-departure - _LIMIT - levels.UNKNOWN_SEASON * np.isnan(season)) / scatter
    # A bearing that drags through the whole record has no better years to fall from.
    stalled = (months.average(calm) - _MOST_CALM) / _CALM_SCATTER
    runs = levels.lasting_runs(months.weight * np.fmax(fallen, stalled))

    usual_ms = top_ms * np.exp(levels.middle(level[sound]) + np.nan_to_num(season))[months.place]
    most_ms = _LEAST_FALL * levels.middle(months.average(mean_ms)[sound])
    periods = []
    for _, run in levels.days_of(runs, months, mean_ms / usual_ms - 1):
        mean, usual, share = (float(values[run.rows].mean()) for values in (mean_ms, usual_ms, calm))
        if mean > most_ms and share < _MOST_CALM:
            continue  # it is the gusts that rose
        count = run.stop - run.first
        reason = (
            f"over {count} days it is calm for {share:.0%} of the time, and the mean wind is {mean:.1f} m/s"
        )
        if mean < usual * math.exp(-_LIMIT / 2):
            reason += f" where such gusts usually come with {usual:.1f}"
        evidence = {"mean_ms": round(mean, 2), "usual_ms": round(usual, 2), "calm": round(share, 2)}
        periods.append(
            levels.period_of(Fault.DRAGGING_BEARING, days, day, run, reason, **evidence, valid_days=count)
        )
    return periods
