"""How an anemometer and its logger smooth the wind (Gatey 2011, equations 3.28 to 3.31)."""

import math
import re
from dataclasses import dataclass

import numpy as np

from windstream.exposure.terrain import require_between
from windstream.model.errors import WindstreamError
from windstream.model.series import FloatArray

STANDARD_GUST_S = 3.0

# The distance constant in metres of each known model (Vallis 2019, 3.2)
ANEMOMETERS = {
    "sonic": 0.0,
    "gill-windsonic": 0.0,
    "vaisala-waa151": 2.0,
    "vector-a101": 2.4,
    "bendix-friez-120": 4.6,
    "synchrotac-706": 13.0,
    "munro-mk2": 14.3,
}


@dataclass(frozen=True)
class Anemometer:
    """An instrument's response to gusts. The default is an ideal one that measures the 3-second gust."""

    distance_constant_m: float = 0.0  # the length of air that passes while a rotor follows 63% of a change
    gust_s: float = STANDARD_GUST_S  # the logger's running average
    recorder_s: float = 0.0  # the response time of a chart recorder
    sample_s: float = 0.0  # between the samples that the logger averages; 0 for a continuous average

    def __post_init__(self) -> None:
        require_between("the distance constant in metres", self.distance_constant_m, 0, 50)
        require_between("the gust's duration in seconds", self.gust_s, 0.1, 20)
        require_between("the recorder's response time in seconds", self.recorder_s, 0, 10)
        require_between("the sampling interval in seconds", self.sample_s, 0, self.gust_s)
        if self.sample_s and not math.isclose(self._samples * self.sample_s, self.gust_s, rel_tol=0.02):
            raise WindstreamError(
                f"a gust of {self.gust_s:g} s is no whole number of samples {self.sample_s:g} s apart"
            )

    def response(self, frequency_hz: FloatArray, speed_ms: float) -> FloatArray:
        """The share of the wind's variance at each frequency that gets through."""
        rotor = 1 + (2 * np.pi * frequency_hz * self.distance_constant_m / speed_ms) ** 2
        recorder = 1 + (2 * np.pi * frequency_hz * self.recorder_s) ** 2
        return np.asarray(self._averaging(frequency_hz) ** 2 / (rotor * recorder))

    @property
    def _samples(self) -> int:
        return round(self.gust_s / self.sample_s)

    def _averaging(self, frequency_hz: FloatArray) -> FloatArray:
        if not self.sample_s:
            return np.sinc(frequency_hz * self.gust_s)
        # Equation 3.31 repeats at each multiple of the sampling rate, where as printed it is 0 / 0.
        cycles = frequency_hz * self.sample_s
        aliased = cycles - np.round(cycles)
        return np.asarray(np.sinc(aliased * self._samples) / np.sinc(aliased))


def known_distance_constant_m(name: str) -> float | None:
    """That of a model in ANEMOMETERS, whatever the case and spacing of its name."""
    return {_letters(model): metres for model, metres in ANEMOMETERS.items()}.get(_letters(name))


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()
