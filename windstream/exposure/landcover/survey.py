"""Sampling a land cover map around a mast, by sector and distance (Gatey 2011, 3.3.2)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from windstream.exposure.landcover.footprints import LOCAL_M, MESOSCALE_M, Fetch, ring_weights
from windstream.exposure.landcover.legends import CoverClass, Legend
from windstream.exposure.landcover.models import DEFAULT_MODEL, MODELS
from windstream.model.errors import WindstreamError
from windstream.model.series import FloatArray, IntArray
from windstream.model.stations import EARTH_RADIUS_KM

SECTORS = 12
MASKED, OUTSIDE = -(2**62), -(2**62) - 1  # in place of a cell's value
FIRST_SYMBOL = "A"  # a map's letter for the first class; the others follow in Unicode's order

# The cells' values at latitudes and longitudes. It is called for near points first, and then for ever farther ones.
ReadCells = Callable[[FloatArray, FloatArray], IntArray]

_EDGES_M = (
    *range(0, 1000, 100),
    *range(1000, 3000, 200),
    *range(3000, 10_000, 500),
    *range(10_000, 55_001, 2500),
)
_BEARINGS, _STEPS = 30, 5  # the points across a sector, and across a ring
_READ_WITHIN_M = (3000, 15_000)
_MAP_RADII_M = (2000, 10_000)
_MAP_CELLS = 160
_MOST_CLASSES = 150
_NOT_CELLS = {MASKED: CoverClass("masked", None), OUTSIDE: CoverClass("outside the map", None)}


class FoundClass(NamedTuple):
    """A class around a mast, with how much of each sector it covers."""

    code: int | None  # None for cells that are masked or outside the map
    name: str
    roughness_m: float | None
    points: tuple[int, ...]
    local_shares: tuple[float, ...]  # of the footprint's weight
    mesoscale_shares: tuple[float, ...]


class CoverMap(NamedTuple):
    """A square around the mast, for pictures."""

    radius_m: int  # from the mast to each side
    rows: tuple[str, ...]  # from north to south, with a letter for each cell's class


@dataclass(frozen=True)
class LandCover:
    """The ground around a mast. It holds all that the factors need, at any height, without the raster."""

    source: str
    legend: str
    model: str
    latitude: float
    longitude: float
    fetches: tuple[Fetch, ...] = field(repr=False)  # clockwise, the first centred on north
    classes: tuple[FoundClass, ...] = field(repr=False)
    maps: tuple[CoverMap, ...] = field(repr=False)

    def __hash__(self) -> int:
        """Cheap, as standardising looks up an era for each gust."""
        return hash((self.source, self.legend, self.model, self.latitude, self.longitude))


def survey(
    read: ReadCells,
    source: str,
    legend: Legend,
    latitude: float,
    longitude: float,
    model: str = DEFAULT_MODEL,
) -> LandCover:
    """Sample the map as far out as the model looks."""
    edges_m = tuple(edge for edge in _EDGES_M if edge <= MODELS[model].reach_m)
    polar, squares = _polar_points(edges_m), [_square_points(radius_m) for radius_m in _MAP_RADII_M]
    points = np.concatenate([each.ravel() for each in (polar, *squares)])
    codes, places = np.unique(_read_outwards(read, points, latitude, longitude), return_inverse=True)
    if len(codes) > _MOST_CLASSES:
        raise WindstreamError(
            f"it has {len(codes)} different values here, so they are not classes of land cover"
        )
    named = {**legend.classes, **_NOT_CELLS}
    classes = [named.get(code, CoverClass(f"unknown class {code}", None)) for code in codes.tolist()]

    in_class = places[: polar.size].reshape(*polar.shape, 1) == np.arange(len(codes))
    areas = np.einsum("srp,srpc->src", np.abs(polar), in_class)  # a point's area grows with its distance
    areas /= areas.sum(axis=2, keepdims=True)
    counts = in_class.sum(axis=(1, 2))
    local, mesoscale = (ring_weights(edges_m, scale_m) @ areas for scale_m in (LOCAL_M, MESOSCALE_M))
    found = tuple(
        FoundClass(
            None if code in _NOT_CELLS else code,
            *classes[place],
            tuple(counts[:, place].tolist()),
            tuple(local[:, place].round(4).tolist()),
            tuple(mesoscale[:, place].round(4).tolist()),
        )
        for place, code in enumerate(codes.tolist())
    )
    letters = (places[polar.size :] + ord(FIRST_SYMBOL)).reshape(-1, _MAP_CELLS, _MAP_CELLS).tolist()
    maps = tuple(
        CoverMap(radius_m, tuple("".join(map(chr, row)) for row in rows))
        for radius_m, rows in zip(_MAP_RADII_M, letters, strict=True)
    )
    fetches = tuple(_fetch(edges_m, sector, classes) for sector in areas)
    return LandCover(source, legend.name, model, latitude, longitude, fetches, found, maps)


def _fetch(edges_m: tuple[int, ...], areas: FloatArray, classes: list[CoverClass]) -> Fetch:
    """A ring's roughness is the mean of the logarithm over its known area (Taylor's rule, in Gatey 3.3.2)."""
    known = areas @ [each.roughness_m is not None for each in classes]
    logarithms = areas @ np.log([each.roughness_m or 1 for each in classes])
    lengths_m = [
        float(f"{np.exp(total / share):.4g}") if share else None
        for total, share in zip(logarithms, known, strict=True)
    ]
    return Fetch(edges_m, tuple(lengths_m), tuple(known.round(3).tolist()))


def _polar_points(edges_m: tuple[int, ...]) -> np.ndarray:
    """By sector, ring and point. A point is a complex number: metres north, plus i times metres east."""
    across = (np.arange(_BEARINGS) + 0.5) / _BEARINGS - 0.5
    bearings = 2 * np.pi / SECTORS * (np.arange(SECTORS)[:, None] + across)
    outwards = np.arange(len(edges_m) - 1)[:, None] + (np.arange(_STEPS) + 0.5) / _STEPS
    distances_m = np.interp(outwards, np.arange(len(edges_m)), edges_m)
    points = np.einsum("sb,rd->srbd", np.exp(1j * bearings), distances_m)
    return np.reshape(points, (SECTORS, len(edges_m) - 1, -1))


def _square_points(radius_m: int) -> np.ndarray:
    centres_m = ((np.arange(_MAP_CELLS) + 0.5) * 2 / _MAP_CELLS - 1) * radius_m
    return np.asarray(-centres_m[:, None] + 1j * centres_m)


def _read_outwards(read: ReadCells, points: np.ndarray, latitude: float, longitude: float) -> IntArray:
    """A reader may then thin the cells of a wide window, and still read the near ground in full."""
    codes = np.empty(len(points), np.int64)
    zones = np.searchsorted(_READ_WITHIN_M, np.abs(points))
    for zone in np.unique(zones):
        codes[zones == zone] = read(*_positions(points[zones == zone], latitude, longitude))
    return codes


def _positions(points: np.ndarray, latitude: float, longitude: float) -> tuple[FloatArray, FloatArray]:
    """Along great circles, so that bearings are from true north whatever the map's projection."""
    arc, bearing, start = np.abs(points) / (1000 * EARTH_RADIUS_KM), np.angle(points), np.radians(latitude)
    sine = np.sin(start) * np.cos(arc) + np.cos(start) * np.sin(arc) * np.cos(bearing)
    east = np.arctan2(np.sin(bearing) * np.sin(arc) * np.cos(start), np.cos(arc) - np.sin(start) * sine)
    return np.degrees(np.arcsin(sine)), (longitude + np.degrees(east) + 180) % 360 - 180
