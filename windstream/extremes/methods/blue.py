"""Lieblein's best linear unbiased estimator (Vallis 2019, equations 5.20 and 5.21)."""

import numpy as np
from numpy.typing import ArrayLike

from windstream.extremes.curve import FloatArray
from windstream.extremes.estimate import ranked
from windstream.extremes.order_statistics import gumbel_order_moments
from windstream.extremes.pivot import Line, weighted_sum


def gumbel_blue(maxima: ArrayLike) -> Line:
    """Fit Gumbel's law to annual maxima, in their unit, by the best linear unbiased estimator (BLUE)."""
    values = ranked(maxima)
    return Line(*(weighted_sum(values, weights) for weights in blue_weights(values.shape[-1])))


def blue_weights(count: int) -> FloatArray:
    """The weights of `gumbel_blue` for `count` maxima: for the location, then the scale, smallest rank first."""
    means, covariances = gumbel_order_moments(count)
    design = np.column_stack([np.ones(count), means])
    whitened = np.linalg.solve(covariances, design).T
    return np.asarray(np.linalg.solve(whitened @ design, whitened), dtype=float)
