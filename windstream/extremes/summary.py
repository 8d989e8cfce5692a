"""From an estimate to the figures that people read."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from windstream.extremes import cautions
from windstream.extremes.curve import Curve, FloatArray, return_period_of, variate_of
from windstream.extremes.donors import DonorWeight
from windstream.extremes.estimate import CannotFitError, Estimate, Interval
from windstream.extremes.fit import Fit, Goodness, Level
from windstream.extremes.methods import METHODS
from windstream.extremes.mixing import Climate
from windstream.extremes.options import FitOptions

_DIGITS = 3  # of a speed: far finer than any interval, and coarse enough to hide the last bits of arithmetic


def levels(curve: Curve | Climate, interval: Interval, options: FitOptions) -> tuple[Level, ...]:
    variates = variate_of(options.return_periods, annual=METHODS[options.method].annual)
    gusts = curve.gust(variates)
    lower, upper = interval(variates)
    rows = np.array([gusts, np.minimum(lower, gusts), np.maximum(upper, gusts)]).T
    if not np.isfinite(rows).all():
        raise CannotFitError("the data put no bound on the return levels")
    return tuple(
        Level(years, *row)
        for years, row in zip(options.return_periods, rows.round(_DIGITS).tolist(), strict=True)
    )


def goodness(curve: Curve | Climate, gusts: FloatArray, positions: FloatArray) -> Goodness:
    """Compare the largest of the ascending `gusts`, one for each position, with the curve."""
    gusts = gusts[-len(positions) :]
    squared_error = float(np.mean((gusts - curve.gust(positions)) ** 2))
    return Goodness(round(1 - squared_error / float(gusts.var()), 4), round(squared_error**0.5, _DIGITS))


def parameters(estimate: Estimate) -> dict[str, float]:
    return {name: float(value) for name, value in {**estimate.curve._asdict(), **estimate.details}.items()}


def complete(
    bare: Fit,
    gusts: FloatArray,
    years: float,
    options: FitOptions,
    estimator: Callable[[FloatArray, float], Estimate],
) -> Fit:
    """Run the estimator on the ascending gusts of these years, and fill in the fit with its findings or its reason."""
    annual = METHODS[options.method].annual
    try:
        estimate = estimator(gusts, years)
        positions = estimate.positions
        fit = replace(
            bare,
            storms=len(positions),
            sample=bare.sample[: len(positions)],
            sample_return_periods=tuple(return_period_of(positions[::-1], annual=annual).round(4).tolist()),
            parameters=parameters(estimate),
            levels=levels(estimate.curve, estimate.interval, options),
            goodness=goodness(estimate.curve, gusts, positions[estimate.unfitted :]),
        )
    except CannotFitError as error:
        return replace(bare, reason=str(error))
    swaying = cautions.swaying_values(
        gusts,
        years,
        bare.sample,
        float(estimate.curve.gust(variate := variate_of(50, annual=annual))),
        lambda *sample: float(estimator(*sample).curve.gust(variate)),
        annual=annual,
    )
    return with_evidence(replace(fit, notes=bare.notes + estimate.notes + swaying), years, [estimate], [1.0])


def with_evidence(fit: Fit, years: float, estimates: Sequence[Estimate], shares: Iterable[float]) -> Fit:
    """Add a fit's donors and how far its record reaches, from estimates that each have a share in its levels."""
    weights: defaultdict[tuple[str, float], float] = defaultdict(float)
    equivalent_years = 0.0
    for estimate, share in zip(estimates, map(float, shares), strict=True):
        equivalent_years += share * (estimate.equivalent_years or years)
        for station, distance_km, weight in estimate.donors:
            weights[station, distance_km] += share * weight
    donors = (DonorWeight(*donor, round(weight, 4)) for donor, weight in weights.items())
    fit = replace(
        fit,
        donors=tuple(sorted((each for each in donors if each.weight), key=lambda each: -each.weight)),
        supported_years=cautions.supported_years(equivalent_years),
    )
    return replace(fit, notes=fit.notes + cautions.short_record(fit))
