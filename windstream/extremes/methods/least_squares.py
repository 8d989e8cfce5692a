"""Gumbel's classic method (Vallis 2019, equation 5.18). It overstates the levels of a short record."""

import numpy as np
from numpy.typing import ArrayLike

from windstream.extremes.estimate import ranked
from windstream.extremes.pivot import Line, least_squares


def gumbel_least_squares(maxima: ArrayLike) -> Line:
    """Fit Gumbel's law to annual maxima, in their unit, by least squares on Weibull's positions `m / (n + 1)`."""
    values = ranked(maxima)
    count = values.shape[-1]
    return least_squares(-np.log(-np.log(np.arange(1, count + 1) / (count + 1))), values)
