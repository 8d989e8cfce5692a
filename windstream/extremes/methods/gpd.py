"""The generalised Pareto law for peaks over a threshold, by maximum likelihood (Sanabria and Cechet 2007)."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from windstream.extremes.curve import Curve, FloatArray
from windstream.extremes.estimate import LEAST_STORMS, CannotFitError, Estimate, ranked, require_years
from windstream.extremes.estimator_options import EstimatorOptions
from windstream.extremes.profile import Law, Likelihood
from windstream.extremes.thresholds import exceedances, rate_threshold, threshold_estimate

# Sanabria and Cechet, Appendix C
_STEP_MS = 0.25
_HIGHEST_SHAPE = -0.01
_LARGEST_RISE = 0.12  # from the 1,000-year to the 10,000-year gust, as a share of the latter
_MARGIN = 1.15
_MOST_THRESHOLDS = 400  # ours: 100 m/s of steps, so that values that are no wind cannot stall the search


def gpd(storms: ArrayLike, years: float, threshold: float) -> Curve:
    """Fit the GPD to the independent storms of `years` years that exceed `threshold`, in the storms' unit.

    The curve's scale is that at the one-year gust. At the threshold it is `scale + shape * (threshold - location)`.
    """
    require_years(years)
    return _likelihood(ranked(storms), years, threshold).curve()


def sanabria_threshold(storms_ms: ArrayLike, years: float) -> float | None:
    """Choose a threshold for `gpd` in m/s, no lower than the weakest storm (Sanabria and Cechet, Appendix C).

    Of those that give a bounded curve, it is the one whose levels are nearest 15% above their mean, or else None.
    """
    require_years(years)
    gusts = ranked(storms_ms)
    if len(gusts) <= LEAST_STORMS:
        return None
    thresholds = np.ceil(gusts[-1] / 2) + _STEP_MS * np.arange(_MOST_THRESHOLDS)
    levels = {}
    for threshold in thresholds[(thresholds >= gusts[0]) & (thresholds < gusts[-LEAST_STORMS - 1])].tolist():
        with suppress(CannotFitError):  # rules 4 and 7
            curve = _likelihood(gusts, years, threshold).curve()
            rare, rarer = curve.gust(np.log([1000, 10_000]))
            if curve.shape < _HIGHEST_SHAPE and rarer - rare <= _LARGEST_RISE * rarer:
                levels[threshold] = rare, rarer
    if not levels:
        return None
    table = np.array(list(levels.values()))
    nearest = np.abs(table - _MARGIN * table.mean(axis=0)).argmin(axis=0)
    return float(list(levels)[nearest.max()])  # where the two return periods disagree, the higher threshold


def estimate(gusts: FloatArray, years: float, options: EstimatorOptions) -> Estimate:
    threshold_ms, notes = _threshold(gusts, years, options)
    likelihood = _likelihood(gusts**options.power, years, threshold_ms**options.power)
    fitted = threshold_estimate(
        likelihood.curve(options.power),
        likelihood.interval(options.power),
        threshold_ms,
        int(np.sum(gusts > threshold_ms)),
        years,
        options,
    )
    return replace(fitted, notes=notes + likelihood.notes() + fitted.notes)


def _threshold(gusts: FloatArray, years: float, options: EstimatorOptions) -> tuple[float, tuple[str, ...]]:
    if options.threshold_ms is not None:
        return options.threshold_ms, ()
    by_rate = rate_threshold(gusts, years, options.storms_per_year)
    if options.threshold_rule == "rate":
        return by_rate, ()
    if (chosen := sanabria_threshold(gusts, years)) is not None:
        return chosen, ()
    return by_rate, ("No threshold meets Sanabria's rules, so the rate of storms sets it.",)


def _likelihood(values: FloatArray, years: float, threshold: float) -> Likelihood:
    exponential = Law(
        best_scale=lambda straight: straight.mean(axis=-1),
        log_exposure=lambda _, scale: np.full_like(scale, np.log(years)),
    )
    return Likelihood(exponential, exceedances(values, threshold), threshold)
