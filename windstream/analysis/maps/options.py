"""The options of a map, for the command line and the API."""

from collections.abc import Callable
from dataclasses import fields
from typing import Annotated, Any

from pydantic import AfterValidator, Field, WrapValidator

from windstream.analysis.fits.fits import DESIGN_YEARS
from windstream.analysis.record.options import RecordOptions
from windstream.extremes import FitOptions, StormType
from windstream.model.errors import OptionError, WindstreamError
from windstream.model.options import Integer, Number, Options, Speed, one_of, option, parsed_by
from windstream.model.parameters import Arguments, Without

STORM_TYPES = (*map(str, StormType), "envelope")
MapFitOptions = Annotated[FitOptions, Without("return_periods", "doubtful_site")]


def _keep_int(given: Any, validate: Callable[[Any], float]) -> float:
    """JSON repeats some options, and a default of 50 must not become 50.0 when they are copied."""
    number = validate(given)
    return given if isinstance(given, int) else number


def _split_like(form: str, example: str) -> Any:
    def split(text: str) -> list[str]:
        if text.count(",") != form.count(","):
            raise WindstreamError(f"write {form}, such as {example}")
        return text.split(",")

    return parsed_by(split)


def _in_order(bounds: tuple[float, ...]) -> tuple[float, ...]:
    west, south, east, north = bounds
    if min(east - west, north - south) < 0.01:
        raise ValueError("west must be less than east, and south less than north")
    return bounds


_Latitude = Annotated[Number, Field(ge=-90, le=90)]
_Longitude = Annotated[Number, Field(ge=-180, le=180)]
_Point = Annotated[tuple[_Latitude, _Longitude], _split_like("latitude,longitude", "-23.5,-46.5")]
_Bounds = Annotated[
    tuple[_Longitude, _Latitude, _Longitude, _Latitude],
    _split_like("west,south,east,north", "-75,-35,-34,6"),
    AfterValidator(_in_order),
]
_Years = Annotated[Number, Field(ge=1, le=100_000), WrapValidator(_keep_int)]
_Kilometres = Annotated[Number, Field(ge=10, le=10_000)]
_Error = Annotated[Number, Field(ge=0.01, le=50)]


class S3Options(Options):
    lifetime: Annotated[_Years | None, option("The lifetime in years, for the factor S3.")] = None
    probability: Annotated[
        Annotated[Number, Field(ge=0.0001, le=0.9999)] | None,
        option("Of exceedance in that lifetime. A map takes 0.63 by default."),
    ] = None


class GridOptions(Options):
    """What maps of wind and maps of wind with rain share."""

    return_period: Annotated[_Years, option("In years.")] = DESIGN_YEARS
    bounds: Annotated[_Bounds | None, option("West,south,east,north, in degrees.")] = None
    nodes: Annotated[Integer, option("Nodes on each side of the grid.", ge=10, le=400)] = 100
    interval: Annotated[  # Holmes, in Vallis 7.3
        Number, option("Between contours, in m/s.", ge=0.5, le=20), WrapValidator(_keep_int)
    ] = 3
    reach: Annotated[_Kilometres, option("How far the map goes beyond the stations, in km.")] = 250


class MapOptions(S3Options, GridOptions):
    storm_type: Annotated[str, one_of(STORM_TYPES), option("The storms to map.")] = "mixed"
    minimum: Annotated[
        Annotated[Speed, Field(ge=1, le=150)] | None, option("Raise the map to this speed, before S3.")
    ] = None
    classes: Annotated[str, one_of(["A", "AB", "ABC"]), option("The classes of station to use.")] = "A"
    without: Annotated[
        tuple[str, ...],
        parsed_by(lambda text: text.upper().replace(",", " ").split()),
        option("Stations to leave out, such as A845,A610, or records, such as SBGR/PAS31-3."),
    ] = ()
    stations: Annotated[
        str | None,
        one_of(["governing", "all"]),
        option(
            "The stations to use: by default the governing ones, or all if too few govern or over a background."
        ),
    ] = None
    at: Annotated[
        _Point | None,
        option("Give the level, its interval and the nearest stations at this latitude,longitude."),
    ] = None
    order: Annotated[Integer, option("Of the local polynomial.", ge=1, le=3)] = 2
    weighting: Annotated[Number, option("The higher, the more near stations count.", ge=0, le=20)] = 8
    radius: Annotated[_Kilometres, option("Of the search for stations, in km.")] = 3000
    influence: Annotated[Number, option("Of a station on a background, in km.", ge=1, le=5000)] = 125
    background_error: Annotated[_Error | None, option("The standard error of a background, in m/s.")] = None
    station_error: Annotated[
        _Error | None, option("The standard error of a level that has none, in m/s.")
    ] = None

    def check_s3(self) -> None:
        """Not part of validation, because `map --s3` takes a probability without a lifetime."""
        if self.probability is not None and self.lifetime is None:
            raise WindstreamError("a probability needs the lifetime that it applies to")
        if self.lifetime is not None and self.return_period != DESIGN_YEARS:
            raise WindstreamError("S3 scales the 50-year map: give a lifetime or a return period, not both")


def check_request(
    written: Arguments,
    options: MapOptions,
    record: RecordOptions,
    *,
    has_levels: bool,
    has_column: bool,
    has_background: bool,
) -> None:
    """Refuse the options that contradict a map's sources, and warn of those that have no effect on it."""
    if has_levels:
        refitting = [each.name for each in fields(FitOptions)] + [k for k, v in vars(record).items() if v]
        if given := [written.given[field] for field in refitting if field in written.given]:
            raise OptionError(given[0], "does not apply to `levels`, which are mapped as they are")
        written.ignore(["classes"], "a table of levels has no classes")
    elif has_column:
        raise OptionError("column", "needs `levels`")
    options.check_s3()
    if has_background:
        written.ignore(["order", "weighting", "radius", "reach"], "a map over a background has no polynomial")
    else:
        written.ignore(["influence", "background_error", "station_error"], "it goes with a background")
    if options.storm_type in (StormType.SYNOPTIC, StormType.NON_SYNOPTIC):
        written.ignore(["mixing"], "the map is of one storm type")
