"""Gumbel's law by the optimal bias-robust estimator, and its outlier test (Gatey 2011, 4.2, 4.3 and B.3).

It is maximum likelihood with a bound on the pull that any one value can have. Gumbel's law only shifts and
stretches, so the constants of Gatey's step 3 are found once, for the standard law.
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from windstream.extremes.curve import FloatArray
from windstream.extremes.estimate import CannotFitError, Estimate, ranked
from windstream.extremes.estimator_options import LOWEST_ROBUSTNESS_BOUND, EstimatorOptions
from windstream.extremes.methods.l_moments import gumbel_l_moments
from windstream.extremes.pivot import Line, estimate_from_maxima
from windstream.model.errors import WindstreamError

_OUTLIER_LEVEL = 0.05  # Gatey 4.3
_OUTLIER_SIMULATIONS = 1000
_MOST_STEPS = 500
_TOLERANCE = 1e-7
_LARGEST_STEP = 0.5  # in scales
_LOWEST_VARIATE = -50  # below it exp(-variate) heads for overflow, and the bounded score no longer changes


class Outlier(NamedTuple):
    value: float
    weight: float  # 1 is full weight
    p_value: float  # the chance of so low a weight at this rank


class _Standardiser(NamedTuple):
    bound: float
    centre: FloatArray  # Gatey's a
    metric: FloatArray  # the inverse of his M2

    def weigh(self, variates: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The centred scores of location and scale, along a new first axis, and their weights (B.28)."""
        variates = np.maximum(variates, _LOWEST_VARIATE)
        pull = -np.expm1(-variates)
        first, second = scores = np.array([pull - self.centre[0], variates * pull - 1 - self.centre[1]])
        (a, b), (_, c) = self.metric
        length = np.sqrt(a * first**2 + 2 * b * first * second + c * second**2)
        return scores, self.bound / np.maximum(length, self.bound)


def gumbel_obre(maxima: ArrayLike, bound: float = 4) -> Line:
    """Fit Gumbel's law robustly, in the maxima's unit. A low `bound` resists outliers; a high one nears the MLE."""
    values = ranked(maxima)
    line, settled = _solve(values.reshape(-1, values.shape[-1]), bound)
    if values.ndim == 1 and not settled:
        raise CannotFitError("the robust estimate does not settle: too many of the maxima are equal")
    return Line(*(parameter.reshape(values.shape[:-1])[()] for parameter in line))


def obre_outliers(maxima: ArrayLike, bound: float = 4, seed: int = 0) -> list[Outlier]:
    """The maxima that `gumbel_obre` weights lower than 95% of simulated Gumbel values of the same rank."""
    values = ranked(maxima)
    weights = _weights(values, bound)
    p_values = ((_simulated_weights(len(values), bound, seed) <= weights).sum(axis=0) + 1) / (
        _OUTLIER_SIMULATIONS + 1
    )
    return [
        Outlier(*row) for row in np.array([values, weights, p_values]).T.tolist() if row[2] < _OUTLIER_LEVEL
    ]


def estimate(gusts: FloatArray, years: float, options: EstimatorOptions) -> Estimate:
    fitted = estimate_from_maxima(gumbel_obre, gusts, years, options, options.robustness_bound)
    outliers = obre_outliers(gusts**options.power, options.robustness_bound, options.seed)
    notes = tuple(
        f"{value ** (1 / options.power):.1f} m/s is an outlier (weight {weight:.2f}, p = {p_value:.3f}): "
        "an error, another kind of storm, or a rare one."
        for value, weight, p_value in reversed(outliers)
    )
    return replace(fitted, details={"outliers": len(outliers)}, notes=notes)


def _solve(samples: FloatArray, bound: float) -> tuple[Line, bool]:
    """Gatey's steps 5 and 6, for each row until it settles."""
    standardiser, step_matrix = _standard_constants(bound)
    location, scale = gumbel_l_moments(samples)
    smallest_scale = scale * _TOLERANCE
    moving = np.arange(len(samples))
    for _ in range(_MOST_STEPS):
        scores, weights = standardiser.weigh((samples[moving] - location[moving, None]) / scale[moving, None])
        step = np.clip(step_matrix @ (scores * weights).mean(axis=-1), -_LARGEST_STEP, _LARGEST_STEP)
        location[moving] += scale[moving] * step[0]
        scale[moving] = np.maximum(scale[moving] * np.exp(step[1]), smallest_scale[moving])
        moving = moving[np.abs(step).max(axis=0) > _TOLERANCE]
        if not len(moving):
            break
    return Line(location, scale), not len(moving)


@lru_cache(maxsize=16)
def _standard_constants(bound: float) -> tuple[_Standardiser, FloatArray]:
    """Solve B.25 and B.26 by quadrature. Also give the inverse of M1, which turns scores into a step."""
    if not LOWEST_ROBUSTNESS_BOUND <= bound < np.inf:
        raise WindstreamError(
            f"the robustness bound must be a number from {LOWEST_ROBUSTNESS_BOUND} up, not {bound!r}"
        )
    variates = np.linspace(-4, 30, 3401)
    mass = np.exp(-variates - np.exp(-variates))
    mass /= mass.sum()
    standardiser = _Standardiser(bound, np.zeros(2), np.eye(2))
    for _ in range(_MOST_STEPS):
        scores, weights = standardiser.weigh(variates)
        drift = scores @ (weights * mass) / (weights @ mass)
        metric = np.linalg.inv(scores * weights**2 * mass @ scores.T).astype(float)
        if np.allclose(metric, standardiser.metric, rtol=1e-10) and np.allclose(drift, 0):
            break
        standardiser = _Standardiser(bound, standardiser.centre + drift, metric)
    return standardiser, np.linalg.inv(scores * weights * mass @ scores.T).astype(float)


def _weights(values: FloatArray, bound: float) -> FloatArray:
    location, scale = gumbel_obre(values, bound)
    standardiser, _ = _standard_constants(bound)
    return standardiser.weigh((values - location[..., None]) / scale[..., None])[1]


@lru_cache(maxsize=8)
def _simulated_weights(count: int, bound: float, seed: int) -> FloatArray:
    return _weights(np.sort(np.random.default_rng(seed).gumbel(size=(_OUTLIER_SIMULATIONS, count))), bound)
