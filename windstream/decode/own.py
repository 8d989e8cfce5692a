"""A report from a user's own station: one JSON object. A bad field is left out, and no value is guessed."""

import json
import re
from contextlib import suppress
from datetime import datetime, tzinfo
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, NamedTuple

from windstream.decode.groups import MAX_REPORT_CHARS
from windstream.decode.stamps import fileable
from windstream.model.errors import UnreadableReportError, WindstreamError
from windstream.model.observations import MEASUREMENTS, Detail, Kind, Note, Observation, Weather
from windstream.model.serialise import Json
from windstream.model.times import DAY_S, from_seconds, parse_time
from windstream.model.units import MS_PER_NAMED_UNIT, Unit

STATION_ID = re.compile(r"[A-Z0-9][A-Z0-9_-]{0,39}")

_UNITS = {"m/s": Unit.MPS, "kt": Unit.KT, "km/h": Unit.KMH, "mph": Unit.UNSTATED}
_KINDS = {kind.name.lower(): kind.value for kind in Kind}
_WEATHER = {name.lower(): bit.value for name, bit in Weather.__members__.items()}
_SPEEDS = ("speed_ms", "gust_ms", "peak_ms")
_POSITION = ("latitude", "longitude")
_FIELDS = frozenset(("station", "time", *MEASUREMENTS, *_POSITION, "unit", "kind", "weather", "correction"))
# By the unit that ends a field's name. These catch a wrong scale; the checks judge what is plausible.
_RANGES = {
    "deg": (0, 360),
    "ms": (0, 1000),
    "s": (0, DAY_S),
    "c": (-100, 100),
    "hpa": (300, 1200),
    "mm": (0, 2000),
}
_WIND_WORDS = ("gust", "speed", "peak", "wind", "rajada", "rafaga", "vento", "viento", "veloc")
_WIND_NAME = re.compile(
    "|".join(_WIND_WORDS) + r"|spd|gst|(?<![a-z])(?:ws|wg|ff|fx|kts?|knots?|kmh|kph|mph|mps)(?![a-z])"
)
_NESTED_WIND = re.compile(r'(?:gust|speed|peak)\w{0,20}":', re.IGNORECASE)
_UNIT_NAME = re.compile(r"(?:(?:wind|speed|gust)_?)*(?:units?|uint|unti|unt|uom|unidade?)")
_OTHER_SPEED_UNIT = re.compile(r"kts?|kn|knots?|km/?h|kph|mph|mi/h|ft/s")
_NAMES_SHOWN = 5


class OwnReading(NamedTuple):
    """An observation, and why parts of its report were left out."""

    observation: Observation
    wind_faults: list[str]  # a speed may have been lost
    side_faults: list[str]


def decode_own(body: str, layout: str = "") -> Observation:
    """The observation in one JSON object."""
    return read_own(body).observation


def read_own(body: str) -> OwnReading:
    fields = parse_object(body)
    unit = _unit(fields)
    wind_faults: list[str] = []
    side_faults: list[str] = []
    values: dict[str, Any] = {}
    for name in filter(fields.__contains__, MEASUREMENTS):
        lowest, highest = _RANGES[name.rpartition("_")[2]]
        if fields[name] is None:
            values[name] = None
        elif _is_between(fields[name], lowest, highest):
            values[name] = round(float(fields[name]) * (MS_PER_NAMED_UNIT[unit] if name in _SPEEDS else 1), 2)
        else:
            fault = f"{name} must be null or a number from {lowest} to {highest}"
            (wind_faults if name in _SPEEDS else side_faults).append(fault)
    if unknown := [name for name in fields if name not in _FIELDS]:
        if wind_like := [name for name in unknown if _looks_like_wind(name[:40].lower())]:
            wind_faults.append(f"unknown field {_listed(wind_like)}; the speeds are {', '.join(_SPEEDS)}")
        if others := [name for name in unknown if name not in wind_like]:
            side_faults.append(f"unknown field {_listed(others)}")
    if nested := [name for name, value in fields.items() if _holds_wind(value)]:
        wind_faults.append(f"the wind inside {_listed(nested)} is not read: a report must be flat")
    if not values:
        reasons = wind_faults + side_faults
        raise UnreadableReportError("; ".join(reasons or ["no measurement, such as speed_ms or gust_ms"]))
    if own_position(fields) is None and any(fields.get(name) is not None for name in _POSITION):
        side_faults.append("latitude and longitude must both be given, in degrees, and not both be 0")

    kind, weather = _kind(fields, side_faults), _weather(fields, side_faults)
    notes = _correction(fields, side_faults) | (Note.REPAIRED.value if wind_faults else 0)
    remarks = tuple(f"left out: {fault}" for fault in wind_faults + side_faults)
    detail = Detail(remarks=remarks) if remarks else None
    observation = Observation(
        kind, unit=_UNITS[unit].value, weather=weather, notes=notes, detail=detail, **values
    )
    return OwnReading(observation, wind_faults, side_faults)


def _without_conflicts(pairs: list[tuple[str, Any]]) -> Json:
    """A field that is given twice, with different values, gets a value that is valid for no field."""
    fields = dict(pairs)
    if len(fields) < len(pairs):
        fields |= {name: {} for name, value in pairs if value != fields[name]}
    return fields


_DECODER = json.JSONDecoder(object_pairs_hook=_without_conflicts)


def parse_object(body: str) -> Json:
    if len(body) > MAX_REPORT_CHARS:
        raise UnreadableReportError(f"longer than {MAX_REPORT_CHARS} characters")
    try:
        fields = _DECODER.decode(body)
    except (ValueError, RecursionError):
        raise UnreadableReportError("not valid JSON") from None
    if not isinstance(fields, dict):
        raise UnreadableReportError("not a JSON object")
    return fields


def own_station(fields: Json, default: str | None) -> str:
    given = fields.get("station", default)
    if given is None:
        raise UnreadableReportError("no station")
    station = given.strip().upper() if isinstance(given, str) and given.isascii() else ""
    if not STATION_ID.fullmatch(station):
        raise UnreadableReportError("station must be text of up to 40 letters, digits, _ and -")
    return station


def own_time(fields: Json) -> datetime:
    given = fields.get("time")
    if given is None:
        raise UnreadableReportError("no time")
    try:
        if isinstance(given, str) and len(given) > len("2014-10-01"):
            time = fileable(parse_time(given))
        else:
            time = fileable(from_seconds(given)) if type(given) in (int, float) else None
    except (WindstreamError, ValueError, OverflowError):
        time = None
    if time is None:
        raise UnreadableReportError(
            "time must be like 2014-10-01T18:00:00Z or Unix seconds, from 1900 to 2199"
        )
    return time


def own_local_time(fields: Json, zone: tzinfo, fetched_at: datetime) -> datetime | None:
    """The report's time read in this zone, or None if it has an offset of its own.

    When summer time ends, an hour comes twice. The one nearer to `fetched_at` is taken.
    """
    given = fields.get("time")
    with suppress(ValueError):
        stamp = datetime.fromisoformat(given.strip()) if isinstance(given, str) else None
        if stamp and stamp.tzinfo is None:
            times = [time for fold in (0, 1) if (time := fileable(stamp.replace(tzinfo=zone, fold=fold)))]
            return min(times, key=lambda time: abs(time - fetched_at), default=None)
    return None


def own_position(fields: Json) -> tuple[float, float] | None:
    """Latitude and longitude, if both are valid. A GPS receiver with no fix gives 0, 0."""
    latitude, longitude = (fields.get(name, "") for name in _POSITION)
    if _is_between(latitude, -90, 90) and _is_between(longitude, -180, 180) and (latitude or longitude):
        return float(latitude), float(longitude)
    return None


def _is_between(value: Any, lowest: float, highest: float) -> bool:
    return type(value) in (int, float) and lowest <= value <= highest


def _unit(fields: Json) -> str:
    """The unit of the speeds. Any doubt makes the report unreadable, or 70 km/h could be read as 70 m/s."""
    given = fields.get("unit")
    if given is not None:
        if not isinstance(given, str) or given.lower() not in _UNITS:
            raise UnreadableReportError(f"unit must be one of {', '.join(_UNITS)}")
        return given.lower()
    for name, value in fields.items():
        if name in _FIELDS or not isinstance(value, str) or value.lower() == "m/s":
            continue
        if _UNIT_NAME.fullmatch(name.strip().lower()) or _OTHER_SPEED_UNIT.fullmatch(value.lower()):
            raise UnreadableReportError(f"unknown field {_listed([name])} may be a unit: name it unit")
    return "m/s"


@lru_cache(maxsize=1024)
def _looks_like_wind(name: str) -> bool:
    return bool(_WIND_NAME.search(name) or get_close_matches(name, (*_SPEEDS, *_WIND_WORDS[:3]), 1, 0.75))


def _holds_wind(value: Any) -> bool:
    """Whether an object or list has a wind field, as when a record that was cut short encloses the next."""
    return isinstance(value, dict | list) and _NESTED_WIND.search(json.dumps(value)) is not None


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(ascii(name[:40]) for name in names[:_NAMES_SHOWN]) + more


def _kind(fields: Json, faults: list[str]) -> int:
    given = fields.get("kind")
    if isinstance(given, str) and given.lower() in _KINDS:
        return _KINDS[given.lower()]
    if given is not None:
        faults.append(f"kind must be one of {', '.join(_KINDS)}")
    return Kind.HOURLY.value


def _correction(fields: Json, faults: list[str]) -> int:
    given = fields.get("correction")
    if not isinstance(given, bool | None):
        faults.append("correction must be true or false")
    return Note.CORRECTION.value if given is True else 0


def _weather(fields: Json, faults: list[str]) -> int:
    given = fields.get("weather")
    if given is None:
        return 0
    bits = {_WEATHER.get(str(name).lower(), 0) for name in given} if isinstance(given, list) else {0}
    if 0 in bits:
        faults.append(f"weather must be a list of {', '.join(_WEATHER)}")
    return sum(bits)
