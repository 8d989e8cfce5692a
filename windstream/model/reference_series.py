"""The wind of one grid cell of a reanalysis. It is a model's output, and never an observation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from windstream.model.series import FloatArray, IntArray


@dataclass(frozen=True)
class ReferenceSeries:
    source: str
    latitude: float | None  # of the grid cell
    longitude: float | None
    height_m: float
    hour: IntArray  # since the Unix epoch, rising; hours with no value are left out
    speed_ms: FloatArray

    def updated(self, newer: Sequence[Self]) -> Self:
        """With the hours of more series. Where they overlap, the last one given holds."""
        parts = [*reversed(newer), self]
        hour, first = np.unique(np.concatenate([part.hour for part in parts]), return_index=True)
        placed = next((part for part in parts if part.latitude is not None), self)
        return replace(placed, hour=hour, speed_ms=np.concatenate([part.speed_ms for part in parts])[first])
