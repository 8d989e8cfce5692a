"""Beljaars's model of how gusty the wind is over ground of a given roughness (Gatey 2011, 3.3.6).

In each function `period_s` is the time that the mean and its top gust cover. The air is taken as neutral.
"""

import math

import numpy as np

from windstream.exposure.anemometers import Anemometer
from windstream.exposure.terrain import HEIGHTS_M, STANDARD_HEIGHT_M, STANDARD_ROUGHNESS_M, require_between
from windstream.model.errors import WindstreamError
from windstream.model.series import FloatArray

_KARMAN = 0.4
_FRICTION_EXPONENT = 0.0706  # under one wind aloft, the friction velocity goes as this power of the roughness
_BOUNDARY_LAYER_M = 1000.0
_FREQUENCY_HZ = np.geomspace(1e-6, 50, 4000)
_PERFECT = Anemometer()


def gust_factor(
    roughness_m: float,
    height_m: float,
    speed_ms: float,
    anemometer: Anemometer = _PERFECT,
    period_s: float = 600,
) -> float:
    """The expected ratio of the top gust in `period_s` to the mean `speed_ms` (Gatey equations 3.23 and 3.34)."""
    if not 0 < roughness_m < height_m:
        raise WindstreamError(f"a roughness length must lie between 0 and the height, not {roughness_m:g} m")
    return 1 + _gustiness(height_m, speed_ms, anemometer, period_s) / math.log(height_m / roughness_m)


def roughness_length(
    gust_factor: float,
    height_m: float,
    speed_ms: float,
    anemometer: Anemometer = _PERFECT,
    period_s: float = 600,
) -> float:
    """The roughness length in metres that gives this gust factor: the inverse of `gust_factor`."""
    if not 1 < gust_factor < math.inf:
        raise WindstreamError(f"a gust factor must be above 1, not {gust_factor:g}")
    return height_m * math.exp(-_gustiness(height_m, speed_ms, anemometer, period_s) / (gust_factor - 1))


def gust_multiplier(
    roughness_m: float,
    height_m: float,
    speed_ms: float,
    anemometer: Anemometer = _PERFECT,
    period_s: float = 600,
    *,
    open_roughness_m: float = STANDARD_ROUGHNESS_M,
) -> float:
    """The factor from a measured gust to the 3-second gust at 10 m over open ground (Masters 2022, Appendix B).

    Like the terrain categories, it assumes that the wind profile is in equilibrium with the ground below it.
    """
    require_between("the open roughness length in metres", open_roughness_m, 0.0001, 1)
    measured = gust_factor(roughness_m, height_m, speed_ms, anemometer, period_s)
    profile = math.log(STANDARD_HEIGHT_M / open_roughness_m) / math.log(height_m / roughness_m)
    of_mean: float = profile * (open_roughness_m / roughness_m) ** _FRICTION_EXPONENT
    standard = gust_factor(open_roughness_m, STANDARD_HEIGHT_M, speed_ms * of_mean, period_s=period_s)
    return of_mean * standard / measured


def _gustiness(height_m: float, speed_ms: float, anemometer: Anemometer, period_s: float) -> float:
    """The gust's excess over the mean, as a share of it, times ln(height / roughness)."""
    require_between("the height in metres", height_m, *HEIGHTS_M)
    require_between("the mean speed in m/s", speed_ms, 0.5, 200)
    require_between("the period in seconds", period_s, 600, 3600)
    spectrum = _kaimal_spectrum(height_m, speed_ms) * anemometer.response(_FREQUENCY_HZ, speed_ms)
    variance = np.trapezoid(spectrum, _FREQUENCY_HZ)
    # Samples cannot show a cycle faster than themselves: the rate of change is that from one to the next.
    seen_hz = _FREQUENCY_HZ * np.sinc(_FREQUENCY_HZ * anemometer.sample_s)
    cycles_hz = math.sqrt(np.trapezoid(seen_hz**2 * spectrum, _FREQUENCY_HZ) / variance)
    root = math.sqrt(2 * max(1, math.log(cycles_hz * period_s)))  # the peak factor needs a few cycles
    return _KARMAN * math.sqrt(variance) * (root + np.euler_gamma / root)


def _kaimal_spectrum(height_m: float, speed_ms: float) -> FloatArray:
    """Per squared friction velocity (equation 3.26). The middle range's slope is that which joins the others."""
    local, deep = (_FREQUENCY_HZ * length_m / speed_ms for length_m in (height_m, _BOUNDARY_LAYER_M))
    slope = math.log(0.44 * 12 ** (2 / 3)) / math.log(_BOUNDARY_LAYER_M / (3 * height_m))
    ranges = [12 ** (2 / 3) * deep / (1 + 3.1 * deep ** (5 / 3)), 0.48 * (2 * local) ** -slope]
    return np.select([deep < 1.5, local < 0.5], ranges, 0.3 * local ** (-2 / 3)) / _FREQUENCY_HZ
