"""Harris's weighted least squares (Vallis 2019, section 5.2.2), for annual maxima and for storms.

Each value plots at the mean reduced variate of its rank, and is weighted by the inverse of its variance.
"""

import numpy as np
from numpy.typing import ArrayLike

from windstream.extremes.curve import FloatArray
from windstream.extremes.estimate import LEAST_STORMS, Estimate, ranked, require, require_years
from windstream.extremes.estimator_options import EstimatorOptions
from windstream.extremes.order_statistics import gumbel_order_moments
from windstream.extremes.pivot import Line, estimate_from_storms, weighted_sum


def gumbel_harris(maxima: ArrayLike) -> Line:
    """Fit Gumbel's law to annual maxima, in their unit, by Harris's weighted least squares."""
    values = ranked(maxima)
    means, covariances = gumbel_order_moments(values.shape[-1])
    return _regress(values, means, np.diag(covariances))


def harris_storms(storms: ArrayLike, years: float) -> Line:
    """Like `gumbel_harris`, for the top storms of `years` years. It assumes infinitely many weaker storms."""
    require_years(years)
    values = ranked(storms)
    return _regress(values, *_storm_moments(values.shape[-1], years))


def estimate_storms(gusts: FloatArray, years: float, options: EstimatorOptions) -> Estimate:
    require(gusts, LEAST_STORMS, "independent storms")
    positions, _ = _storm_moments(len(gusts), years)
    return estimate_from_storms(harris_storms, gusts, years, options, positions)


def _storm_moments(count: int, years: float) -> tuple[FloatArray, FloatArray]:
    """The top storm is a Gumbel value, and the k-th lies an exponential gap of mean 1/k above the next."""
    gaps = np.concatenate([[0], 1 / np.arange(1, count)])
    means = np.log(years) + np.euler_gamma - gaps.cumsum()
    variances = np.pi**2 / 6 - (gaps**2).cumsum()
    return means[::-1], variances[::-1]


def _regress(values: FloatArray, means: FloatArray, variances: FloatArray) -> Line:
    """Variate on value, since the value is measured and its variate is the uncertain one."""
    weights = 1 / variances / np.sum(1 / variances)
    centre = weighted_sum(values, weights)
    offsets = values - centre[..., None]
    scale = weighted_sum(offsets**2, weights) / weighted_sum(offsets, weights * means)
    return Line(centre - scale * (weights @ means), scale)
