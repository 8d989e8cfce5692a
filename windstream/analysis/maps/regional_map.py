"""A regional map of return levels, and its GeoJSON."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, cast

import numpy as np
from contourpy import FillType, contour_generator
from numpy.typing import ArrayLike

from windstream.analysis.maps.interpolation import Interpolation
from windstream.analysis.maps.options import MapOptions
from windstream.analysis.maps.replies import (
    MapError,
    MapFeature,
    MapPoint,
    MapSummary,
    Properties,
    RegionalMapJson,
    S3Factor,
    Shape,
)
from windstream.analysis.maps.station_levels import Sites
from windstream.formats.user.background import Background
from windstream.model.errors import WindstreamError
from windstream.model.serialise import Json, Row
from windstream.model.series import FloatArray
from windstream.regional import Bounds, Grid, Site, node_test, s3_factor
from windstream.regional.leave_one_out import LEAST_TRIALS, LeaveOneOut
from windstream.regional.sites import column, distances_km

DISCLAIMER = "This is not the official map of NBR 6123 or of any other code."

_USUAL_PROBABILITY = 0.63  # that of the 50-year gust in 50 years
_TABLE_LIFETIMES = (1, 5, 10, 50, 100, 500, 1000)
_TABLE_PROBABILITIES = (0.1, 0.2, 0.5, 0.63, 0.75, 0.9)

Surface = Callable[[ArrayLike, ArrayLike], FloatArray]  # levels at latitudes and longitudes


class RegionalMap(NamedTuple):
    summary: MapSummary
    stations: list[Properties]  # their own levels are not scaled by S3, and `map_ms` is
    grid: Grid

    @property
    def contours_ms(self) -> list[float]:
        """Multiples of the interval, from below the lowest level to the highest or above."""
        step = self.summary["interval_ms"]
        first, last = np.nanmin(self.grid.gust_ms) / step, np.nanmax(self.grid.gust_ms) / step
        return [round(count * step, 3) for count in range(math.ceil(first) - 1, math.ceil(last) + 1)]

    def as_geojson(self) -> RegionalMapJson:
        """A band between each two contours, then the stations. The summary and the grid are foreign members."""
        grid = self.grid
        points = [
            _feature("Point", [each["longitude"], each["latitude"]], {"kind": "station", **each})
            for each in self.stations
        ]
        return {
            "type": "FeatureCollection",
            "bbox": list(grid.bounds),
            "features": [*self._bands(), *points],
            "summary": self.summary,
            "grid": {
                "latitudes": grid.latitudes.round(4).tolist(),
                "longitudes": grid.longitudes.round(4).tolist(),
                "gust_ms": [[_speed(level) for level in row] for row in grid.gust_ms.tolist()],
            },
        }

    def _bands(self) -> list[MapFeature]:
        grid = self.grid
        tracer = contour_generator(
            grid.longitudes, grid.latitudes, grid.gust_ms, fill_type=FillType.OuterOffset
        )
        summary: Row = self.summary
        labels = {name: summary[name] for name in ("storm_type", "return_period", "s3", "standardised")}
        bands = []
        for lower_ms, upper_ms in pairwise(self.contours_ms):
            polygons = [
                [ring.round(4).tolist() for ring in np.split(np.asarray(points), np.asarray(offsets)[1:-1])]
                for points, offsets in zip(*tracer.filled(lower_ms, upper_ms), strict=True)
            ]
            if polygons:
                properties: Json = {"kind": "band", "lower_ms": lower_ms, "upper_ms": upper_ms} | labels
                bands.append(_feature("MultiPolygon", polygons, properties))
        return bands


def make_map(found: Sites, options: MapOptions, background: Background | None = None) -> RegionalMap:
    """By local polynomials, or by Bratseth's scheme if there is a background."""
    interpolation = Interpolation(found, options, background)
    found, used = interpolation.found, interpolation.used
    probability = options.lifetime and (options.probability or _USUAL_PROBABILITY)
    s3 = s3_factor(options.lifetime, probability) if options.lifetime and probability else None

    def for_design(levels_ms: ArrayLike) -> FloatArray:
        return np.asarray(np.maximum(levels_ms, options.minimum or 0) * (s3 or 1)).round(3)

    def surface(latitudes: ArrayLike, longitudes: ArrayLike) -> FloatArray:
        return for_design(interpolation.levels_ms(latitudes, longitudes))

    extent = (
        Bounds.around(found.sites) if interpolation.background is None else interpolation.background.bounds
    )
    bounds = Bounds(*options.bounds) if options.bounds else extent
    latitudes, longitudes = bounds.axes(options.nodes)
    grid = Grid(latitudes, longitudes, surface(latitudes[:, None], longitudes))
    if np.isnan(grid.gust_ms).all():
        raise WindstreamError("no node of the map is within reach of a station, or on the background")
    at = options.at and _at(interpolation, for_design, *options.at)
    summary: MapSummary = {
        "method": "local_polynomial" if background is None else "bratseth",
        "storm_type": options.storm_type,
        "return_period": options.return_period,
        "lifetime": options.lifetime,
        "probability": probability,
        "s3": s3 and round(s3, 4),
        "minimum_ms": options.minimum,
        "interval_ms": options.interval,
        "standardised": found.standardised,
        "stations": len(found.sites),
        "stations_used": len(used),
        "left_out": [{"station": station, "reason": why} for station, why in found.left_out.items()],
        "at": at,
        "notes": [*interpolation.notes, *_point_notes(at, found), DISCLAIMER],
    }
    return RegionalMap(summary, _stations(found.sites, set(used), surface), grid)


def s3_table(lifetime: float | None = None, probability: float | None = None) -> list[S3Factor]:
    """Vallis Table 7.5, or the part of it that is asked for."""
    return [
        {"lifetime": years, "probability": risk, "s3": round(s3_factor(years, risk), 4)}
        for years in ([lifetime] if lifetime else _TABLE_LIFETIMES)
        for risk in ([probability] if probability else _TABLE_PROBABILITIES)
    ]


def _stations(sites: Sequence[Site], used: set[Site], surface: Surface) -> list[Properties]:
    mapped_ms = surface(column(sites, "latitude"), column(sites, "longitude")).tolist()
    return [
        vars(site)
        | {"error_ms": site.error_ms and _speed(site.error_ms), "used": site in used, "map_ms": _speed(level)}
        for site, level in zip(sites, mapped_ms, strict=True)
    ]


def _at(
    interpolation: Interpolation,
    for_design: Callable[[ArrayLike], FloatArray],
    latitude: float,
    longitude: float,
) -> MapPoint:
    level_ms = float(interpolation.levels_ms(latitude, longitude))
    trials = interpolation.leave_one_out()
    gust_ms, lower_ms, upper_ms = map(_speed, for_design([level_ms, *trials.interval(level_ms)]).tolist())
    test = node_test(interpolation.found.sites, latitude, longitude)
    distances = distances_km(test.nearest, latitude, longitude)[0].tolist()
    return {
        "latitude": latitude,
        "longitude": longitude,
        "gust_ms": gust_ms,
        "lower_ms": lower_ms,
        "upper_ms": upper_ms,
        "leave_one_out": _error(trials),
        "nearest_mean_ms": cast(float, _speed(test.mean_ms)),
        "nearest": [
            {
                "station": site.station,
                "distance_km": round(distance, 1),
                "years": site.years,
                "gust_ms": site.gust_ms,
                "underperforms": site in test.underperformers,
            }
            for site, distance in zip(test.nearest, distances, strict=True)
        ],
    }


def _error(trials: LeaveOneOut) -> MapError | None:
    if len(trials.stations) < LEAST_TRIALS:
        return None
    return {
        "stations": len(trials.stations),
        "bias_ms": round(trials.bias_ms, 2),
        "rms_error_ms": round(trials.rms_error_ms, 2),
    }


def _point_notes(at: MapPoint | None, found: Sites) -> list[str]:
    if at is None or at["gust_ms"] is None:
        return []
    if at["leave_one_out"] is None:
        return [f"There is no interval: it needs {LEAST_TRIALS} stations that the others can predict."]
    if found.unborrowed_ms is None:
        return []
    return [
        "Regional levels borrow from each other, so the error is measured against each station's own fit."
    ]


def _feature(shape: Shape, coordinates: list[Any], properties: Properties) -> MapFeature:
    return {
        "type": "Feature",
        "geometry": {"type": shape, "coordinates": coordinates},
        "properties": properties,
    }


def _speed(level_ms: float) -> float | None:
    return None if math.isnan(level_ms) else round(level_ms, 2)
