"""The generalised extreme-value law for annual maxima, by maximum likelihood."""

import numpy as np
from numpy.typing import ArrayLike

from windstream.extremes.curve import Curve, FloatArray
from windstream.extremes.estimate import LEAST_MAXIMA, Estimate, ranked, require
from windstream.extremes.estimator_options import EstimatorOptions
from windstream.extremes.methods.likelihood import gumbel_likelihood
from windstream.extremes.pivot import gringorten_positions
from windstream.extremes.profile import Law, Likelihood

_GUMBEL = Law(
    best_scale=lambda straight: gumbel_likelihood(straight).scale,
    log_exposure=lambda straight, scale: np.log(np.exp(-straight / scale[..., None]).sum(axis=-1)),
)


def gev(maxima: ArrayLike) -> Curve:
    """Fit the GEV to annual maxima by maximum likelihood, in their unit. A negative shape has an upper bound."""
    values = ranked(maxima)
    return Likelihood(_GUMBEL, values, values[0]).curve()


def estimate(gusts: FloatArray, years: float, options: EstimatorOptions) -> Estimate:
    require(gusts, LEAST_MAXIMA, "annual maxima")
    values = gusts**options.power
    likelihood = Likelihood(_GUMBEL, values, values[0])
    curve, interval = likelihood.curve(options.power), likelihood.interval(options.power)
    shift = np.log(len(gusts) / years)
    return Estimate(
        curve.shifted(shift),
        lambda variates: interval(variates + shift),
        gringorten_positions(len(gusts)) - shift,
        details=_standard_errors(values, curve),
        notes=likelihood.notes(),
    )


def _standard_errors(values: FloatArray, curve: Curve) -> dict[str, float]:
    """From the observed information, by central differences; none where that is not positive."""
    best = np.array(curve[:3])
    sizes = 1e-4 * np.array([curve.scale, curve.scale, 1])

    def height(step: FloatArray) -> float:
        trial = Curve(*(best + sizes * step))
        variates = trial.variate(values)
        return float(-np.sum(np.log(trial.scale) + (1 + trial.shape) * variates + np.exp(-variates)))

    with np.errstate(all="ignore"):  # a step can put the largest value beyond the bound
        information = np.array(
            [
                [height(a - b) + height(b - a) - height(a + b) - height(-a - b) for b in np.eye(3)]
                for a in np.eye(3)
            ]
        )
    if not np.isfinite(information).all() or np.linalg.eigvalsh(information).min() <= 0:
        return {}
    errors = 2 * sizes * np.sqrt(np.diag(np.linalg.inv(information)))
    return dict(zip(("location_error", "scale_error", "shape_error"), errors.tolist(), strict=True))
