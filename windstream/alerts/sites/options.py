"""A site's name, place and settings, as the command line, the API and files give them."""

import re
import unicodedata
from collections.abc import Mapping
from functools import partial
from typing import Annotated

from pydantic import BeforeValidator, Field, WithJsonSchema

from windstream.model.errors import OptionError, WindstreamError
from windstream.model.geometry import checked_geometry
from windstream.model.options import (
    TAKES_VALUE,
    Integer,
    Number,
    Options,
    Speed,
    option,
    parsed_by,
    short_text,
)
from windstream.model.serialise import Json
from windstream.model.sites import Site
from windstream.settings.alerts import LEAST_THRESHOLD_MS

_DEGREES = r"\s*([-+]?\d{1,3}(?:\.\d+)?)\s*"


def site_name(given: str) -> str:
    """A name is also part of a URL, where dots alone and braces cannot stand."""
    name = short_text(unicodedata.normalize("NFC", " ".join(given.split())))
    if not name.strip(".") or set(name) & set("{}"):
        raise WindstreamError(f"{name!r} is no name for a site: write one such as crane-7, without braces")
    return name


def _quantity(units: Mapping[str, float], examples: str, text: str) -> float:
    match = re.fullmatch(r"(\d{1,9}(?:\.\d+)?) ?([a-z]*)", text.strip().lower())
    if match is None or match[2] not in units:
        raise WindstreamError(f"write {examples}, not {text!r:.100}")
    return float(match[1]) * units[match[2]]


def _channels(given: object) -> object:
    names = re.findall(r"[^\s,;]+", given) if isinstance(given, str) else given
    if isinstance(given, str) and given.strip().lower() in ("all", "none"):
        return None if given.strip().lower() == "all" else ()
    return tuple(names) if isinstance(names, list) else names


def _positions(text: str) -> list[list[float]]:
    """From "LAT,LON LAT,LON …" to GeoJSON's order."""
    pairs = re.split(r"[\s;]+", ",".join(part.strip() for part in text.split(",")))
    found = [re.fullmatch(f"{_DEGREES},{_DEGREES}", pair) for pair in pairs]
    if not all(found):
        raise WindstreamError(f"write LATITUDE,LONGITUDE in degrees, such as -23.5,-46.6, not {text!r:.100}")
    return [[float(match[2]), float(match[1])] for match in found if match]


_OR_TEXT = Field(json_schema_extra={"type": ["number", "string"]})
_Kilometres = Annotated[
    Number, parsed_by(partial(_quantity, {"": 1, "km": 1, "m": 0.001}, "30, 30km or 500m"))
]
_Minutes = Annotated[
    Number,
    parsed_by(partial(_quantity, {"": 1, "m": 1, "min": 1, "h": 60}, "minutes, such as 90, 90m or 1.5h")),
]
_Threshold = Annotated[Speed, Field(ge=LEAST_THRESHOLD_MS, le=120)]
SiteName = Annotated[str, Field(max_length=100), parsed_by(site_name)]


class SiteSettings(Options):
    """Its fields are those of Site."""

    radius_km: Annotated[
        _Kilometres,
        option("Stations within this many km of it are in reach.", "radius", "radius_km", ge=0, le=500),
    ] = Site.radius_km
    warning_ms: Annotated[
        _Threshold, option("Warn from this gust on, such as 55km/h.", "warning", "warning_ms")
    ] = Site.warning_ms
    severe_ms: Annotated[
        _Threshold | None,
        _OR_TEXT,
        option(
            "A gust is severe from this speed on. By default 50 kt, or the warning.", "severe", "severe_ms"
        ),
    ] = None
    all_clear_minutes: Annotated[
        _Minutes,
        option(
            "The observed calm that ends a warning, in minutes.",
            "all_clear",
            "all_clear_minutes",
            ge=5,
            le=720,
        ),
    ] = Site.all_clear_minutes
    repeat_after_minutes: Annotated[
        _Minutes,
        option(
            "The lull after which a gust pages again.", "repeat_after", "repeat_after_minutes", ge=5, le=720
        ),
    ] = Site.repeat_after_minutes
    min_stations: Annotated[
        Integer, option("The site is blind while fewer stations report.", ge=1, le=100)
    ] = Site.min_stations
    channels: Annotated[
        tuple[str, ...] | None,
        BeforeValidator(_channels),
        WithJsonSchema({"type": ["array", "null"], "items": {"type": "string"}}),
        option("Where to send its alerts: names, `all` (the default) or `none`.", "channels", "channel"),
    ] = None
    page_watches: Annotated[
        bool, TAKES_VALUE, option("Send watches too (true or false). Most are false alarms.")
    ] = Site.page_watches


class Place(Options):
    at: Annotated[str | None, option("A point: LAT,LON.")] = None
    line: Annotated[str | None, option('A line: "LAT,LON LAT,LON ...".')] = None
    area: Annotated[str | None, option('An area\'s corners: "LAT,LON LAT,LON LAT,LON ...".')] = None


def geometry_of(place: Mapping[str, object]) -> Json | None:
    """The shape that one of `at`, `line`, `area` and `geometry` gives, if any does."""
    given = {key: place[key] for key in ("at", "line", "area", "geometry") if place.get(key) is not None}
    if len(given) > 1:
        raise WindstreamError(f"give one place, not {' and '.join(given)}")
    for key, value in given.items():
        try:
            return checked_geometry(value if key == "geometry" else _written_geometry(key, str(value)))
        except WindstreamError as error:
            raise OptionError(key, str(error)) from None
    return None


def _written_geometry(key: str, text: str) -> Json:
    positions = _positions(text)
    if key == "line":
        return {"type": "LineString", "coordinates": positions}
    if key == "area":
        return {"type": "Polygon", "coordinates": [positions]}
    if len(positions) > 1:
        raise WindstreamError("a point has one position: use `line` or `area` for more")
    return {"type": "Point", "coordinates": positions[0]}
