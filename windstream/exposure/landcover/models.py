"""Three models of the mean wind at a mast over changing ground (Gatey 2011, 3.3.3 to 3.3.5)."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from windstream.exposure.landcover.footprints import (
    BLENDING_HEIGHT_M,
    LOCAL_M,
    MESOSCALE_M,
    Fetch,
    effective_roughness_m,
)
from windstream.exposure.landcover.profiles import DeavesHarris, Gryning, LogLaw, Profile, coriolis_per_s
from windstream.exposure.terrain import LEAST_CLEARANCE, STANDARD_HEIGHT_M, STANDARD_ROUGHNESS_M

STANDARD_SPEED_MS = (
    20.0  # the mean wind at standard exposure for which factors are found; they barely depend on it
)
LEAST_KNOWN = 0.5  # of a footprint's weight, and of the area of a ring that marks a change of roughness

Over = Callable[[float], Profile]  # the profile over ground of a roughness length


class Model(NamedTuple):
    title: str
    profile: type[Profile]
    at_mast_ms: Callable[
        [Over, float, Fetch, float], float
    ]  # from the gradient wind, the fetch and the height
    reach_m: int  # how far upwind it looks


def mean_factor(
    model: str,
    fetch: Fetch,
    height_m: float,
    latitude_deg: float,
    open_roughness_m: float = STANDARD_ROUGHNESS_M,
) -> float:
    """The mean wind at 10 m over open ground, divided by that at the mast. Gatey's factor is its inverse."""

    def over(roughness_m: float) -> Profile:
        return MODELS[model].profile(roughness_m, coriolis_per_s(latitude_deg))

    standard = over(open_roughness_m)
    gradient_ms = standard.gradient_ms(standard.friction_from_speed(STANDARD_SPEED_MS, STANDARD_HEIGHT_M))
    return STANDARD_SPEED_MS / MODELS[model].at_mast_ms(over, gradient_ms, fetch, height_m)


def _two_layers(over: Over, gradient_ms: float, fetch: Fetch, height_m: float) -> float:
    """The mesoscale roughness shapes the wind down to the blending height, and the local roughness below it."""
    upper, lower = (over(effective_roughness_m(fetch, scale_m)) for scale_m in (MESOSCALE_M, LOCAL_M))
    aloft_ms = upper.speed_ms(upper.friction_from_gradient(gradient_ms), max(height_m, BLENDING_HEIGHT_M))
    if height_m >= BLENDING_HEIGHT_M:
        return aloft_ms
    return lower.speed_ms(lower.friction_from_speed(aloft_ms, BLENDING_HEIGHT_M), height_m)


def _internal_layers(over: Over, gradient_ms: float, fetch: Fetch, height_m: float) -> float:
    """Each change of roughness starts a layer, which governs if it has grown to the anemometer's height."""

    def in_equilibrium(roughness_m: float) -> tuple[float, float]:
        friction_ms = over(roughness_m).friction_from_gradient(gradient_ms)
        # A patch upwind may stand too tall for a low mast, and the profile does not hold inside it.
        return friction_ms, over(roughness_m).speed_ms(
            friction_ms, max(height_m, LEAST_CLEARANCE * roughness_m)
        )

    rings = zip(fetch.edges_m[1:], fetch.roughness_m, fetch.known, strict=True)
    inwards = [(far_m, metres) for far_m, metres, known in rings if metres and known >= LEAST_KNOWN][::-1]
    friction_ms, outer_ms = in_equilibrium(inwards[0][1])
    speed_ms = outer_ms
    for (_, upwind_m), (distance_m, downwind_m) in pairwise(inwards):
        # Equation 3.12. Its other terms cancel from one change to the next.
        friction_ms *= 1 - math.log(upwind_m / downwind_m) / (0.42 + _log_growth(distance_m, downwind_m))
        settled_friction_ms, settled_ms = in_equilibrium(downwind_m)
        inner_ms = settled_ms * friction_ms / settled_friction_ms
        # The layer ends where its profile meets the one before. Below that, the rougher ground has the slower wind.
        if (downwind_m - upwind_m) * (inner_ms - outer_ms) < 0:
            speed_ms = inner_ms
        outer_ms = inner_ms
    return speed_ms


def _log_growth(distance_m: float, roughness_m: float) -> float:
    """ln m of equation 3.13, m (ln m - 1) = 0.32 distance / roughness."""
    from scipy.special import lambertw

    return 1 + float(lambertw(0.32 * distance_m / (roughness_m * math.e)).real)


# 15 km holds 99% of the mesoscale footprint's weight. 55 km is the radius of Gatey's grid.
MODELS = {
    "gryning": Model("Gryning's two-layer model", Gryning, _two_layers, 15_000),
    "hydra": Model("the Hydra two-layer model", LogLaw, _two_layers, 15_000),
    "deaves-harris": Model("Deaves and Harris's model", DeavesHarris, _internal_layers, 55_000),
}
DEFAULT_MODEL = "gryning"  # Gatey's choice
