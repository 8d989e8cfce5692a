"""The choices of a map as users write them, the same on the command line and in the API."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from windstream.analysis.fits.fits import DESIGN_YEARS, PARAMETERS
from windstream.extremes import StormType
from windstream.model.errors import WindstreamError
from windstream.model.units import parse_speed
from windstream.regional import Bounds

STORM_TYPES = (*map(str, StormType), "envelope")
FIT_CHOICES = tuple(name for name in PARAMETERS if name not in ("return_periods", "doubtful_site"))


@dataclass(frozen=True, kw_only=True)
class MapOptions:
    storm_type: str = "mixed"
    return_period: float = DESIGN_YEARS
    lifetime: float | None = None
    probability: float | None = None
    minimum: float | None = None
    classes: str = "A"
    without: tuple[str, ...] = ()
    stations: str | None = None  # governing for a polynomial map, and all over a background
    bounds: Bounds | None = None
    nodes: int = 100
    interval: float = 3  # Holmes, in Vallis 7.3
    at: tuple[float, ...] | None = None
    order: int = 2
    weighting: float = 8
    radius: float = 3000
    reach: float = 250
    influence: float = 125
    background_error: float | None = None
    station_error: float | None = None

    def __post_init__(self) -> None:
        if self.probability is not None and self.lifetime is None:
            raise WindstreamError("a probability needs the lifetime that it applies to")
        if self.lifetime is not None and self.return_period != DESIGN_YEARS:
            raise WindstreamError("S3 scales the 50-year map: give a lifetime or a return period, not both")


class Choice(NamedTuple):
    read: Callable[[str], Any]  # raises WindstreamError
    description: str


def _number(lowest: float, highest: float, kind: Callable[[str], float] = float) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            if lowest <= (number := kind(text)) <= highest:
                return number
        except ValueError:
            pass
        raise WindstreamError(f"write a {'whole ' * (kind is int)}number from {lowest:g} to {highest:g}")

    return read


def _one_of(*names: str) -> Callable[[str], str]:
    def read(text: str) -> str:
        spelled = text.strip().lower().replace("-", "_")
        if (name := next((name for name in names if name.lower() == spelled), None)) is None:
            raise WindstreamError(f"write one of {', '.join(names)}")
        return name

    return read


def _degrees(text: str, limits: tuple[int, ...], form: str) -> tuple[float, ...]:
    parts = text.split(",")
    if len(parts) != len(limits):
        raise WindstreamError(f"write {form}")
    return tuple(_number(-limit, limit)(part) for part, limit in zip(parts, limits, strict=True))


def _point(text: str) -> tuple[float, ...]:
    return _degrees(text, (90, 180), "latitude,longitude, such as -23.5,-46.5")


def _bounds(text: str) -> Bounds:
    bounds = Bounds(*_degrees(text, (180, 90, 180, 90), "west,south,east,north, such as -75,-35,-34,6"))
    if min(bounds.east - bounds.west, bounds.north - bounds.south) < 0.01:
        raise WindstreamError("west must be less than east, and south less than north")
    return bounds


def _ids(text: str) -> tuple[str, ...]:
    return tuple(text.upper().replace(",", " ").split())


CHOICES = {
    "storm_type": Choice(_one_of(*STORM_TYPES), f"One of {', '.join(STORM_TYPES)}. By default mixed."),
    "return_period": Choice(_number(1, 100_000), "In years. By default 50."),
    "lifetime": Choice(_number(1, 100_000), "Scale the 50-year map by S3 for this many years."),
    "probability": Choice(_number(0.0001, 0.9999), "Of exceedance in that lifetime. By default 0.63."),
    "minimum": Choice(_number(1, 150, parse_speed), "Raise the map to this speed, before S3."),
    "classes": Choice(
        _one_of("A", "AB", "ABC"), "The classes of station to use: A (the default), AB or ABC."
    ),
    "without": Choice(_ids, "Stations to leave out, such as A845,A610, or records, such as SBGR/PAS31-3."),
    "stations": Choice(_one_of("governing", "all"), "Use the governing stations, or all."),
    "bounds": Choice(_bounds, "West,south,east,north, in degrees."),
    "nodes": Choice(_number(10, 400, int), "Nodes on each side of the grid. By default 100."),
    "interval": Choice(_number(0.5, 20), "Between contours, in m/s. By default 3."),
    "at": Choice(_point, "Give the level, and the nearest stations, at this latitude,longitude."),
    "order": Choice(_number(1, 3, int), "Of the local polynomial. By default 2."),
    "weighting": Choice(_number(0, 20), "The higher, the more the nearest stations count. By default 8."),
    "radius": Choice(_number(10, 10_000), "Of the search for stations, in km. By default 3000."),
    "reach": Choice(_number(10, 10_000), "How far the map goes beyond the stations, in km. By default 250."),
    "influence": Choice(_number(1, 5000), "Of a station on a background, in km. By default 125."),
    "background_error": Choice(_number(0.01, 50), "The standard error of a background, in m/s."),
    "station_error": Choice(_number(0.01, 50), "The standard error of a level that has none, in m/s."),
}


def map_options(read: Mapping[str, Any]) -> MapOptions:
    """From the values that CHOICES have read, by name. None is the default, and other names are ignored."""
    return MapOptions(**{name: read[name] for name in CHOICES if read.get(name) is not None})
