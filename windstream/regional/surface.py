"""The surface of a map: local polynomials at the stations, and a weighted mean of those everywhere else.

A polynomial smooths well among stations. Beyond them it continues a trend for which there is no evidence, and it
jumps wherever a station changes quadrant. A mean with positive, continuous weights does neither.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from windstream.model.series import FloatArray
from windstream.regional.polynomial import check_shape, is_reached, local_polynomial
from windstream.regional.sites import Site, column, in_chunks, offsets_km

_SITES_IN_MEAN = 16
_SAME_PLACE_KM = 0.01  # keeps the weight of a site at the point itself finite


def map_surface(
    sites: Sequence[Site],
    latitudes: ArrayLike,
    longitudes: ArrayLike,
    *,
    order: int = 2,
    power: float = 8,
    radius_km: float = 3000,
    reach_km: float = 250,
) -> FloatArray:
    """The levels that `windstream map` draws, in m/s, at points in degrees. NaN where the sites are too far away.

    At a site this is `local_polynomial`, whose arguments it takes. Elsewhere it is a mean of those values at the
    16 nearest sites (Shepard's method), so it is continuous, and its highest and lowest levels are at sites.
    """
    check_shape(sites, order, power, radius_km, reach_km)
    places = np.array([column(sites, "latitude"), column(sites, "longitude")])
    smoothed_ms = np.zeros(len(sites))  # filled as needed: one point needs few of them

    def compute(north: FloatArray, east: FloatArray) -> FloatArray:
        east_km, north_km = offsets_km(sites, north, east)
        reached = is_reached(east_km, north_km, reach_km, radius_km)
        weights = _weights(np.hypot(east_km[reached], north_km[reached]), radius_km)
        needed = weights.any(axis=0) & (smoothed_ms == 0)
        smoothed_ms[needed] = local_polynomial(
            sites, *places[:, needed], order=order, power=power, radius_km=radius_km
        )
        levels_ms = np.full(len(north), np.nan)
        levels_ms[reached] = weights @ smoothed_ms / weights.sum(axis=1)
        return levels_ms

    return in_chunks(compute, latitudes, longitudes, len(sites))


def _weights(distances_km: FloatArray, radius_km: float) -> FloatArray:
    """Inverse squares that taper to 0 at the first site not counted, so that no site enters with a jump."""
    edge_km = np.full((len(distances_km), 1), float(radius_km))
    if distances_km.shape[1] > _SITES_IN_MEAN:
        first_beyond_km = np.partition(distances_km, _SITES_IN_MEAN)[:, [_SITES_IN_MEAN]]
        edge_km = np.minimum(edge_km, first_beyond_km + _SAME_PLACE_KM)
    taper = np.maximum(0, 1 - (distances_km / edge_km) ** 2)
    return np.asarray(taper**2 / (distances_km**2 + _SAME_PLACE_KM**2))
