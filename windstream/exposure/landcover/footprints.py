"""The ground upwind of a mast, and its local and mesoscale roughness (Gatey 2011, equations 3.14 to 3.16)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from windstream.model.series import FloatArray

BLENDING_HEIGHT_M = 60.0  # above it, the wind no longer feels single fields (Wieringa)
LOCAL_M, MESOSCALE_M = 600.0, 3000.0  # over these distances the ground's weight falls by e (Verkaik)


class Fetch(NamedTuple):
    """One sector's ground in rings, from the mast outwards."""

    edges_m: Sequence[float]  # one more than there are rings
    roughness_m: Sequence[float | None]  # None where nothing is known
    known: Sequence[float]  # the share of each ring's area that has a roughness


def ring_weights(edges_m: Sequence[float], scale_m: float) -> FloatArray:
    """Equation 3.16 integrated over each ring, so that the result does not depend on the rings' widths."""
    weights = -np.diff(np.exp(-np.asarray(edges_m) / scale_m))
    return np.asarray(weights / weights.sum())


def coverage(fetch: Fetch, scale_m: float) -> float:
    """The share of a footprint's weight that lies on known ground."""
    return float(ring_weights(fetch.edges_m, scale_m) @ np.asarray(fetch.known))


def effective_roughness_m(fetch: Fetch, scale_m: float) -> float:
    """The length that gives the footprint's mean drag at the blending height. Unknown ground has no weight."""
    weights = ring_weights(fetch.edges_m, scale_m) * fetch.known
    # The drag coefficient is the square of what equation 3.14 prints. Von Kármán's constant cancels.
    drags = [math.log(BLENDING_HEIGHT_M / metres) ** -2 if metres else 0 for metres in fetch.roughness_m]
    return BLENDING_HEIGHT_M * math.exp(-1 / math.sqrt(np.average(drags, weights=weights)))
