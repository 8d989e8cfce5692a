"""What the methods that fit peaks over a threshold share."""

import numpy as np
from numpy.typing import ArrayLike

from windstream.extremes.curve import Curve, FloatArray
from windstream.extremes.estimate import (
    LEAST_STORMS,
    CannotFitError,
    Estimate,
    Interval,
    require,
    storm_count,
)
from windstream.extremes.estimator_options import EstimatorOptions


def rate_threshold(gusts: FloatArray, years: float, storms_per_year: float) -> float:
    """The threshold that leaves about `storms_per_year` of the ascending gusts above it.

    It lies halfway between two recorded speeds, since a gust of 30 kt stands for all from 29.5 kt up.
    """
    require(gusts, LEAST_STORMS, "independent storms")
    speeds = np.unique(gusts)
    lowest_kept = gusts[-min(storm_count(years, storms_per_year), len(gusts))]
    place = max(1, int(np.searchsorted(speeds, lowest_kept)))
    return float(speeds[place - 1 : place + 1].mean())


def exceedances(gusts: ArrayLike, threshold: float) -> FloatArray:
    """The gusts above the threshold, in the order given."""
    gusts = np.asarray(gusts, dtype=float)
    if not np.isfinite(threshold):
        raise CannotFitError(f"{threshold} is no threshold")
    above: FloatArray = gusts[gusts > threshold]
    require(above, LEAST_STORMS, "storms over the threshold")
    return above


def threshold_estimate(
    curve: Curve, interval: Interval, threshold_ms: float, count: int, years: float, options: EstimatorOptions
) -> Estimate:
    """Add the threshold, its rate and the plotting positions of the `count` storms above it."""
    notes: tuple[str, ...] = ()
    if options.return_periods[0] * count < years:
        notes = (
            f"Levels under {years / count:.1f} years lie below the threshold, where nothing was fitted.",
        )
    positions = np.log(years / count * (count + 0.12) / (np.arange(count, 0, -1) - 0.44))  # Gringorten's
    details = {"threshold_ms": threshold_ms, "storms_per_year": count / years}
    return Estimate(curve, interval, positions, details=details, notes=notes)
