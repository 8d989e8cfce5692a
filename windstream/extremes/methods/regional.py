"""The regional method: a line through the station's own storms, with a scale partly borrowed from its neighbours."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from windstream.extremes.curve import Curve, FloatArray, root
from windstream.extremes.donors import HEIGHT_LIMIT_M, RADIUS_KM, Donors, DonorWeight, TopStorms, relevance
from windstream.extremes.estimate import TAILS, CannotFitError, Estimate, require
from windstream.extremes.estimator_options import EstimatorOptions
from windstream.extremes.methods import br_mis
from windstream.extremes.shrinkage import Excesses, shrink

# Fewer than BR-MIS's 20: in a short record the 20th storm of a type is no extreme, and makes the line too steep.
_LEAST_STORMS = 15
_NO_DONORS = (
    f"No station within {RADIUS_KM:g} km, and {HEIGHT_LIMIT_M:g} m of height, has enough storms to borrow from, "
    "so this is BR-MIS on the station's own."
)


def estimate_alone(gusts: FloatArray, years: float, options: EstimatorOptions) -> Estimate:
    note = "The regional method needs neighbouring stations, and these values have none, so this is BR-MIS."
    return replace(br_mis.estimate(gusts, years, options), notes=(note,))


def estimate(own: TopStorms, neighbours: Donors, options: EstimatorOptions, same_storm_s: float) -> Estimate:
    """The weakest fitted storm fixes the line's height, and the shrunk mean excess over that storm its slope."""
    donors = {}
    for neighbour, storms in neighbours.items():
        with suppress(CannotFitError):
            donors[neighbour] = _excesses(storms, options)
    if not donors:
        return replace(br_mis.estimate(own.gusts_ms, own.years, options), notes=(_NO_DONORS,))
    excesses = _excesses(own, options)
    posterior = shrink(excesses, list(donors.values()), np.array([*map(relevance, donors)]), same_storm_s)
    count = len(excesses.values) + 1
    threshold = float(own.gusts_ms[-count] ** options.power)
    # The mean reduced variate of each rank: the k-th storm lies an exponential gap of mean 1/k above the next.
    gaps = np.concatenate([[0], 1 / np.arange(1, count)])
    positions = (np.log(own.years) + np.euler_gamma - gaps.cumsum())[::-1]
    scale = float(np.exp(posterior.mean))

    def interval(variates: FloatArray) -> tuple[FloatArray, FloatArray]:
        random = np.random.default_rng(options.seed)
        log_rates = np.log(random.gamma(count, size=options.resamples) / own.years)  # above the threshold
        scales = np.exp(posterior.draw(random, options.resamples))
        levels = threshold + scales * (variates[:, None] + log_rates)
        lower, upper = root(np.quantile(levels, TAILS, axis=1), options.power)
        return lower, upper

    return Estimate(
        Curve(threshold - scale * float(positions[0]), scale, power=options.power),
        interval,
        positions,
        details={"own_scale": float(excesses.values.mean()), "regional_spread": posterior.spread},
        donors=tuple(
            DonorWeight(neighbour.station, neighbour.distance_km, weight)
            for neighbour, weight in zip(donors, posterior.weights.tolist(), strict=True)
        ),
        equivalent_years=max(own.years, 1 / posterior.variance / options.storms_per_year),
    )


def _excesses(storms: TopStorms, options: EstimatorOptions) -> Excesses:
    count = max(_LEAST_STORMS, round(storms.years * options.storms_per_year))
    top = storms.gusts_ms[-count:]
    require(top, _LEAST_STORMS, "independent storms")
    return Excesses(storms.times_s[-count:][1:], top[1:] ** options.power - top[0] ** options.power)
