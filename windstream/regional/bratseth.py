"""Bratseth's scheme: a background map, corrected towards the stations according to their errors (Gatey 2011, 6.1)."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from windstream.model.errors import WindstreamError
from windstream.model.series import FloatArray
from windstream.regional.grid import Grid
from windstream.regional.sites import Site, column, distances_km, in_chunks

_TOLERANCE_MS = 1e-3
_MOST_PASSES = 20_000


def bratseth(
    sites: Sequence[Site],
    background: Grid,
    background_error_ms: float,
    latitudes: ArrayLike,
    longitudes: ArrayLike,
    *,
    influence_km: float = 125,
) -> FloatArray:
    """Correct a background map towards sites that have `error_ms`. Gives m/s at each point, or NaN off the map."""
    if not (0 < background_error_ms < math.inf and 0 < influence_km < math.inf):
        raise WindstreamError("the background's error and the radius of influence must be above 0")
    places = column(sites, "latitude"), column(sites, "longitude")
    innovations_ms = column(sites, "gust_ms") - background.at(*places)
    for site, is_outside in zip(sites, np.isnan(innovations_ms), strict=True):
        if is_outside:
            raise WindstreamError(f"{site.station} lies outside the background")
        if site.error_ms is None:
            raise WindstreamError(f"the level of {site.station} has no standard error")

    def correlation(north: FloatArray, east: FloatArray) -> FloatArray:
        return np.exp(-((distances_km(sites, north, east) / influence_km) ** 2))

    def compute(north: FloatArray, east: FloatArray) -> FloatArray:
        return np.asarray(background.at(north, east) + correlation(north, east) @ corrections_ms)

    covariance = correlation(*places) + np.diag((column(sites, "error_ms") / background_error_ms) ** 2)
    corrections_ms = _successive_corrections(covariance, innovations_ms)
    return in_chunks(compute, latitudes, longitudes, len(sites))


def _successive_corrections(covariance: FloatArray, innovations_ms: FloatArray) -> FloatArray:
    """Equations 6.1, 6.3 and 6.5, at the sites. The corrections are summed, so the grid needs only one pass."""
    row_sums = covariance.sum(axis=1)
    corrections_ms = np.zeros(len(innovations_ms))
    for _ in range(_MOST_PASSES):
        residuals_ms = innovations_ms - covariance @ corrections_ms
        if np.abs(residuals_ms).max(initial=0) < _TOLERANCE_MS:
            return corrections_ms
        corrections_ms += residuals_ms / row_sums
    raise WindstreamError("Bratseth's scheme does not settle: the stations' errors are too small to believe")
