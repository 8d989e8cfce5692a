"""Gumbel's law by the method of moments (Natalini 2013, equations 12 and 13)."""

import numpy as np
from numpy.typing import ArrayLike

from windstream.extremes.estimate import ranked
from windstream.extremes.pivot import Line


def gumbel_moments(maxima: ArrayLike, ddof: int = 0) -> Line:
    """Fit Gumbel's law to annual maxima, in their unit, by moments. `ddof=1` uses the sample variance."""
    values = ranked(maxima)
    scale = values.std(axis=-1, ddof=ddof) * np.sqrt(6) / np.pi
    return Line(values.mean(axis=-1) - np.euler_gamma * scale, scale)
