"""Return levels at the nodes of a grid of latitude and longitude."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windstream.model.errors import WindstreamError
from windstream.model.series import FloatArray
from windstream.regional.sites import Site


class Bounds(NamedTuple):
    """A bounding box in degrees, in GeoJSON's order."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, sites: Sequence[Site], margin_deg: float = 2) -> Self:
        latitudes, longitudes = [site.latitude for site in sites], [site.longitude for site in sites]
        return cls(
            max(-180, math.floor(min(longitudes) - margin_deg)),
            max(-90, math.floor(min(latitudes) - margin_deg)),
            min(180, math.ceil(max(longitudes) + margin_deg)),
            min(90, math.ceil(max(latitudes) + margin_deg)),
        )

    def axes(self, nodes: int = 100) -> tuple[FloatArray, FloatArray]:
        """The latitudes and the longitudes of a grid with so many nodes on each side."""
        return np.linspace(self.south, self.north, nodes), np.linspace(self.west, self.east, nodes)


@dataclass(frozen=True, eq=False)
class Grid:
    """Return levels in m/s on a grid of latitudes and longitudes in degrees."""

    latitudes: FloatArray  # rising
    longitudes: FloatArray  # rising
    gust_ms: FloatArray  # a row for each latitude; NaN where there is no level

    def __post_init__(self) -> None:
        for name, axis, limit in (("latitudes", self.latitudes, 90), ("longitudes", self.longitudes, 180)):
            if len(axis) < 2 or not (np.diff(axis) > 0).all() or np.abs(axis).max() > limit:
                raise WindstreamError(f"a grid needs two or more rising {name}, from -{limit} to {limit}")
        if self.gust_ms.shape != (len(self.latitudes), len(self.longitudes)):
            raise WindstreamError("a grid needs a row for each latitude, and a column for each longitude")

    @property
    def bounds(self) -> Bounds:
        corners = (self.longitudes[0], self.latitudes[0], self.longitudes[-1], self.latitudes[-1])
        return Bounds(*map(float, corners))

    def at(self, latitudes: ArrayLike, longitudes: ArrayLike) -> FloatArray:
        """Bilinear interpolation. NaN outside the grid, or where a node that it needs has no level."""
        row, up = _place(self.latitudes, latitudes)
        column, right = _place(self.longitudes, longitudes)
        corners = [
            (north * east, self.gust_ms[row + above, column + beside])
            for above, north in enumerate((1 - up, up))
            for beside, east in enumerate((1 - right, right))
        ]
        return np.asarray(sum(np.where(weight == 0, 0, weight * level_ms) for weight, level_ms in corners))


def _place(axis: FloatArray, degrees: ArrayLike) -> tuple[NDArray[np.intp], FloatArray]:
    """The node before each value, and how far it is to the next, from 0 to 1."""
    position = np.interp(np.asarray(degrees, dtype=float), axis, np.arange(len(axis)), np.nan, np.nan)
    before = np.minimum(np.nan_to_num(position).astype(np.intp), len(axis) - 2)
    return before, position - before
