"""Gringorten's nearly unbiased form of Gumbel's method (Vallis 2019, equation 5.19)."""

from numpy.typing import ArrayLike

from windstream.extremes.estimate import ranked
from windstream.extremes.pivot import Line, gringorten_positions, least_squares


def gumbel_gringorten(maxima: ArrayLike) -> Line:
    """Fit Gumbel's law to annual maxima, in their unit, by least squares on `(m - 0.44) / (n + 0.12)`."""
    values = ranked(maxima)
    return least_squares(gringorten_positions(values.shape[-1]), values)
