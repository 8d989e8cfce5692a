"""Return levels at 10 m from a reanalysis's winds aloft, as a background for a map (Gatey 2011, 5.4 and 5.5)."""

from calendar import isleap
from typing import NamedTuple

import numpy as np

from windstream.exposure.beljaars import gust_factor
from windstream.exposure.disjunct import continuous_ratio, disjunct_ratio
from windstream.exposure.landcover.profiles import Gryning, coriolis_per_s
from windstream.exposure.terrain import STANDARD_HEIGHT_M, STANDARD_ROUGHNESS_M
from windstream.extremes.curve import variate_of
from windstream.extremes.methods.obre import gumbel_obre
from windstream.model.errors import WindstreamError
from windstream.model.series import FloatArray, IntArray

ALOFT_M = 1000.0  # above the ground, where its roughness matters little
LEAST_YEARS = 10
LEAST_COVERAGE = 0.9  # of a year's time steps

_BEYOND_LEVELS_M = 500.0  # a deep low lowers every level by about this, and its storm must not be lost
_LEAST_KNOWN = 0.99  # of a node's steps
_SAMPLINGS = {1: "hourly", 2: "2-hourly", 3: "3-hourly", 4: "4-hourly", 6: "6-hourly"}
# Gatey's annual maxima from a reanalysis were 0.78 of the stations'. The fit alone would claim too small an error.
_MODEL_ERROR = 0.22
_ERROR_SIMULATIONS = 400
_TABLE_MS = np.geomspace(2, 200, 80)  # the conversions are smooth, so they are tabulated


class Levels(NamedTuple):
    """At 10 m over open terrain. Each has a row for each latitude, and NaN at the nodes that could not be fitted."""

    mean_ms: FloatArray  # over 10 minutes
    gust_ms: FloatArray
    error_ms: FloatArray  # of the gust


class _GryningAloft(Gryning):
    """Above the boundary layer, which in light winds is under 1,000 m deep, the speed no longer changes."""

    def _scaled_speed(self, friction_ms: float, height_m: float) -> float:
        return super()._scaled_speed(friction_ms, min(height_m, self._depth_m(friction_ms)))


def speed_aloft(east_ms: FloatArray, north_ms: FloatArray, above_ground_m: FloatArray) -> FloatArray:
    """The speed at ALOFT_M, from the components on the two levels around it. Levels run along axis 1.

    With levels on one side only, the nearest is used if it is near enough. Otherwise the speed is NaN.
    """
    offset_m = np.where(np.isnan(east_ms + north_ms), np.nan, above_ground_m - ALOFT_M)

    def nearest(distance_m: FloatArray) -> tuple[FloatArray, FloatArray]:
        distance_m = np.where(distance_m >= 0, distance_m, np.inf)
        level = distance_m.argmin(axis=1, keepdims=True)
        gap_m, *wind_ms = (np.take_along_axis(a, level, 1)[:, 0] for a in (distance_m, east_ms, north_ms))
        return gap_m, np.nan_to_num(wind_ms)

    (below_m, lower_ms), (above_m, upper_ms) = nearest(-offset_m), nearest(offset_m)
    between = np.isfinite(below_m + above_m)
    upper_share = np.divide(
        below_m, below_m + above_m, out=np.isinf(below_m).astype(float), where=between & (below_m > 0)
    )
    speed_ms = np.hypot(*(lower_ms + upper_share * (upper_ms - lower_ms)))
    return np.where(between | (np.minimum(below_m, above_m) <= _BEYOND_LEVELS_M), speed_ms, np.nan)


def surface_mean_ms(aloft_ms: FloatArray, latitude_deg: float) -> FloatArray:
    """The mean wind at 10 m over open terrain under this wind at ALOFT_M, by Gryning's profile."""
    profile = _GryningAloft(STANDARD_ROUGHNESS_M, coriolis_per_s(latitude_deg))
    ratios = [
        profile.speed_ms(profile.friction_from_speed(speed_ms, ALOFT_M), STANDARD_HEIGHT_M) / speed_ms
        for speed_ms in _TABLE_MS.tolist()
    ]
    return _times(aloft_ms, ratios)


def continuous_ms(sampled_ms: FloatArray, step_h: int) -> FloatArray:
    """The top 10-minute mean, given the top of values that are `step_h` hours apart (Gatey 3.4)."""
    ratios = [1 / disjunct_ratio(speed_ms, _SAMPLINGS[step_h]) for speed_ms in _TABLE_MS.tolist()]
    return _times(sampled_ms, ratios) / continuous_ratio(1)


def as_gust_ms(mean_ms: FloatArray) -> FloatArray:
    """The expected top gust within a 10-minute mean at standard exposure, by Beljaars's model."""
    factors = [
        gust_factor(STANDARD_ROUGHNESS_M, STANDARD_HEIGHT_M, speed_ms) for speed_ms in _TABLE_MS.tolist()
    ]
    return _times(mean_ms, factors)


class AnnualMaxima:
    """Each node's top wind aloft in each calendar year, gathered from time steps that come in any order."""

    def __init__(self) -> None:
        self._top_ms: dict[int, FloatArray] = {}
        self._known: dict[int, IntArray] = {}  # how many steps had a wind at each node
        self._hours: dict[int, list[int]] = {}

    def add(self, hour: IntArray, speed_ms: FloatArray) -> None:
        years = hour.astype("M8[h]").astype("M8[Y]").astype(np.int64) + 1970
        for year in np.unique(years).tolist():
            part_ms = speed_ms[years == year]
            self._top_ms[year] = np.fmax(self._top_ms.get(year, np.nan), np.fmax.reduce(part_ms))
            self._known[year] = self._known.get(year, 0) + np.count_nonzero(~np.isnan(part_ms), axis=0)
            self._hours.setdefault(year, []).extend(hour[years == year].tolist())

    @property
    def years(self) -> list[int]:
        return sorted(self._hours)

    def whole_years(self) -> dict[int, int]:
        """The years that have enough steps, each with its step in hours."""
        whole = {}
        for year in self.years:
            hour = np.unique(self._hours[year])
            step_h = int(np.median(np.diff(hour))) if len(hour) > 1 else 0
            if step_h in _SAMPLINGS and len(hour) * step_h >= LEAST_COVERAGE * 24 * (365 + isleap(year)):
                whole[year] = step_h
        return whole

    def levels(self, latitudes: FloatArray, return_period: float) -> Levels:
        """Bring each whole year's maxima to 10 m, correct them for sampling, and fit Gumbel's law by OBRE."""
        steps_h = self.whole_years()
        if len(steps_h) < LEAST_YEARS:
            raise WindstreamError(self._too_short(len(steps_h)))
        aloft_ms = np.stack([self._complete_ms(year) for year in steps_h], axis=-1)
        maxima_ms = np.array(
            [surface_mean_ms(*row) for row in zip(aloft_ms, latitudes.tolist(), strict=True)]
        )
        for step_h in set(steps_h.values()):
            alike = np.array(list(steps_h.values())) == step_h
            maxima_ms[..., alike] = continuous_ms(maxima_ms[..., alike], step_h)
        fitted = np.ptp(maxima_ms, axis=-1) > 0
        if not fitted.any():
            raise WindstreamError(
                f"no node has winds near {ALOFT_M:,.0f} m above its ground in every year: give more pressure levels"
            )
        variate = float(variate_of(return_period, annual=True))
        location, scale = np.full((2, *fitted.shape), np.nan)
        location[fitted], scale[fitted] = gumbel_obre(maxima_ms[fitted])
        mean_ms = location + variate * scale
        gust_ms = as_gust_ms(mean_ms)
        relative_error = np.hypot(scale * _standard_error(len(steps_h), variate) / mean_ms, _MODEL_ERROR)
        return Levels(mean_ms, gust_ms, relative_error * gust_ms)

    def _complete_ms(self, year: int) -> FloatArray:
        return np.where(
            self._known[year] >= _LEAST_KNOWN * len(self._hours[year]), self._top_ms[year], np.nan
        )

    def _too_short(self, count: int) -> str:
        hour = np.unique(np.concatenate(list(self._hours.values()))).astype("M8[h]").astype("M8[D]")
        top_ms = np.fmax.reduce(np.array(list(self._top_ms.values())), axis=None)
        top = "" if np.isnan(top_ms) else f" Their top wind at {ALOFT_M:,.0f} m is {top_ms:.1f} m/s."
        return (
            f"the files lack {LEAST_YEARS} whole years of steps 1, 2, 3, 4 or 6 hours apart: they have {count},"
            f" in {len(hour)} steps from {hour[0]} to {hour[-1]}.{top}"
        )


def _times(speed_ms: FloatArray, tabulated: list[float]) -> FloatArray:
    product: FloatArray = speed_ms * np.interp(speed_ms, _TABLE_MS, tabulated)
    return product


def _standard_error(years: int, variate: float) -> float:
    """That of a level fitted to this many maxima, in units of Gumbel's scale."""
    location, scale = gumbel_obre(np.random.default_rng(0).gumbel(size=(_ERROR_SIMULATIONS, years)))
    return float(np.std(location + variate * scale))
