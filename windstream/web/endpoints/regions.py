"""Regional maps, the S3 factor, and pooled fits."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from aiohttp import web
from pydantic import Field

from windstream.analysis.fits import fits, pool
from windstream.analysis.maps import station_levels
from windstream.analysis.maps.options import CHOICES, FIT_CHOICES, STORM_TYPES, map_options
from windstream.analysis.maps.regional_map import RegionalMap, make_map, s3_table
from windstream.formats.user.background import read_background
from windstream.model.errors import WindstreamError
from windstream.model.serialise import Json
from windstream.web import parameters
from windstream.web.bodies import Body, Name, read_body, schema_of
from windstream.web.endpoints.exposure import STANDARDISE
from windstream.web.endpoints.old_fits import FIT, FIT_OPTIONS, fit_options
from windstream.web.parameters import TO, Parameter, ParameterError
from windstream.web.replies import json_reply
from windstream.web.routing import API, Call, Route
from windstream.web.schema import (
    BOOLEAN,
    INTEGER,
    NUMBER,
    SCALAR,
    TEXT,
    array,
    enum,
    mapping,
    noted,
    nullable,
    record,
)

T = TypeVar("T")

_MOST_POOLED = 50

_NEAREST = record(station=TEXT, distance_km=NUMBER, years=NUMBER, gust_ms=NUMBER, underperforms=BOOLEAN)
_SUMMARY = record(
    "MapSummary",
    method=enum(("local_polynomial", "bratseth")),
    storm_type=enum(STORM_TYPES),
    return_period=NUMBER,
    **dict.fromkeys(("lifetime", "probability", "s3", "minimum_ms"), nullable(NUMBER)),
    interval_ms=NUMBER,
    standardised=noted(nullable(BOOLEAN), "Null if the table of levels does not say."),
    stations=INTEGER,
    stations_used=INTEGER,
    left_out=array(record(station=TEXT, reason=TEXT)),
    at=nullable(
        record(
            latitude=NUMBER,
            longitude=NUMBER,
            gust_ms=nullable(NUMBER),
            nearest_mean_ms=NUMBER,
            nearest=array(_NEAREST),
        )
    ),
    notes=array(TEXT),
)
_FEATURE = record(
    type=enum(["Feature"]),
    geometry=record(type=enum(("MultiPolygon", "Point")), coordinates={"type": "array"}),
    properties=noted(mapping(SCALAR), "`kind` is `band` or `station`."),
)
MAP = record(
    "RegionalMap",
    type=enum(["FeatureCollection"]),
    bbox=array(NUMBER),
    features=array(_FEATURE),
    summary=_SUMMARY,
    grid=record(latitudes=array(NUMBER), longitudes=array(NUMBER), gust_ms=array(array(nullable(NUMBER)))),
)
PNG = {"type": "string", "contentMediaType": "image/png"}
_MEMBER = record(
    station=TEXT,
    years=NUMBER,
    storms=noted(INTEGER, "In the pool's sample."),
    return_period=NUMBER,
    **dict.fromkeys(("gust_ms", "lower_ms", "upper_ms"), nullable(NUMBER)),
)
_POOLED_FIT = record(
    "PooledFit",
    record(**{name: field for name, field in FIT["properties"].items() if name != "station"}),
    stations=array(TEXT),
    station_years=NUMBER,
    shared_storms=INTEGER,
    sample=array(record(None, FIT["properties"]["sample"]["items"], station=TEXT)),
    members=noted(array(_MEMBER), "Each station's own 50-year gust."),
)


class _Files(Body):
    levels: str | None = Field(
        None, description="The text of a table of stations' levels, in place of the archive."
    )
    column: Name | None = Field(None, description="The column of that table that holds the levels.")
    background: str | None = Field(None, description="The text of a grid, for Bratseth's scheme.")


def get_map(call: Call) -> web.Response:
    """A map of the archive's return levels, as GeoJSON. It is not the official map of any code."""
    return _named(json_reply(_map(call).as_geojson()), "wind-map.geojson")


def get_map_picture(call: Call) -> web.Response:
    """The same map as a picture."""
    from windstream.analysis.maps.picture import picture

    return _named(web.Response(body=picture(_map(call)), content_type="image/png"), "wind-map.png")


def map_own_files(call: Call) -> web.Response:
    """A map of your own table of levels, or over your own background, as GeoJSON. Nothing is stored."""
    return get_map(call)


def draw_own_files(call: Call) -> web.Response:
    """The same map of your own files as a picture."""
    return get_map_picture(call)


def list_s3_factors(call: Call) -> Json:
    """Vallis's S3, which scales a 50-year gust to a lifetime and a probability. By default, his table."""
    return {"items": s3_table(call["lifetime"], call["probability"])}


def list_pooled_fits(call: Call) -> Json:
    """Several stations fitted as one record, in which a storm that they share counts once."""
    asked = (call["stations"], fit_options(call), call["to"], call["standardise"])
    return {"items": call.database.run(pool.pool, *asked, sum_years=call["sum_years"])}


def _map(call: Call) -> RegionalMap:
    files = read_body(_Files, call.body or b"{}")
    choices = map_options(call.arguments)
    background = None if files.background is None else _read("background", files.background, read_background)
    if files.levels is None:
        if files.column:
            raise ParameterError("column", "needs `levels`")
        options = fit_options(replace(call, arguments=dict.fromkeys(fits.PARAMETERS) | dict(call.arguments)))
        sites = call.database.run(
            station_levels.of_archive, choices, options, call["to"], call["standardise"]
        )
    else:
        if name := next((each.name for each in _OF_ARCHIVE if call[each.name]), None):
            raise ParameterError(name, "does not apply to `levels`, which are mapped as they are")
        sites = _read(
            "levels", files.levels, lambda data: station_levels.of_table(data, choices, files.column)
        )
    return make_map(sites, choices, background)


def _read(name: str, text: str, read: Callable[[bytes], T]) -> T:
    try:
        return read(text.encode())
    except WindstreamError as error:
        raise ParameterError(name, str(error)) from None


def _named(reply: web.Response, filename: str) -> web.Response:
    reply.headers["Content-Disposition"] = f'inline; filename="{filename}"'
    return reply


_CHOICES = {name: Parameter(name, each.description, each.read, TEXT) for name, each in CHOICES.items()}
_OF_ARCHIVE = (TO, STANDARDISE, *(each for each in FIT_OPTIONS if each.name in FIT_CHOICES))
_OF_MAP = (*_CHOICES.values(), *_OF_ARCHIVE)
_FILES = schema_of(_Files)
ROUTES = (
    Route(f"{API}/map", get_map, MAP, _OF_MAP),
    Route(f"{API}/map", map_own_files, MAP, _OF_MAP, method="POST", accepts=_FILES),
    Route(f"{API}/map.png", get_map_picture, PNG, _OF_MAP, media_type="image/png"),
    Route(
        f"{API}/map.png", draw_own_files, PNG, _OF_MAP, method="POST", media_type="image/png", accepts=_FILES
    ),
    Route(
        f"{API}/s3",
        list_s3_factors,
        record(items=array(record(lifetime=NUMBER, probability=NUMBER, s3=NUMBER))),
        [
            _CHOICES["lifetime"]._replace(description="In years."),
            _CHOICES["probability"]._replace(description="Of exceedance."),
        ],
    ),
    Route(
        f"{API}/pool",
        list_pooled_fits,
        record(items=array(_POOLED_FIT)),
        [
            parameters.several(parameters.station("stations", "Two or more stations."), _MOST_POOLED, ()),
            parameters.switch("sum_years", "Add the stations' years, however many storms they share."),
            TO,
            STANDARDISE,
            *FIT_OPTIONS,
        ],
    ),
)
