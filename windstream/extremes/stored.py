"""Questions put to a fit's JSON form, with no need for its record."""

import math
from collections.abc import Mapping
from typing import Any

from windstream.extremes.curve import Curve, return_period_of, variate_of
from windstream.extremes.mixing import Climate

LONGEST_RETURN_PERIOD = 1e6


def return_period(fit: Mapping[str, Any], gust_ms: float) -> float | None:
    """The return period of a gust in years, from `Fit.as_json()`. None if the fit has no levels.

    It is capped at a million years, which is also the answer for a gust above a curve's upper bound.
    """
    if not fit["levels"] or not 0 <= gust_ms < math.inf:
        return None
    years = return_period_of(_climate(fit).variate(gust_ms), annual=fit["annual"])
    return min(float(years), LONGEST_RETURN_PERIOD)


def return_level(fit: Mapping[str, Any], years: float) -> float | None:
    """The gust in m/s for a return period in years, from `Fit.as_json()`. None if the fit has no such level."""
    if not fit["levels"] or not (1 if fit["annual"] else 0) < years <= LONGEST_RETURN_PERIOD:
        return None
    return float(_climate(fit).gust(variate_of(years, annual=fit["annual"])))


def _climate(fit: Mapping[str, Any]) -> Climate:
    parts = fit["components"].values() or [fit["parameters"]]
    curves = [Curve(*(part[name] for name in Curve._fields)) for part in parts]
    return Climate(curves, combined=fit["mixing"] == "combined")
