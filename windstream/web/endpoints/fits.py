"""A station's return levels, and how they have moved."""

from windstream.analysis.fits import fits
from windstream.extremes import FitOptions, StormType
from windstream.model.errors import WindstreamError
from windstream.model.events import Verdict
from windstream.model.serialise import Json
from windstream.web import parameters
from windstream.web.endpoints.exposure import STANDARDISE
from windstream.web.endpoints.health import STRETCH
from windstream.web.parameters import STATION_ID, TO, ParameterError
from windstream.web.routing import API, Call, Route, Table
from windstream.web.schema import (
    BOOLEAN,
    INTEGER,
    NUMBER,
    SCALAR,
    TEXT,
    TIME,
    array,
    enum,
    mapping,
    noted,
    nullable,
    record,
)

_LEVEL = record("Level", return_period=NUMBER, gust_ms=NUMBER, lower_ms=NUMBER, upper_ms=NUMBER)
_STORM = record("Storm", time=TIME, gust_ms=NUMBER, verdict=enum(Verdict))
FIT = record(
    "Fit",
    station=TEXT,
    storm_type=enum(StormType),
    method=TEXT,
    years=noted(NUMBER, "Of valid time."),
    storms=INTEGER,
    levels=noted(array(_LEVEL), "With 95% intervals. Empty when there is a `reason`."),
    reason=nullable(TEXT),
    station_class=nullable(TEXT),
    goodness=nullable(record(r_squared=NUMBER, rmse_ms=NUMBER)),
    annual=noted(BOOLEAN, "The sample is of annual maxima."),
    parameters=mapping(NUMBER),
    mixing=nullable(TEXT),
    components=mapping(mapping(NUMBER)),
    notes=array(TEXT),
    sample=array(record(None, _STORM, direction_deg=nullable(NUMBER), return_period=nullable(NUMBER))),
    standardised=BOOLEAN,
)
_REVISION = record(
    "FitRevision",
    station=TEXT,
    made_at=TIME,
    options=mapping({"anyOf": [SCALAR, array(NUMBER)]}),
    excluded=array(STRETCH),
    fits=array(FIT),
    years=NUMBER,
    gust_50_ms=nullable(NUMBER),
    moved_ms=noted(nullable(NUMBER), "How far the mixed 50-year gust moved from the fit before."),
    changes=array(TEXT),
    storms_added=array(_STORM),
    storms_removed=array(_STORM),
)
_SECTOR = record(
    "DirectionalFactor",
    station=TEXT,
    method=TEXT,
    direction_deg=NUMBER,
    **dict.fromkeys(("factor", *_LEVEL["properties"]), nullable(NUMBER)),
    storms=INTEGER,
    reason=nullable(TEXT),
    notes=array(TEXT),
    standardised=BOOLEAN,
)
_COLUMNS = (
    "station",
    "storm_type",
    "method",
    "years",
    "storms",
    *_LEVEL["properties"],
    "standardised",
    "reason",
)

FIT_OPTIONS = tuple(parameters.text(name, each.description) for name, each in fits.PARAMETERS.items())


def fit_options(call: Call) -> FitOptions:
    """The options of a route that takes FIT_OPTIONS."""
    try:
        return fits.options_from(call.settings.fits, call.arguments)
    except WindstreamError as error:
        for name in fits.PARAMETERS:  # the first that is wrong by itself, or else the mix is
            try:
                fits.options_from(call.settings.fits, {name: call[name]})
            except WindstreamError as own_error:
                raise ParameterError(name, str(own_error)) from None
        raise error from None


def list_fits(call: Call) -> Json:
    """A station's synoptic, non-synoptic and mixed fits, as the archive stands now."""
    found = call.database.run(fits.compute, call["id"], fit_options(call), call["to"], call["standardise"])
    return {"items": found}


def download_fits(call: Call) -> Table:
    """A station's return levels as CSV."""
    no_levels = [dict.fromkeys(_LEVEL["properties"])]
    rows = [fit | level for fit in list_fits(call)["items"] for level in fit["levels"] or no_levels]
    return Table(f"{call['id']}-return-levels", _COLUMNS, rows)


def list_fit_history(call: Call) -> Json:
    """The fits that the fitter has stored, the latest first, each with the storms that moved it."""
    return {"items": call.database.run(fits.history, call["id"], call["limit"])}


def list_directional_factors(call: Call) -> Json:
    """The design gust from each direction, as a share of the worst."""
    sectors = call.database.run(
        fits.directions,
        call["id"],
        fit_options(call),
        call["to"],
        call["standardise"],
        sectors=call["sectors"],
        return_period=call["return_period"],
    )
    return {"items": sectors}


_FITS = f"{API}/stations/{{id}}/fits"
_PARAMETERS = (STATION_ID, TO, STANDARDISE, *FIT_OPTIONS)
ROUTES = (
    Route(_FITS, list_fits, record(items=array(FIT)), _PARAMETERS),
    Route(f"{_FITS}.csv", download_fits, TEXT, _PARAMETERS, media_type="text/csv"),
    Route(
        f"{_FITS}/history",
        list_fit_history,
        record(items=array(_REVISION)),
        [STATION_ID, parameters.limit(20, 200)],
    ),
    Route(
        f"{_FITS}/directions",
        list_directional_factors,
        record(items=array(_SECTOR)),
        [
            *_PARAMETERS,
            parameters.integer("sectors", "How many sectors.", 2, 36, 12),
            parameters.number("return_period", "In years.", 2, 100_000, fits.DESIGN_YEARS),
        ],
    ),
)
