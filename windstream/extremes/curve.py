"""The one curve that every method ends in: gust against reduced variate.

The reduced variate of a gust is minus the logarithm of how many times a year it is exceeded. Gumbel's law
is a straight line in it, and the GEV and the generalised Pareto law are the same line with a bend.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]


class Curve(NamedTuple):
    """A fitted distribution: `gust ** power = location + scale * (exp(shape * variate) - 1) / shape`.

    The reduced variate of a gust is minus the logarithm of the number of times a year that it is exceeded.
    """

    location: float  # exceeded once a year on average
    scale: float
    shape: float = 0.0  # negative has an upper bound, as in Coles and R's evd; SciPy's GEV has the other sign
    power: float = 1.0

    def gust(self, variate: ArrayLike) -> FloatArray:
        return root(self.location + self.scale * bend(variate, self.shape), self.power)

    def variate(self, gust: ArrayLike) -> FloatArray:
        """The inverse of `gust`: infinite beyond the curve's bounds."""
        excess = (np.asarray(gust, dtype=float) ** self.power - self.location) / self.scale
        if self.shape == 0:
            return np.asarray(excess)
        with np.errstate(divide="ignore"):
            return np.asarray(np.log1p(np.maximum(self.shape * excess, -1)) / self.shape)

    def shifted(self, variate: float) -> "Curve":
        """The same law in a unit of time that is exp(variate) times as long."""
        return self._replace(
            location=float(self.location + self.scale * bend(variate, self.shape)),
            scale=float(self.scale * np.exp(self.shape * variate)),
        )


def bend(variate: ArrayLike, shape: ArrayLike) -> FloatArray:
    """(exp(shape * variate) - 1) / shape, which is the variate itself where the shape is zero."""
    variate, shape = np.asarray(variate, dtype=float), np.asarray(shape, dtype=float)
    return np.where(shape == 0, variate, np.expm1(shape * variate) / np.where(shape == 0, 1, shape))


def root(value: ArrayLike, power: float) -> FloatArray:
    """Undo preconditioning. A line can dip below zero; a speed cannot."""
    return np.asarray(np.maximum(value, 0) ** (1 / power))


def variate_of(return_period: ArrayLike, *, annual: bool) -> FloatArray:
    """A return period is one over the yearly chance if `annual`, or else the mean time between storms."""
    years = np.asarray(return_period, dtype=float)
    return np.asarray(-np.log(-np.log1p(-1 / years)) if annual else np.log(years))


def return_period_of(variate: ArrayLike, *, annual: bool) -> FloatArray:
    with np.errstate(divide="ignore", over="ignore"):
        rate = np.exp(-np.asarray(variate, dtype=float))
        return np.asarray(-1 / np.expm1(-rate) if annual else 1 / rate)
