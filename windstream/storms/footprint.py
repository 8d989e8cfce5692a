"""The outline around the stations that a storm hit."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.spatial import ConvexHull

from windstream.model.stations import EARTH_RADIUS_KM

MARGIN_KM = 15.0  # about one storm cell, so that a single station has an outline too
_CORNERS = 24
_LEAST_NARROWING = 0.01  # keeps the margin finite at a pole

Ring = list[tuple[float, float]]  # longitude and latitude, anticlockwise and closed, as GeoJSON has it


def outline(places: Sequence[tuple[float, float]]) -> list[Ring]:
    """The convex hull of these latitudes and longitudes, with a margin. It has two parts if it crosses 180°."""
    if not places:
        return []
    north, east = np.array(places).T[:, :, None]
    east = east[0] + (east - east[0] + 180) % 360 - 180
    turn = np.linspace(0, 2 * math.pi, _CORNERS, endpoint=False)
    margin_deg = math.degrees(MARGIN_KM / EARTH_RADIUS_KM)
    narrowing = np.maximum(np.cos(np.radians(north)), _LEAST_NARROWING)
    points = np.column_stack(
        [
            (east + margin_deg * np.cos(turn) / narrowing).ravel(),
            np.clip(north + margin_deg * np.sin(turn), -90, 90).ravel(),
        ]
    )
    hull = points[ConvexHull(points).vertices].tolist()
    parts = [_on_the_map([(x + shift, y) for x, y in hull]) for shift in (0, -360, 360)]
    return [[(round(x, 4), round(y, 4)) for x, y in (*part, part[0])] for part in parts if len(part) > 2]


def _on_the_map(corners: Ring) -> Ring:
    """The part of a convex polygon between the longitudes -180 and 180 (Sutherland and Hodgman 1974)."""
    for side in (-1, 1):
        kept = []
        for (x, y), (next_x, next_y) in zip(corners, corners[1:] + corners[:1], strict=True):
            if side * x <= 180:
                kept.append((x, y))
            if (side * x - 180) * (side * next_x - 180) < 0:
                kept.append((side * 180.0, y + (next_y - y) * (side * 180 - x) / (next_x - x)))
        corners = kept
    return corners
