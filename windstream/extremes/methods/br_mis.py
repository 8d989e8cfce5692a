"""BR-MIS, the method of independent storms as Vallis (2019, section 6.6) set it for short records."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from windstream.extremes.curve import FloatArray
from windstream.extremes.estimate import LEAST_STORMS, Estimate, ranked, require, require_years
from windstream.extremes.estimator_options import EstimatorOptions
from windstream.extremes.pivot import Line, estimate_from_storms, least_squares


def br_mis(storms: ArrayLike, years: float, lowest_variate: float | None = None) -> Line:
    """Fit Gumbel's location and scale, in the storms' unit, to the top independent storms of `years` years.

    Storms that plot below `lowest_variate` (by default Vallis equation 6.21) are ranked, but not fitted.
    """
    require_years(years)
    values = ranked(storms)
    positions = _positions(values.shape[-1], years)
    first = np.searchsorted(positions, _lowest_variate(years) if lowest_variate is None else lowest_variate)
    return least_squares(positions[first:], ranked(values[..., first:]))


def estimate(gusts: FloatArray, years: float, options: EstimatorOptions) -> Estimate:
    require(gusts, LEAST_STORMS, "independent storms")
    positions = _positions(len(gusts), years)
    unfitted = int(np.searchsorted(positions, _lowest_variate(years)))
    require(gusts[unfitted:], 3, "largest storms")
    return replace(estimate_from_storms(br_mis, gusts, years, options, positions), unfitted=unfitted)


def _positions(count: int, years: float) -> FloatArray:
    """Equation 6.20: Weibull's plotting position, raised to the number of storms a year."""
    return np.asarray(-np.log(-count / years * np.log(np.arange(1, count + 1) / (count + 1))))


def _lowest_variate(years: float) -> float:
    """Equation 6.21: -1 from ten years on, and lower for a shorter record, which needs more points."""
    return min(-1.0, (years - 14) / 4)
