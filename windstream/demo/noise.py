"""Random numbers that are a function of time, so that any stretch of weather can be made without its past."""

import hashlib

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


class Noise:
    """Independent random sequences, one for each name, for one seed and station."""

    def __init__(self, seed: int, station: str) -> None:
        self._prefix = f"{seed} {station} "

    def uniform(self, name: str, index: Integers) -> Floats:
        """Between 0 and 1, both left out: the SplitMix64 generator, entered at `index`."""
        digest = hashlib.blake2b((self._prefix + name).encode(), digest_size=8).digest()
        bits = index.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(int.from_bytes(digest))
        bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        bits = (bits ^ (bits >> np.uint64(31))) >> np.uint64(12)
        fractions: Floats = (bits + 0.5) / 2.0**52
        return fractions

    def white(self, name: str, index: Integers) -> Floats:
        """Between -1 and 1."""
        return 2 * self.uniform(name, index) - 1

    def smooth(self, name: str, times_s: Integers, period_s: int) -> Floats:
        """Between -1 and 1, easing to a new value in each period."""
        index, into_s = np.divmod(times_s, period_s)
        weight = np.sin(np.pi / 2 * into_s / period_s) ** 2
        eased: Floats = (1 - weight) * self.white(name, index) + weight * self.white(name, index + 1)
        return eased

    def gumbel(self, name: str, index: Integers, mode: float, scale: float) -> Floats:
        return mode - scale * np.log(-np.log(self.uniform(name, index)))
