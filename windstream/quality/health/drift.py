"""An anemometer whose mean wind has left the station's climate: a dying bearing, a wrong unit, a moved mast."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from windstream.model.series import FloatArray, IntArray
from windstream.quality.health.climate import LEAST_DAYS, Means
from windstream.quality.health.days import Days, date_of
from windstream.quality.health.periods import Fault, Period, chains, covered

LIMITS = {Fault.READS_LOW: 0.75, Fault.READS_HIGH: 1.25}  # of the usual mean (Vallis 6.4)

# Weather alone can halve or double one month's mean, and its effect shrinks with the square root of the time. So a
# stormy winter is kept: three months must be 1.6 times the usual, and LIMITS apply from 8 to 13 months.
_WEATHER_LOG_RATIO = 0.8
_WEATHER_SPREADS = 4  # or this many standard deviations of the station's own months, if that is more
_MAD_TO_DEVIATION = 1.4826
_MONTH_DAYS = 30
_LEAST_DAYS = 20
_BRIDGED_MONTHS = 2  # a worn bearing still turns well in a windy month
_RECOVERY_DAYS = 14
_ROUNDS = 3


def drifts(days: Days) -> list[Period]:
    """Find the periods, take them out of the climate, and look again, as Vallis did by eye."""
    means = Means.of(days)
    free = trusted = means.turning_freely()
    periods: list[Period] = []
    for _ in range(_ROUNDS if free.any() else 0):
        usual_ms = means.usual_ms(trusted)
        # A month that was bad in every year keeps the climate that found it so.
        usual_ms = np.where(np.isnan(usual_ms), means.usual_ms(free), usual_ms) if periods else usual_ms
        found = list(_departures(means, usual_ms))
        if found == periods:
            break
        periods = found
        trusted = free & (np.bincount(means.place, covered(means.day, periods)) == 0)
    return periods


def _departures(means: Means, usual_ms: FloatArray) -> Iterator[Period]:
    judged = np.flatnonzero(~np.isnan(usual_ms) & (means.month_weight >= LEAST_DAYS))
    if len(judged) < 2:
        return
    ratio = means.month_ms[judged] / usual_ms[judged]
    # Estimated from month-to-month differences, so that a long fault does not inflate it.
    spread = _MAD_TO_DEVIATION * float(np.median(np.abs(np.diff(ratio)))) / math.sqrt(2)
    weather = max(_WEATHER_LOG_RATIO, _WEATHER_SPREADS * spread)
    for fault, limit in LIMITS.items():
        beyond = np.flatnonzero(ratio < limit if limit < 1 else ratio > limit)
        period_of = partial(_period, fault, means, usual_ms[means.place], weather)
        for chain in chains(beyond, _BRIDGED_MONTHS + 1):
            if period := period_of(judged[chain]):
                yield period
            elif len(parts := chains(chain, 1)) > 1:
                # Quiet months nearby must not dilute a short, deep fault.
                yield from filter(None, (period_of(judged[part]) for part in parts))


def _period(
    fault: Fault, means: Means, usual_ms: FloatArray, weather: float, months: IntArray
) -> Period | None:
    """The period that these months show, if weather cannot explain them."""
    weight = means.weight * ~np.isnan(usual_ms)
    seen, expected = weight * means.day_ms, weight * np.nan_to_num(usual_ms)
    first, stop = np.searchsorted(means.place, (months[0], months[-1] + 1)).tolist()
    valid_days, ratio = weight[first:stop].sum(), seen[first:stop].sum() / expected[first:stop].sum()
    needed = max(abs(math.log(LIMITS[fault])), weather / math.sqrt(valid_days / _MONTH_DAYS))
    sign = -1 if fault is Fault.READS_LOW else 1
    if valid_days < _LEAST_DAYS or sign * math.log(max(ratio, 1e-3)) < needed:
        return None

    first, stop = _sharpened(sign * (seen - (1 + ratio) / 2 * expected), first, stop)
    running = bool(means.weight[stop:].sum() < _RECOVERY_DAYS)
    stop = len(weight) if running else stop
    valid_days, run, usual_run = (float(values[first:stop].sum()) for values in (weight, seen, expected))
    evidence = {
        "ratio": round(run / usual_run, 2),
        "mean_ms": round(run / valid_days, 2),
        "usual_ms": round(usual_run / valid_days, 2),
        "valid_days": round(valid_days),
    }
    reason = (
        f"over {valid_days:.0f} valid days the mean wind is {evidence['mean_ms']:.1f} m/s, "
        f"{evidence['ratio']:.2f} of the {evidence['usual_ms']:.1f} that is usual in those months"
    )
    return Period(fault, date_of(means.day[first]), date_of(means.day[stop - 1]), running, reason, evidence)


def _sharpened(fault_score: FloatArray, first: int, stop: int) -> tuple[int, int]:
    """Move each end by up to a month, to take in the days that look more like the period than like the climate."""
    total = np.concatenate([[0], np.cumsum(fault_score)])
    middle = (first + stop) // 2
    starts = np.arange(max(first - _MONTH_DAYS, 0), min(first + _MONTH_DAYS, middle) + 1)[::-1]
    stops = np.arange(max(stop - _MONTH_DAYS, middle + 1), min(stop + _MONTH_DAYS, len(fault_score)) + 1)
    return int(starts[total[starts].argmin()]), int(stops[total[stops].argmax()])
