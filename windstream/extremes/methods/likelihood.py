"""Gumbel's law by maximum likelihood."""

import numpy as np
from numpy.typing import ArrayLike

from windstream.extremes.estimate import ranked
from windstream.extremes.pivot import Line

_MOST_STEPS = 60  # five are usual
_TOLERANCE = 1e-10


def gumbel_likelihood(maxima: ArrayLike) -> Line:
    """Fit Gumbel's law to annual maxima, in their unit, by maximum likelihood. The scale's root is unique."""
    values = ranked(maxima)
    excess = values - values[..., :1]
    mean = excess.mean(axis=-1)
    scale = np.minimum(excess.std(axis=-1) * np.sqrt(6) / np.pi, mean)
    for _ in range(_MOST_STEPS):
        weights = np.exp(-excess / scale[..., None])
        weights /= weights.sum(axis=-1, keepdims=True)
        centre = (weights * excess).sum(axis=-1)
        spread = (weights * excess**2).sum(axis=-1) - centre**2
        step = (scale - mean + centre) / (1 + spread / scale**2)
        scale = np.maximum(scale - step, scale / 2)
        if np.all(np.abs(step) < _TOLERANCE * scale):
            break
    return Line(values[..., 0] - scale * np.log(np.exp(-excess / scale[..., None]).mean(axis=-1)), scale)
