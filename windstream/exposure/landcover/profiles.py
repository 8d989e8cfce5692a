"""Mean wind profiles of a neutral boundary layer over uniform ground (Gatey 2011, 3.2)."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

KARMAN = 0.4
# Each profile scales with 1 / Coriolis parameter, which has no limit at the equator. Nearer than this, it is held.
LEAST_LATITUDE_DEG = 10.0

_EARTH_ROTATION_RAD_S = 7.2921e-5
_ITERATIONS = 12  # each gains about a digit


def coriolis_per_s(latitude_deg: float) -> float:
    """The Coriolis parameter's size. Its sign only decides which way the wind turns with height."""
    return 2 * _EARTH_ROTATION_RAD_S * math.sin(math.radians(max(abs(latitude_deg), LEAST_LATITUDE_DEG)))


@dataclass(frozen=True)
class Profile(ABC):
    """A subclass gives speeds in units of the friction velocity over von Kármán's constant."""

    roughness_m: float
    coriolis_per_s: float

    @abstractmethod
    def _scaled_speed(self, friction_ms: float, height_m: float) -> float: ...

    @abstractmethod
    def _scaled_gradient(self, friction_ms: float) -> float: ...

    def speed_ms(self, friction_ms: float, height_m: float) -> float:
        return friction_ms / KARMAN * self._scaled_speed(friction_ms, height_m)

    def gradient_ms(self, friction_ms: float) -> float:
        """The wind above the boundary layer."""
        return friction_ms / KARMAN * self._scaled_gradient(friction_ms)

    def friction_from_speed(self, speed_ms: float, height_m: float) -> float:
        return _friction_ms(speed_ms, lambda friction_ms: self._scaled_speed(friction_ms, height_m))

    def friction_from_gradient(self, gradient_ms: float) -> float:
        return _friction_ms(gradient_ms, self._scaled_gradient)

    def _log_rossby(self, friction_ms: float) -> float:
        return math.log(friction_ms / (self.coriolis_per_s * self.roughness_m))


class LogLaw(Profile):
    """Equation 3.1, under the geostrophic drag law (3.2) with Hydra's constants."""

    def _scaled_speed(self, friction_ms: float, height_m: float) -> float:
        return math.log(height_m / self.roughness_m)

    def _scaled_gradient(self, friction_ms: float) -> float:
        return math.hypot(self._log_rossby(friction_ms) - 1.9, 4.5)


class Gryning(Profile):
    """Equations 3.6 to 3.8."""

    def _scaled_speed(self, friction_ms: float, height_m: float) -> float:
        per_middle_length = (55 - 2 * self._log_rossby(friction_ms)) * self.coriolis_per_s / friction_ms
        share = height_m / self._depth_m(friction_ms)
        return math.log(height_m / self.roughness_m) + height_m * per_middle_length * (1 - share / 2)

    def _scaled_gradient(self, friction_ms: float) -> float:
        return self._scaled_speed(friction_ms, self._depth_m(friction_ms))

    def _depth_m(self, friction_ms: float) -> float:
        return 0.1 * friction_ms / self.coriolis_per_s


class DeavesHarris(Profile):
    """Equation 3.4, with the coefficients of 3.10."""

    def _scaled_speed(self, friction_ms: float, height_m: float) -> float:
        share = height_m / self._depth_m(friction_ms)
        outer = 5.75 * share - 1.875 * share**2 - 4 * share**3 / 3 + share**4 / 4
        return math.log(height_m / self.roughness_m) + outer

    def _scaled_gradient(self, friction_ms: float) -> float:
        return self._scaled_speed(friction_ms, self._depth_m(friction_ms))

    def _depth_m(self, friction_ms: float) -> float:
        return friction_ms / (6 * self.coriolis_per_s)


def _friction_ms(speed_ms: float, scaled_speed: Callable[[float], float]) -> float:
    friction_ms = speed_ms / 20
    for _ in range(_ITERATIONS):
        friction_ms = KARMAN * speed_ms / scaled_speed(friction_ms)
    return friction_ms
