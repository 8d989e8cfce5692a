"""Bratseth's scheme: a background map, drawn towards the stations as far as each deserves (Gatey 2011, 6.1)."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from windstream.model.errors import WindstreamError
from windstream.model.series import FloatArray
from windstream.regional.grid import Grid
from windstream.regional.sites import Site, column, distances_km, in_chunks

_SETTLED_MS = 1e-3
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
    surprise_ms = column(sites, "gust_ms") - background.at(*places)
    for site, is_outside in zip(sites, np.isnan(surprise_ms), strict=True):
        if is_outside:
            raise WindstreamError(f"{site.station} lies outside the background")
        if site.error_ms is None:
            raise WindstreamError(f"the level of {site.station} has no standard error")

    def correlation(north: FloatArray, east: FloatArray) -> FloatArray:
        return np.exp(-((distances_km(sites, north, east) / influence_km) ** 2))

    def compute(north: FloatArray, east: FloatArray) -> FloatArray:
        return np.asarray(background.at(north, east) + correlation(north, east) @ pulls_ms)

    covariance = correlation(*places) + np.diag((column(sites, "error_ms") / background_error_ms) ** 2)
    pulls_ms = _successive_corrections(covariance, surprise_ms)
    return in_chunks(compute, latitudes, longitudes, len(sites))


def _successive_corrections(covariance: FloatArray, surprise_ms: FloatArray) -> FloatArray:
    """Equations 6.1, 6.3 and 6.5, at the sites. The corrections are summed, so the grid needs only one pass."""
    crowding = covariance.sum(axis=1)
    pulls_ms = np.zeros(len(surprise_ms))
    for _ in range(_MOST_PASSES):
        left_ms = surprise_ms - covariance @ pulls_ms
        if np.abs(left_ms).max(initial=0) < _SETTLED_MS:
            return pulls_ms
        pulls_ms += left_ms / crowding
    raise WindstreamError("Bratseth's scheme does not settle: the stations' errors are too small to believe")
