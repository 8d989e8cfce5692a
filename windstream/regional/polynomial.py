"""Local polynomial regression of stations' levels (Vallis 2019, Appendix J)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from windstream.model.errors import WindstreamError
from windstream.model.series import BoolArray, FloatArray, IntArray
from windstream.regional.sites import Site, column, in_chunks, offsets_km

LEAST_SITES = 3

_PER_QUADRANT = 16
_GAP_REACHES = 5
_GAP_BEARINGS = np.radians(np.arange(0, 360, 10))
_SITES_PER_TERM = 2  # with fewer, a polynomial passes through the stations instead of smoothing them
_RIDGE = 1e-9  # lets stations that stand in a line be solved, and is too small to bend any other fit


def local_polynomial(
    sites: Sequence[Site],
    latitudes: ArrayLike,
    longitudes: ArrayLike,
    *,
    order: int = 2,
    power: float = 8,
    radius_km: float = 3000,
    reach_km: float = 250,
) -> FloatArray:
    """Interpolate the sites' levels, in m/s, to points in degrees. NaN where the sites are too far away.

    A point needs a site within `reach_km`, or to lie in a gap between sites under five times as wide.
    Each point has its own fit to the 16 nearest sites in each quadrant, weighted by
    `(1 - distance / radius) ** power`. The order drops where sites are few, and the result stays within
    the range of the sites fitted. It can still rise beyond the outermost sites: draw maps with `map_surface`.
    """
    check_shape(sites, order, power, radius_km, reach_km)
    levels_ms = column(sites, "gust_ms")

    def compute(north: FloatArray, east: FloatArray) -> FloatArray:
        east_km, north_km = offsets_km(sites, north, east)
        values_ms = np.full(len(north), np.nan)
        reached = is_reached(east_km, north_km, reach_km, radius_km)
        x, y = east_km[reached] / radius_km, north_km[reached] / radius_km
        chosen, nearness = _neighbourhoods(x, y)
        x, y = np.take_along_axis(x, chosen, 1), np.take_along_axis(y, chosen, 1)
        values_ms[reached] = _fit(x, y, levels_ms[chosen], np.where(nearness > 0, nearness**power, 0), order)
        return values_ms

    return in_chunks(compute, latitudes, longitudes, max(len(sites), 4 * _PER_QUADRANT))


def check_shape(sites: Sequence[Site], order: int, power: float, radius_km: float, reach_km: float) -> None:
    if len(sites) < LEAST_SITES:
        raise WindstreamError(f"a map needs at least {LEAST_SITES} stations, and has {len(sites)}")
    if order not in (1, 2, 3) or not 0 <= power <= 20 or not radius_km > 0 or not reach_km > 0:
        raise WindstreamError("the order must be 1, 2 or 3, the power from 0 to 20, and distances above 0")


def is_reached(east_km: FloatArray, north_km: FloatArray, reach_km: float, radius_km: float) -> BoolArray:
    """Whether each point (a row of offsets to the sites) is near a site, or in a narrow gap between sites.

    It is in a gap if every circle through it, of the widest gap's diameter, contains a site.
    """
    squares_km2 = east_km**2 + north_km**2
    reached = squares_km2.min(axis=1) < min(radius_km, reach_km) ** 2
    widest_km = min(radius_km, _GAP_REACHES * reach_km)
    in_gap = np.flatnonzero(~reached)
    for bearing in _GAP_BEARINGS:
        if not in_gap.size:
            break
        ahead_km = east_km[in_gap] * np.sin(bearing) + north_km[in_gap] * np.cos(bearing)
        in_gap = in_gap[(squares_km2[in_gap] < widest_km * ahead_km).any(axis=1)]
    reached[in_gap] = True
    return np.asarray(reached)


def _quadrant(x: FloatArray, y: FloatArray) -> IntArray:
    return np.asarray(2 * (x < 0) + (y < 0))


def _neighbourhoods(x: FloatArray, y: FloatArray) -> tuple[IntArray, FloatArray]:
    """Each point's sites, and one less their distance in radii. That is 0 for those that only fill a row."""
    nearness, quadrant = np.maximum(0, 1 - np.hypot(x, y)), _quadrant(x, y)
    count = min(_PER_QUADRANT, x.shape[1])
    chosen, near = [], []
    for each in range(4):
        within = nearness * (quadrant == each)
        chosen.append(np.argpartition(-within, count - 1, axis=1)[:, :count])
        near.append(np.take_along_axis(within, chosen[-1], 1))
    return np.hstack(chosen), np.hstack(near)


def _fit(x: FloatArray, y: FloatArray, levels_ms: FloatArray, weights: FloatArray, order: int) -> FloatArray:
    """The constant term of each row's weighted least squares, as its point is the origin."""
    used = weights > 0
    powers = [(degree - of_y, of_y) for degree in range(order + 1) for of_y in range(degree + 1)]
    terms_of_order = np.array([(of_x + of_y + 1) * (of_x + of_y + 2) // 2 for of_x, of_y in powers])
    has_enough_sites = (used.sum(axis=1, keepdims=True) >= _SITES_PER_TERM * terms_of_order) | (
        terms_of_order == 1
    )

    weights = weights / weights.sum(axis=1, keepdims=True)
    spread = np.sqrt((weights * (x**2 + y**2)).sum(axis=1, keepdims=True)) + 1e-9  # conditions the matrix
    x, y = x / spread, y / spread
    terms = np.stack([x**of_x * y**of_y for of_x, of_y in powers], axis=1) * has_enough_sites[:, :, None]
    weighted = terms * weights[:, None, :]
    normal = weighted @ terms.transpose(0, 2, 1) + np.diag(_RIDGE * (terms_of_order > 1))
    constant = np.linalg.solve(normal, weighted @ levels_ms[:, :, None])[:, 0, 0]
    lowest = levels_ms.min(axis=1, where=used, initial=np.inf)
    return np.asarray(np.clip(constant, lowest, levels_ms.max(axis=1, where=used, initial=0)))
