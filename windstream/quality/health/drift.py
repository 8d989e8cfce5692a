"""An anemometer that no longer measures strong winds as it did: a failing sensor, a wrong unit, a new obstacle.

The rules look at each month's windy days, without the windiest tenth. So whether a period is kept does not depend
on whether it happened to hold a storm.
"""

import math
from typing import NamedTuple

import numpy as np

from windstream.model.series import BoolArray, FloatArray
from windstream.quality.health import levels
from windstream.quality.health.bearing import calm_share
from windstream.quality.health.climate import Means
from windstream.quality.health.days import Days, month_of
from windstream.quality.health.good_years import are_good_years
from windstream.quality.health.levels import Months, Run, middle
from windstream.quality.health.periods import Fault, Period, covered
from windstream.quality.health.reference import DailyGusts

_WINDY_DAYS = (0.5, 0.9)  # quantiles of a month's daily top gusts

# The limits on the ratio to the sound level. A new mast or a growing tree can make smaller changes.
_LOW = -math.log(0.8)
_LOW_ALONE = -math.log(0.75)  # with no reference, as whole years can be still (Vallis 6.4)
_LOW_DRAGGING = -math.log(
    0.85
)  # the sensor is known to be faulty, so only the size of the loss is in question
_HIGH = math.log(1.25)
_LEAST_SCATTER = 0.05
_LEAST_SCATTER_ALONE = 0.1

_LEAST_SOUND_MONTHS = 6
# A step in a reanalysis's last months cannot be found yet. There it may explain a departure, but not add to one.
_UNSETTLED_MONTHS = 24

# A mostly calm anemometer has seized if even its windy days stay this far under the reference's, or with no
# reference, under a gentle breeze. This needs no sound years to compare with.
_MOSTLY_CALM = 0.5
_SEIZED_RATIO = 0.6
_SEIZED_MS = 4.0


class _Winds(NamedTuple):
    """A station's strong winds, month by month. All but the last two are logarithms, and NaN where unknown."""

    own: FloatArray  # less the season
    level: FloatArray  # the same, and less the reference's weather where there is a reference
    over_reference: FloatArray  # as measured
    seized_by: FloatArray  # how far a mostly calm month is under the least that a working anemometer shows
    compared: BoolArray
    season_known: BoolArray


def drifts(
    days: Days, gusts: DailyGusts, reference: DailyGusts, dragging: list[Period], modelled: DailyGusts
) -> list[Period]:
    """The periods in which the strong winds read low or high. `dragging` is the periods of a dragging bearing.

    `modelled` is a reanalysis, for the months that the neighbours' `reference` lacks.
    """
    if not len(gusts.day):
        return []
    months, reference_ms = Months.of(gusts.day), reference.on(gusts.day)
    winds = _monthly_winds(months, gusts.top_ms, reference_ms, calm_share(days, gusts.day))
    unsettled = np.zeros(len(months.month), np.bool_)
    if len(modelled.day):
        modelled_ms, by_neighbours = modelled.on(gusts.day), winds.compared
        unsettled = ~by_neighbours & (months.month > month_of(modelled.day[-1:]) - _UNSETTLED_MONTHS)
        winds = _with_reanalysis(winds, months, gusts.top_ms, modelled_ms)
        reference_ms = np.where((winds.compared & ~by_neighbours)[months.place], modelled_ms, reference_ms)
    drags = months.average(covered(gusts.day, dragging).astype(float)) > 0.5
    sound, good_years = _sound_months(months, winds, drags)
    departure, *witnesses = (
        values - middle(values[sound]) for values in (winds.level, winds.own, _mean_level(days, months))
    )
    within_own = np.clip(departure, np.minimum(witnesses[0], 0), np.maximum(witnesses[0], 0))
    departure = np.where(unsettled, within_own, departure)

    low = _excess(months, winds, -departure, np.where(drags, _LOW_DRAGGING, _low_limit(winds)))
    high = _excess(months, winds, np.where(good_years, 0, departure), _HIGH)
    seized = months.weight * winds.seized_by / _LEAST_SCATTER
    daily = _daily_departure(months, gusts.top_ms, reference_ms, departure)
    periods = []
    for fault, excess in ((Fault.READS_LOW, np.fmax(low, seized)), (Fault.READS_HIGH, high)):
        # A departure that the station's own gusts lack is the reference's. One that its means lack is a change
        # in how gusts are reported, as from hourly METAR to one-minute data.
        runs = [
            run
            for run in levels.lasting_runs(excess)
            if not any(_is_lacking(own[run.rows], departure[run.rows]) for own in witnesses)
            or (fault is Fault.READS_LOW and (winds.seized_by[run.rows] > 0).any())
        ]
        for run, of_days in levels.days_of(runs, months, daily):
            rows, has_seized = of_days.rows, bool((winds.seized_by[run.rows] > 0).any())
            compared = winds.compared[months.place[rows]]
            reason, evidence = _evidence(gusts.top_ms[rows], daily[rows], compared, has_seized)
            evidence |= _mean_winds(Means.of(days).on(gusts.day), months, rows, sound)
            periods.append(levels.period_of(fault, days, gusts.day, of_days, reason, **evidence))
    return periods


def _windy_level(months: Months, daily_ms: FloatArray) -> FloatArray:
    return np.log(months.average(daily_ms, *_WINDY_DAYS))


def _over(months: Months, top_ms: FloatArray, reference_ms: FloatArray) -> FloatArray:
    """Each month's level over the reference's, on the days that both have."""
    shared_ms = np.where(np.isnan(reference_ms), np.nan, top_ms)
    return _windy_level(months, shared_ms) - _windy_level(months, reference_ms)


def _monthly_winds(months: Months, top_ms: FloatArray, reference_ms: FloatArray, calm: FloatArray) -> _Winds:
    measured, over_reference = _windy_level(months, top_ms), _over(months, top_ms, reference_ms)
    compared = ~np.isnan(over_reference)
    own_season, relative_season = months.season(measured), months.season(over_reference)
    own, relative = measured - np.nan_to_num(own_season), over_reference - np.nan_to_num(relative_season)
    shortfall = np.where(compared, math.log(_SEIZED_RATIO) - over_reference, math.log(_SEIZED_MS) - measured)
    seized_by = np.where(months.average(calm) >= _MOSTLY_CALM, shortfall, np.minimum(shortfall, -_LOW))

    # A reference of few years must not stop a long record from being judged by its own seasons.
    compared &= ~np.isnan(relative_season) | np.isnan(own_season)
    # With no reference and no seasons, a monsoon could not be told from a fault.
    alone = np.where(np.isnan(own_season), np.nan, own)
    level = np.where(compared, relative + middle(own - relative), alone)
    return _Winds(own, level, over_reference, seized_by, compared, ~compared | ~np.isnan(relative_season))


def _with_reanalysis(winds: _Winds, months: Months, top_ms: FloatArray, modelled_ms: FloatArray) -> _Winds:
    """Remove the reanalysis's weather from the months that have no neighbours.

    A grid cell's speeds and seasons are not a mast's, so only changes from year to year are compared.
    """
    over = _over(months, top_ms, modelled_ms)
    relative = over - months.season(over)
    witnessed = ~winds.compared & ~np.isnan(relative)
    level = np.where(witnessed, relative + middle(winds.own - relative), winds.level)
    return winds._replace(level=level, compared=winds.compared | witnessed)


def _mean_level(days: Days, months: Months) -> FloatArray:
    """The logarithm of each month's mean wind, less the season."""
    level = np.log(np.maximum(months.average(Means.of(days).on(months.day)), 0.01))
    return level - np.nan_to_num(months.season(level))


def _low_limit(winds: _Winds) -> FloatArray:
    return np.where(winds.compared, _LOW, _LOW_ALONE)


def _excess(months: Months, winds: _Winds, departure: FloatArray, limit: FloatArray | float) -> FloatArray:
    """By how many standard deviations each month lies beyond the limit."""
    scatter = np.where(
        winds.compared,
        levels.scatter(winds.level[winds.compared], _LEAST_SCATTER),
        levels.scatter(winds.own, _LEAST_SCATTER_ALONE),
    )
    return months.weight * (departure - limit - levels.UNKNOWN_SEASON * ~winds.season_known) / scatter


def _sound_months(months: Months, winds: _Winds, drags: BoolArray) -> tuple[BoolArray, BoolArray]:
    """Mark the months that set the sound level, and those that look high only because the others read low."""
    level = np.where(winds.seized_by > 0, np.nan, winds.level)
    if np.count_nonzero(~np.isnan(level) & ~drags) >= _LEAST_SOUND_MONTHS:
        level[drags] = np.nan
    good_years = np.zeros(len(level), np.bool_)
    if np.count_nonzero(~np.isnan(level)) < _LEAST_SOUND_MONTHS:
        return good_years, good_years
    for run in levels.lasting_runs(_excess(months, winds, level - middle(level), _HIGH)):
        if are_good_years(winds.level, winds.over_reference, run):
            good_years[run.rows] = True
        else:
            level[run.rows] = np.nan
    best = levels.best_months(level)
    if middle(level[best]) - middle(level) > _LOW_DRAGGING and not good_years.any():
        # Most of the record would be blamed, so the best months must earn it as a high run does.
        first, last = np.flatnonzero(best)[[0, -1]].tolist()
        if not are_good_years(winds.level, winds.over_reference, Run(first, last + 1)):
            return ~np.isnan(level), good_years
    return best, good_years


def _is_lacking(own: FloatArray, departure: FloatArray) -> bool:
    return middle(own) * math.copysign(1, middle(departure)) < abs(middle(departure)) / 2


def _daily_departure(
    months: Months, top_ms: FloatArray, reference_ms: FloatArray, departure: FloatArray
) -> FloatArray:
    """Each day's top gust against what a sound anemometer would be expected to show, as a logarithm."""
    known = ~np.isnan(departure)
    if not known.any():
        return np.full(len(top_ms), np.nan)
    weather = np.log(reference_ms / months.average(reference_ms, 0.25, 0.75)[months.place])
    sound = _windy_level(months, top_ms) - departure
    sound += middle(
        np.log(months.average(top_ms, 0.25, 0.75)) - sound - departure
    )  # from windy days to any day
    expected = np.interp(months.month, months.month[known], sound[known])[months.place]
    daily: FloatArray = np.log(top_ms) - expected - np.nan_to_num(weather)
    return daily


def _evidence(
    top_ms: FloatArray, departure: FloatArray, compared: BoolArray, seized: bool
) -> tuple[str, dict[str, float]]:
    """The reason for a period and its figures, from the values of its days."""
    count, gust_ms, ratio = len(top_ms), middle(top_ms), math.exp(middle(departure))
    evidence = {"gust_ms": round(gust_ms, 1), "valid_days": count}
    seen = f"over {count} days the day's top gust is typically {gust_ms:.1f} m/s"
    if math.isnan(ratio) or (seized and ratio > math.exp(-_LOW)):
        return f"{seen}, and it is calm for most of the time", evidence
    usual_ms, share = gust_ms / ratio, float(compared.mean())
    basis = "given the winds of the region" if share >= 0.5 else "in those months"
    evidence |= {"ratio": round(ratio, 2), "usual_gust_ms": round(usual_ms, 1), "compared": round(share, 2)}
    return f"{seen}, {ratio:.2f} of the {usual_ms:.1f} that is usual {basis}", evidence


def _mean_winds(mean_ms: FloatArray, months: Months, rows: slice, sound: BoolArray) -> dict[str, float]:
    """A period's mean wind, and that of the sound months: of the same season, if any are."""
    of_season = sound & np.isin(months.month % 12, months.month[months.place[rows]] % 12)
    usual = (of_season if of_season.any() else sound)[months.place]
    samples = {"mean_ms": mean_ms[rows], "usual_ms": mean_ms[usual]}
    return {name: round(float(np.nanmean(ms)), 2) for name, ms in samples.items() if not np.isnan(ms).all()}
