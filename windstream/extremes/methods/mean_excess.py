"""The generalised Pareto law from the mean-excess plot of Holmes and Moriarty (Vallis 2019, section 5.3)."""

import numpy as np
from numpy.typing import ArrayLike

from windstream.extremes.curve import Curve, FloatArray, bend, root
from windstream.extremes.estimate import TAILS, CannotFitError, Estimate, Interval, ranked, require_years
from windstream.extremes.estimator_options import EstimatorOptions
from windstream.extremes.pivot import least_squares
from windstream.extremes.thresholds import exceedances, rate_threshold, threshold_estimate

_LEVELS = np.linspace(0, 1, 8)  # evenly spaced, and as many as Holmes and Moriarty took
_LEAST_EXCEEDANCES = 10  # of the highest level (Holmes 2002)
_MOST_RESAMPLES = 1000  # each is fitted once a bisection
_BISECTIONS = 9


def gpd_mean_excess(storms: ArrayLike, years: float, threshold: float) -> Curve:
    """Like `gpd`, but estimated from the mean excess instead of by maximum likelihood."""
    require_years(years)
    excess = exceedances(ranked(storms), threshold) - threshold
    if excess[-_LEAST_EXCEEDANCES] == excess[0]:
        raise CannotFitError(f"no level above the threshold has {_LEAST_EXCEEDANCES} storms over it")
    intercept, slope = map(float, _mean_excess_line(excess))
    if intercept <= 0 or slope <= -0.5:
        raise CannotFitError("the mean excess gives no shape between -1 and 1")
    return Curve(threshold, intercept / (1 + slope), slope / (1 + slope)).shifted(np.log(len(excess) / years))


def estimate(gusts: FloatArray, years: float, options: EstimatorOptions) -> Estimate:
    threshold_ms = options.threshold_ms
    if threshold_ms is None:
        threshold_ms = rate_threshold(gusts, years, options.storms_per_year)
    values, threshold = gusts**options.power, threshold_ms**options.power
    curve = gpd_mean_excess(values, years, threshold)._replace(power=options.power)
    excess = exceedances(values, threshold) - threshold
    interval = _interval(excess, threshold, years, options)
    return threshold_estimate(curve, interval, threshold_ms, len(excess), years, options)


def _mean_excess_line(excess: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Intercept and slope of the mean excess over a level, against that level. Excesses are ascending."""
    highest = np.where(excess < excess[..., -_LEAST_EXCEEDANCES, None], excess, 0).max(axis=-1)
    overs = (np.maximum(excess - share * highest[..., None], 0) for share in _LEVELS)
    means = np.stack([over.sum(axis=-1) / np.count_nonzero(over, axis=-1) for over in overs], axis=-1)
    intercept, rise = least_squares(_LEVELS, means)
    return intercept, rise / highest


def _interval(excess: FloatArray, threshold: float, years: float, options: EstimatorOptions) -> Interval:
    """A pivotal bootstrap: for each random sample, the law under which it would give the observed line."""
    intercept, slope = _mean_excess_line(excess)
    random = np.random.default_rng(options.seed)
    resamples = min(options.resamples, _MOST_RESAMPLES)
    draws = np.sort(random.standard_exponential((resamples, len(excess))))
    shapes = np.zeros(resamples)
    for halving in range(1, _BISECTIONS + 1):
        shapes += np.sign(slope - _mean_excess_line(bend(draws, shapes[:, None]))[1]) / 2**halving
    scales = intercept / np.abs(_mean_excess_line(bend(draws, shapes[:, None]))[0])
    log_rates = np.log(random.gamma(len(excess), size=resamples) / years)

    def interval(variates: FloatArray) -> tuple[FloatArray, FloatArray]:
        levels = threshold + scales * bend(variates[:, None] + log_rates, shapes)
        lower, upper = root(np.quantile(levels, TAILS, axis=1), options.power)
        return lower, upper

    return interval
