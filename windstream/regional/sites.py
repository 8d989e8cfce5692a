"""Stations as a map sees them, and where they lie from any point."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from windstream.model.errors import WindstreamError
from windstream.model.series import FloatArray
from windstream.model.stations import EARTH_RADIUS_KM

KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)
_PAIRS_AT_ONCE = 500_000  # of points and sites, to bound the memory


@dataclass(frozen=True)
class Site:
    """A station's position in degrees, and one of its return levels."""

    station: str
    latitude: float
    longitude: float
    gust_ms: float
    years: float = 1.0  # of valid time: its weight among its neighbours
    error_ms: float | None = None  # the level's standard error, which Bratseth's scheme needs

    def __post_init__(self) -> None:
        if not (abs(self.latitude) <= 90 and abs(self.longitude) <= 180):
            raise WindstreamError(f"{self.station} is not on Earth: {self.latitude:g}, {self.longitude:g}")
        for name, value in (("level", self.gust_ms), ("years", self.years), ("error", self.error_ms)):
            if value is not None and not 0 < value < math.inf:
                raise WindstreamError(f"the {name} of {self.station} must be above 0, not {value:g}")


def column(sites: Sequence[Site], name: str) -> FloatArray:
    return np.array([getattr(site, name) for site in sites], dtype=float)


def offsets_km(
    sites: Sequence[Site], latitudes: ArrayLike, longitudes: ArrayLike
) -> tuple[FloatArray, FloatArray]:
    """How far east and north each site (a column) lies of each point (a row), true in distance and bearing."""
    here, there = np.radians(np.reshape(latitudes, (-1, 1))), np.radians(column(sites, "latitude"))
    turn = np.radians(column(sites, "longitude") - np.reshape(longitudes, (-1, 1)))
    along = np.cos(there) * np.cos(turn)
    east, north = np.cos(there) * np.sin(turn), np.cos(here) * np.sin(there) - np.sin(here) * along
    sine, cosine = np.hypot(east, north), np.sin(here) * np.sin(there) + np.cos(here) * along
    stretch_km = EARTH_RADIUS_KM * np.arctan2(sine, cosine) / np.maximum(sine, np.finfo(float).eps ** 2)
    return east * stretch_km, north * stretch_km


def distances_km(sites: Sequence[Site], latitudes: ArrayLike, longitudes: ArrayLike) -> FloatArray:
    return np.asarray(np.hypot(*offsets_km(sites, latitudes, longitudes)))


def in_chunks(
    compute: Callable[[FloatArray, FloatArray], FloatArray],
    latitudes: ArrayLike,
    longitudes: ArrayLike,
    sites: int,
) -> FloatArray:
    """`compute` a value at each point, some points at a time. The result has the points' broadcast shape."""
    north, east = np.broadcast_arrays(np.asarray(latitudes, dtype=float), np.asarray(longitudes, dtype=float))
    chunks = 1 + north.size * sites // _PAIRS_AT_ONCE
    parts = map(compute, np.array_split(north.ravel(), chunks), np.array_split(east.ravel(), chunks))
    return np.concatenate(list(parts)).reshape(north.shape)
