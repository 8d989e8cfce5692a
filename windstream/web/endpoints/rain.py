"""Wind with rain: a station's return levels and joint curves, and maps."""

from dataclasses import replace

from aiohttp import web

from windstream.analysis.maps.options import CHOICES, map_options
from windstream.analysis.maps.regional_map import RegionalMap
from windstream.analysis.rain import rain, rain_map
from windstream.extremes import RainOptions
from windstream.extremes.estimate import LEAST_STORMS
from windstream.extremes.rain import RAIN_METHODS
from windstream.model.serialise import Json
from windstream.web import parameters
from windstream.web.endpoints.exposure import STANDARDISE
from windstream.web.endpoints.old_fits import FIT
from windstream.web.endpoints.regions import MAP, PNG
from windstream.web.parameters import STATION_ID, TO, Parameter
from windstream.web.routing import API, Call, Route
from windstream.web.schema import BOOLEAN, INTEGER, NUMBER, TEXT, array, enum, noted, nullable, record

_MOST_LISTED = 30
_MOST_STATIONS = 200

_RESOLUTION = noted(enum(rain.UNITS), "Whether `rain_mm` fell in a minute or in an hour.")
_POINTS = array(record("JointPoint", gust_ms=NUMBER, rain_mm=NUMBER))
_THRESHOLD = record(
    "RainFit",
    rain_mm=NUMBER,
    events=INTEGER,
    top_gust_ms=nullable(NUMBER),
    **{name: FIT["properties"][name] for name in ("levels", "goodness", "reason")},
    bias=noted(nullable(enum(("high", "low"))), "If the record's strongest gusts belie the levels."),
)
_CURVE = record(
    "JointCurve",
    return_period=NUMBER,
    line=_POINTS,
    gust_levels=_POINTS,
    rain_levels=_POINTS,
    misfit=NUMBER,
)
_RESULT = record(
    "WindWithRain",
    station=TEXT,
    resolution=_RESOLUTION,
    method=enum(RAIN_METHODS),
    years=noted(NUMBER, "In which both wind and rain were measured."),
    wet_reports=INTEGER,
    standardised=BOOLEAN,
    thresholds=array(_THRESHOLD),
    curves=array(_CURVE),
    curve_table=array(record(rain_mm=NUMBER, gusts_ms=noted(array(nullable(NUMBER)), "One for each curve."))),
    notes=array(TEXT),
)
_MAP = record(
    "RainMap",
    MAP,
    summary=record(
        None,
        MAP["properties"]["summary"],
        resolution=_RESOLUTION,
        rain_mm=NUMBER,
        fit_method=enum(RAIN_METHODS),
    ),
)


def get_wind_with_rain(call: Call) -> Json:
    """A station's return levels of wind for each threshold of rain, and its joint curves."""
    options = replace(_options(call), return_periods=call["return_periods"])
    asked = (call["id"], options, call["to"], call["standardise"], call["thresholds"])
    return call.database.run(rain.compute, *asked)


def get_joint_curves_picture(call: Call) -> web.Response:
    """A station's joint curves of wind and rain, as a picture."""
    from windstream.analysis.rain.picture import picture

    return web.Response(body=picture(get_wind_with_rain(call)), content_type="image/png")


def get_rain_map(call: Call) -> Json:
    """A map of the wind that comes with so much rain, as GeoJSON."""
    return rain_map.as_geojson(_map(call))


def get_rain_map_picture(call: Call) -> web.Response:
    """The same map of wind with rain as a picture."""
    from windstream.analysis.maps.picture import picture

    regional = _map(call)
    return web.Response(body=picture(regional, rain_map.title(regional.summary)), content_type="image/png")


def _options(call: Call) -> RainOptions:
    return RainOptions(method=call["method"], least_events=call["least_events"])


def _map(call: Call) -> RegionalMap:
    wanted = rain_map.Wanted(
        call["stations"],
        call["resolution"],
        call["threshold"],
        call["to"],
        call["standardise"],
    )
    choices = map_options({name: call[name] for name in rain_map.MAP_CHOICES})
    return call.database.run(rain_map.rain_map, wanted, _options(call), choices)


_AMOUNT = Parameter(
    "threshold", "Rain in one minute or hour: in mm, or such as `0.05in`.", rain.parse_rain, TEXT
)
_OF_RECORD = (
    parameters.choice("method", "Fit all events, or only the strongest.", RAIN_METHODS, RainOptions.method),
    parameters.integer("least_events", "That a fit needs.", LEAST_STORMS, 100_000, RainOptions.least_events),
    TO,
    STANDARDISE,
)
_OF_STATION = (
    STATION_ID,
    parameters.several(_AMOUNT._replace(name="thresholds"), _MOST_LISTED, ()),
    parameters.several(
        parameters.number("return_periods", "In years.", 1, 100_000), _MOST_LISTED, RainOptions.return_periods
    ),
    *_OF_RECORD,
)
_OF_MAP = (
    parameters.several(parameters.station("stations", "By default, all."), _MOST_STATIONS, ()),
    parameters.choice("resolution", "Only stations of this kind.", rain.UNITS),
    _AMOUNT,
    *(Parameter(name, CHOICES[name].description, CHOICES[name].read, TEXT) for name in rain_map.MAP_CHOICES),
    *_OF_RECORD,
)
ROUTES = (
    Route(f"{API}/stations/{{id}}/rain", get_wind_with_rain, _RESULT, _OF_STATION),
    Route(
        f"{API}/stations/{{id}}/rain.png", get_joint_curves_picture, PNG, _OF_STATION, media_type="image/png"
    ),
    Route(f"{API}/rain-map", get_rain_map, _MAP, _OF_MAP),
    Route(f"{API}/rain-map.png", get_rain_map_picture, PNG, _OF_MAP, media_type="image/png"),
)
