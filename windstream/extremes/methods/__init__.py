"""The estimators. A new one is a file here and a line in METHODS."""

from collections.abc import Mapping
from functools import partial

from windstream.extremes.estimate import Method, Sampling
from windstream.extremes.methods import br_mis, gev, gpd, harris, mean_excess, obre, regional
from windstream.extremes.methods.blue import gumbel_blue
from windstream.extremes.methods.gringorten import gumbel_gringorten
from windstream.extremes.methods.l_moments import gumbel_l_moments
from windstream.extremes.methods.least_squares import gumbel_least_squares
from windstream.extremes.methods.likelihood import gumbel_likelihood
from windstream.extremes.methods.moments import gumbel_moments
from windstream.extremes.pivot import Estimator, estimate_from_maxima


def _gumbel(description: str, estimator: Estimator) -> Method:
    """Any function from annual maxima to a line gets preconditioning and an exact interval from this."""
    return Method(description, Sampling.ANNUAL_MAXIMA, partial(estimate_from_maxima, estimator))


# The fitting methods, by the name that `FitOptions.method` takes
METHODS: Mapping[str, Method] = {
    "br-mis": Method("Independent storms, after Vallis", Sampling.TOP_STORMS, br_mis.estimate),
    "harris-storms": Method("Independent storms, after Harris", Sampling.TOP_STORMS, harris.estimate_storms),
    "regional": Method(
        "Independent storms, with the region's scale", Sampling.TOP_STORMS, regional.estimate_alone
    ),
    "moments": _gumbel("Gumbel, by moments", gumbel_moments),
    "moments-sample": _gumbel("Gumbel, by moments with n - 1", partial(gumbel_moments, ddof=1)),
    "least-squares": _gumbel("Gumbel, by classic least squares", gumbel_least_squares),
    "gringorten": _gumbel("Gumbel, on Gringorten's positions", gumbel_gringorten),
    "blue": _gumbel("Gumbel, by Lieblein's BLUE", gumbel_blue),
    "harris": _gumbel("Gumbel, by Harris's weighted least squares", harris.gumbel_harris),
    "l-moments": _gumbel("Gumbel, by L-moments", gumbel_l_moments),
    "mle": _gumbel("Gumbel, by maximum likelihood", gumbel_likelihood),
    "obre": Method("Gumbel, robust to outliers (OBRE)", Sampling.ANNUAL_MAXIMA, obre.estimate),
    "gev": Method("GEV, by maximum likelihood", Sampling.ANNUAL_MAXIMA, gev.estimate),
    "gpd": Method("GPD, by maximum likelihood", Sampling.OVER_THRESHOLD, gpd.estimate),
    "gpd-mean-excess": Method("GPD, by mean excess", Sampling.OVER_THRESHOLD, mean_excess.estimate),
}
