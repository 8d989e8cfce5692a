"""A regional map of return levels, and its GeoJSON."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple, cast

import numpy as np
from contourpy import FillType, contour_generator
from numpy.typing import ArrayLike

from windstream.analysis.maps.options import MapOptions
from windstream.analysis.maps.replies import (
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
from windstream.regional import (
    Bounds,
    Grid,
    Site,
    bratseth,
    governing_stations,
    local_polynomial,
    node_test,
    s3_factor,
)
from windstream.regional.polynomial import LEAST_SITES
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
    background_grid = None if background is None else Grid(*background[:3])
    if background_grid is not None:
        found = _sites_on_background(found, background_grid, options.station_error)
    _require_stations(found, LEAST_SITES if background is None else 1)
    selection = options.stations or ("governing" if background is None else "all")
    used = governing_stations(found.sites) if selection == "governing" else found.sites
    raw = _polynomial(used, options) if background is None else _assimilated(used, background, options)
    probability = options.lifetime and (options.probability or _USUAL_PROBABILITY)
    s3 = s3_factor(options.lifetime, probability) if options.lifetime and probability else None

    def surface(latitudes: ArrayLike, longitudes: ArrayLike) -> FloatArray:
        return (np.maximum(raw(latitudes, longitudes), options.minimum or 0) * (s3 or 1)).round(3)

    extent = Bounds.around(found.sites) if background_grid is None else background_grid.bounds
    bounds = Bounds(*options.bounds) if options.bounds else extent
    latitudes, longitudes = bounds.axes(options.nodes)
    grid = Grid(latitudes, longitudes, surface(latitudes[:, None], longitudes))
    if np.isnan(grid.gust_ms).all():
        raise WindstreamError("no node of the map is within reach of a station, or on the background")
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
        "at": options.at and _at(found.sites, surface, *options.at),
        "notes": [*found.notes, DISCLAIMER],
    }
    return RegionalMap(summary, _stations(found.sites, set(used), surface), grid)


def s3_table(lifetime: float | None = None, probability: float | None = None) -> list[S3Factor]:
    """Vallis Table 7.5, or the part of it that is asked for."""
    return [
        {"lifetime": years, "probability": risk, "s3": round(s3_factor(years, risk), 4)}
        for years in ([lifetime] if lifetime else _TABLE_LIFETIMES)
        for risk in ([probability] if probability else _TABLE_PROBABILITIES)
    ]


def _polynomial(sites: Sequence[Site], options: MapOptions) -> Surface:
    if len(sites) < LEAST_SITES:
        raise WindstreamError(
            f"only {len(sites)} stations govern, and a map needs {LEAST_SITES}: use all stations"
        )
    shape = {"power": options.weighting, "radius_km": options.radius, "reach_km": options.reach}
    return partial(local_polynomial, sites, order=options.order, **shape)


def _assimilated(sites: Sequence[Site], background: Background, options: MapOptions) -> Surface:
    error_ms = options.background_error or background.error_ms
    if error_ms is None:
        raise WindstreamError("the background has no error_ms column: give the background error")
    return partial(bratseth, sites, Grid(*background[:3]), error_ms, influence_km=options.influence)


def _sites_on_background(found: Sites, background_grid: Grid, station_error_ms: float | None) -> Sites:
    """Only the sites that lie on it, each with a standard error."""
    background_ms = background_grid.at(column(found.sites, "latitude"), column(found.sites, "longitude"))
    outside = {
        site.station for site, level in zip(found.sites, background_ms, strict=True) if np.isnan(level)
    }
    sites = [
        replace(site, error_ms=site.error_ms or station_error_ms)
        for site in found.sites
        if site.station not in outside
    ]
    if without_error := next((site for site in sites if site.error_ms is None), None):
        raise WindstreamError(
            f"the level of {without_error.station} has no standard error: give the station error"
        )
    left_out = found.left_out | dict.fromkeys(sorted(outside), "it lies outside the background")
    return found._replace(sites=sites, left_out=left_out)


def _require_stations(found: Sites, least: int) -> None:
    if len(found.sites) < least:
        commonest = Counter(found.left_out.values()).most_common(3)
        reasons = "; ".join(f"{count} left out: {why}" for why, count in commonest)
        raise WindstreamError(
            f"a map needs {least} or more stations with return levels, and has {len(found.sites)}"
            + (f" ({reasons})" if reasons else "")
        )


def _stations(sites: Sequence[Site], used: set[Site], surface: Surface) -> list[Properties]:
    mapped_ms = surface(column(sites, "latitude"), column(sites, "longitude")).tolist()
    return [
        vars(site)
        | {"error_ms": site.error_ms and _speed(site.error_ms), "used": site in used, "map_ms": _speed(level)}
        for site, level in zip(sites, mapped_ms, strict=True)
    ]


def _at(sites: Sequence[Site], surface: Surface, latitude: float, longitude: float) -> MapPoint:
    test = node_test(sites, latitude, longitude)
    distances = distances_km(test.nearest, latitude, longitude)[0].tolist()
    return {
        "latitude": latitude,
        "longitude": longitude,
        "gust_ms": _speed(float(surface(latitude, longitude))),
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


def _feature(shape: Shape, coordinates: list[Any], properties: Properties) -> MapFeature:
    return {
        "type": "Feature",
        "geometry": {"type": shape, "coordinates": coordinates},
        "properties": properties,
    }


def _speed(level_ms: float) -> float | None:
    return None if math.isnan(level_ms) else round(level_ms, 2)
