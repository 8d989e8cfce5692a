"""OLD."""

from windstream.analysis.fits import fits
from windstream.extremes import FitOptions, StormType
from windstream.model.errors import WindstreamError
from windstream.model.events import Verdict
from windstream.web import parameters
from windstream.web.parameters import ParameterError
from windstream.web.routing import Call
from windstream.web.schema import (
    BOOLEAN,
    INTEGER,
    NUMBER,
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
