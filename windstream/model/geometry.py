"""Points, lines and areas as GeoJSON geometries (RFC 7946), and how far a place is from one."""

import math
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import numpy as np

from windstream.model.errors import WindstreamError
from windstream.model.neighbours import bearing_deg
from windstream.model.serialise import Json
from windstream.model.series import FloatArray
from windstream.model.stations import EARTH_RADIUS_KM, distance_km

ShapeName = Literal["point", "line", "area"]

MAX_POSITIONS = 20_000
_KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)
_PARTS = {"MultiPoint": "Point", "MultiLineString": "LineString", "MultiPolygon": "Polygon"}
_SHAPE_NAMES: dict[str, ShapeName] = {"Point": "point", "LineString": "line", "Polygon": "area"}


class Box(NamedTuple):
    south: float
    north: float
    west: float
    east: float


class Shape:
    """A checked geometry, ready for measuring. Its edges are straight in longitude and latitude, as in GeoJSON."""

    def __init__(self, geometry: Json) -> None:
        parts = list(_simple_parts(geometry))
        self.name = next(name for kind, name in reversed(_SHAPE_NAMES.items()) if kind in dict(parts))
        self._paths = [_unwrapped(path) for kind, given in parts for path in _paths_of(kind, given)]
        self._areas = [[_unwrapped(ring) for ring in rings] for kind, rings in parts if kind == "Polygon"]

    def box(self, margin_km: float) -> Box:
        """A box that holds every place within the margin. One that would cross 180° goes round the world."""
        points = np.concatenate(self._paths)
        (west, south), (east, north) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
        margin = 1.01 * (margin_km + 0.1) / _KM_PER_DEGREE  # distances are rounded to 0.1 km
        south, north = max(south - margin, -90.0), min(north + margin, 90.0)
        margin /= max(math.cos(math.radians(max(-south, north))), 1e-6)
        if west - margin < -180 or east + margin > 180:
            return Box(south, north, -180.0, 180.0)
        return Box(south, north, west - margin, east + margin)

    def locate(self, latitude: float, longitude: float) -> tuple[float, float | None]:
        """A place's distance in km, and its bearing from the nearest point of the shape. On it there is no bearing."""
        if any(_is_inside(rings, latitude, longitude) for rings in self._areas):
            return 0.0, None
        nearest = (_nearest_on(path, latitude, longitude) for path in self._paths)
        distance, point = min((distance_km(*point, latitude, longitude), point) for point in nearest)
        distance = round(distance, 1)
        return distance, float(round(bearing_deg(*point, latitude, longitude)) % 360) if distance else None


def checked_geometry(given: object) -> Json:
    """The geometry with only its type and coordinates, without altitudes, and with its rings closed."""
    geometry = _checked(given, may_nest=True)
    count = sum(len(path) for part in _simple_parts(geometry) for path in _paths_of(*part))
    if count > MAX_POSITIONS:
        raise WindstreamError(f"the shape has {count:,} positions: simplify it to {MAX_POSITIONS:,}")
    return geometry


def _checked(given: Any, *, may_nest: bool) -> Json:
    kind = given.get("type") if isinstance(given, dict) else None
    if kind == "GeometryCollection" and may_nest:
        members = _at_least(1, given.get("geometries"), "a collection needs a geometry")
        return {"type": kind, "geometries": [_checked(each, may_nest=False) for each in members]}
    if kind in tuple(_PARTS):
        parts = _at_least(1, given.get("coordinates"), f"a {kind} needs a part")
        return {"type": kind, "coordinates": [_coordinates(_PARTS[str(kind)], part) for part in parts]}
    if kind in tuple(_SHAPE_NAMES):
        return {"type": kind, "coordinates": _coordinates(str(kind), given.get("coordinates"))}
    raise WindstreamError("a shape is a GeoJSON Point, LineString or Polygon, or a collection of them")


def _coordinates(kind: str, given: object) -> list[Any]:
    if kind == "Point":
        return _position(given)
    if kind == "LineString":
        return [_position(each) for each in _at_least(2, given, "a line needs 2 positions")]
    return [_ring(each) for each in _at_least(1, given, "an area needs an outline")]


def _ring(given: object) -> list[list[float]]:
    problem = "an area needs 3 different positions"
    ring = [_position(each) for each in _at_least(3, given, problem)]
    _at_least(3, list({tuple(each) for each in ring}), problem)
    return ring if ring[0] == ring[-1] else [*ring, ring[0]]


def _position(given: object) -> list[float]:
    longitude, latitude = _at_least(2, given, "a position needs a longitude and a latitude")[:2]
    for name, value, limit in (("latitude", latitude, 90), ("longitude", longitude, 180)):
        if value is None:
            raise WindstreamError(f"a position has no {name}")
        if type(value) not in (int, float) or not abs(value) <= limit:
            raise WindstreamError(
                f"{value!r:.40} is no {name}: write degrees of WGS 84, from -{limit} to {limit}"
            )
    return [float(longitude), float(latitude)]


def _at_least(count: int, given: object, problem: str) -> list[Any]:
    if not isinstance(given, list) or len(given) < count:
        raise WindstreamError(problem)
    return given


def _simple_parts(geometry: Json) -> Iterator[tuple[str, Any]]:
    """The type and coordinates of each point, line and polygon."""
    for member in geometry.get("geometries", [geometry]):
        if member["type"] in _PARTS:
            yield from ((_PARTS[member["type"]], part) for part in member["coordinates"])
        else:
            yield member["type"], member["coordinates"]


def _paths_of(kind: str, coordinates: Any) -> list[Any]:
    return list({"Point": [[coordinates]], "LineString": [coordinates], "Polygon": coordinates}[kind])


def _unwrapped(path: list[list[float]]) -> FloatArray:
    """An edge takes the short way round the world, so its longitudes may pass 180."""
    points = np.array(path)
    if len(points) > 1:
        points[:, 0] = np.unwrap(points[:, 0], period=360)
    return points


def _seen_from(path: FloatArray, latitude: float, longitude: float) -> FloatArray:
    """The path's degrees east and north of a place."""
    turns = round((path[:, 0].mean() - longitude) / 360)
    return np.asarray(path - np.array([longitude + 360 * turns, latitude]))


def _nearest_on(path: FloatArray, latitude: float, longitude: float) -> tuple[float, float]:
    """The latitude and longitude of the path's nearest point, found on a plane that touches the place."""
    if len(path) == 1:
        return float(path[0, 1]), float(path[0, 0])
    flat = _seen_from(path, latitude, longitude) * (math.cos(math.radians(latitude)), 1)
    starts, edges = flat[:-1], np.diff(flat, axis=0)
    along = np.clip(-(starts * edges).sum(axis=1) / np.maximum((edges**2).sum(axis=1), 1e-24), 0, 1)
    edge = int(((starts + along[:, None] * edges) ** 2).sum(axis=1).argmin())
    east, north = path[edge] + along[edge] * (path[edge + 1] - path[edge])
    return float(north), float(east)


def _is_inside(rings: list[FloatArray], latitude: float, longitude: float) -> bool:
    """The even-odd rule on a ray to the east, so a hole is outside."""
    crossings = 0
    for ring in rings:
        points = _seen_from(ring, latitude, longitude)
        crosses = (points[:-1, 1] > 0) != (points[1:, 1] > 0)
        (x1, y1), (x2, y2) = points[:-1][crosses].T, points[1:][crosses].T
        crossings += int((x1 - y1 * (x2 - x1) / (y2 - y1) > 0).sum())
    return crossings % 2 == 1
