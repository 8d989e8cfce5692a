"""Gumbel's law by L-moments, which equal probability-weighted moments."""

import numpy as np
from numpy.typing import ArrayLike

from windstream.extremes.estimate import ranked
from windstream.extremes.pivot import Line, weighted_sum


def gumbel_l_moments(maxima: ArrayLike) -> Line:
    """Fit Gumbel's law to annual maxima, in their unit, by matching the first two L-moments."""
    values = ranked(maxima)
    count = values.shape[-1]
    scale = weighted_sum(values, np.linspace(-1, 1, count) / count) / np.log(2)
    return Line(values.mean(axis=-1) - np.euler_gamma * scale, scale)
