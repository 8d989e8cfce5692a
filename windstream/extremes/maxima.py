"""A fit of plain numbers, with no times or storm types."""

import numpy as np
from numpy.typing import ArrayLike

from windstream.extremes import summary
from windstream.extremes.curve import FloatArray
from windstream.extremes.estimate import Sampling, require_years, storm_count
from windstream.extremes.fit import Fit, StormType
from windstream.extremes.methods import METHODS
from windstream.extremes.options import FitOptions
from windstream.model.errors import WindstreamError

_LARGEST_VALUE = 1e6  # leaves room for any unit, and for any power without overflow


def fit_maxima(maxima_ms: ArrayLike, options: FitOptions | None = None, *, years: float | None = None) -> Fit:
    """Fit annual maxima in m/s or, for a method that takes storms, the independent storms of `years` years.

    >>> fit = fit_maxima([22, 25, 21, 28, 24, 23, 31, 26, 22, 27], FitOptions(method="blue", return_periods=(50,)))
    >>> round(fit.levels[0].gust_ms)
    33
    """
    options = options or FitOptions(method="gringorten" if years is None else "br-mis")
    method = METHODS[options.method]
    gusts = _ascending(maxima_ms)
    if years is None:
        if not method.annual:
            raise WindstreamError(f"{options.method} fits storms, so it needs the number of years they cover")
        years = len(gusts)
    require_years(years)
    if method.annual and len(gusts) > 2 * years:
        raise WindstreamError(
            f"{options.method} fits annual maxima, not {len(gusts)} storms of {years:g} years"
        )
    if method.sampling is Sampling.TOP_STORMS:
        gusts = gusts[-storm_count(years, options.storms_per_year) :]
    bare = Fit(storm_type=StormType.MIXED, method=options.method, years=float(years), storms=len(gusts))
    return summary.complete(
        bare, gusts, years, options, lambda values, span: method.estimate(values, span, options)
    )


def _ascending(maxima: ArrayLike) -> FloatArray:
    try:
        gusts = np.asarray(maxima, dtype=float)
    except (TypeError, ValueError):
        raise WindstreamError("the maxima must be a list of numbers") from None
    if gusts.ndim != 1:
        raise WindstreamError("the maxima must be one flat list of numbers")
    if len(wrong := gusts[~((gusts >= 0) & (gusts <= _LARGEST_VALUE))]):
        raise WindstreamError(f"{wrong[0]:g} is no speed")
    return np.sort(gusts.round(9))  # speeds that differ only by the noise of a conversion are ties
