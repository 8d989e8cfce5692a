"""Straight lines, and their intervals by a pivotal bootstrap.

For any estimator that follows a shift and a stretch of the data, (estimated level - true level) / estimated
scale has the same distribution whatever the true line is. One simulation from the standard line therefore
gives an exact interval, which also allows for the estimator's bias.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from windstream.extremes.curve import Curve, FloatArray, root
from windstream.extremes.estimate import LEAST_MAXIMA, TAILS, Estimate, Interval, require
from windstream.extremes.estimator_options import EstimatorOptions

_VALUES_AT_ONCE = 500_000  # bounds the memory that a long record takes
_LONGEST_SIMULATED = 300  # annual maxima; beyond this the errors simply shrink with the root of their number


class Line(NamedTuple):
    """Gumbel's parameters: numbers for one sample, arrays for many."""

    location: FloatArray
    scale: FloatArray


Estimator = Callable[..., Line]  # takes samples along the last axis, then its own arguments


def least_squares(positions: FloatArray, values: FloatArray) -> Line:
    """Regress ranked values on their plotting positions."""
    offsets = positions - positions.mean()
    scale = weighted_sum(values, offsets) / (offsets @ offsets)
    return Line(values.mean(axis=-1) - scale * positions.mean(), scale)


def weighted_sum(values: FloatArray, weights: FloatArray) -> FloatArray:
    """Not `@`, whose threads cost more than they save at this size."""
    total: FloatArray = np.einsum("...i,i", values, weights)
    return total


def gringorten_positions(count: int) -> FloatArray:
    return np.asarray(-np.log(-np.log((np.arange(1, count + 1) - 0.44) / (count + 0.12))))


def estimate_from_maxima(
    estimator: Estimator, gusts: FloatArray, years: float, options: EstimatorOptions, *arguments: float
) -> Estimate:
    """Fit Gumbel's law to annual maxima. Where they stand for more or less than a year each, allow for it."""
    require(gusts, LEAST_MAXIMA, "annual maxima")
    count = len(gusts)
    shift = np.log(count / years)
    location, scale = estimator(gusts**options.power, *arguments)
    curve = Curve(float(location), float(scale), power=options.power)
    size = min(count, _LONGEST_SIMULATED)
    shrink = np.sqrt(size / count)

    def simulated() -> Line:
        locations, scales = _simulate(estimator, _maxima, size, arguments, options.resamples, options.seed)
        return Line(locations * shrink, scales**shrink)

    interval = _pivotal_interval(curve, simulated)
    return Estimate(
        curve.shifted(shift), lambda variates: interval(variates + shift), gringorten_positions(count) - shift
    )


def estimate_from_storms(
    estimator: Estimator, gusts: FloatArray, years: float, options: EstimatorOptions, positions: FloatArray
) -> Estimate:
    """Fit Gumbel's law to the largest storms of `years` years."""
    location, scale = estimator(gusts**options.power, years)
    curve = Curve(float(location), float(scale), power=options.power)

    def simulated() -> Line:
        locations, scales = _simulate(
            estimator, _storms, len(gusts), (years,), options.resamples, options.seed
        )
        return Line(locations + np.log(years), scales)

    return Estimate(curve, _pivotal_interval(curve, simulated), positions)


def _pivotal_interval(curve: Curve, simulate: Callable[[], Line]) -> Interval:
    """The simulation waits until limits are asked for, since a backtest needs only the curve."""

    def interval(variates: FloatArray) -> tuple[FloatArray, FloatArray]:
        simulated = simulate()
        pivots = np.quantile((variates[:, None] - simulated.location) / simulated.scale, TAILS, axis=1)
        lower, upper = root(curve.location + curve.scale * pivots, curve.power)
        return lower, upper

    return interval


@lru_cache(maxsize=128)  # a station's three storm types share one simulation
def _simulate(
    estimator: Estimator,
    draw: Callable[[np.random.Generator, int, int], FloatArray],
    size: int,
    arguments: tuple[float, ...],
    resamples: int,
    seed: int,
) -> Line:
    """The lines that an estimator finds in samples from the standard line."""
    random = np.random.default_rng(seed)
    step = max(1, _VALUES_AT_ONCE // size)
    batches = (draw(random, min(step, resamples - done), size) for done in range(0, resamples, step))
    return Line(*np.concatenate([estimator(batch, *arguments) for batch in batches], axis=1))


def _maxima(random: np.random.Generator, samples: int, size: int) -> FloatArray:
    return random.gumbel(size=(samples, size))


def _storms(random: np.random.Generator, samples: int, size: int) -> FloatArray:
    """The largest storms of one year, whose rates are the arrival times of a Poisson process."""
    rates = random.standard_exponential((samples, size)).cumsum(axis=1)
    return np.asarray(-np.log(rates))
