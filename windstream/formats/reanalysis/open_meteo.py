"""Hourly winds from Open-Meteo: its JSON, its CSV, or a table saved from either."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Any, NamedTuple

import numpy as np

from windstream.decode.cells import parse_number, plain_name
from windstream.formats.reading.dates import needs_order, parse_stamp, settle_order, states_zone
from windstream.formats.reading.number_table import number_in, rows_of, text_lines
from windstream.formats.reanalysis.values import checked_series
from windstream.model.errors import WindstreamError
from windstream.model.reference_series import ReferenceSeries
from windstream.model.series import IntArray
from windstream.model.time_zones import find_time_zone
from windstream.model.times import HOUR_S
from windstream.model.units import MS_PER_NAMED_UNIT

SOURCE = "Open-Meteo"

_WIND = re.compile(r"wind ?speed (10|100)m\b ?(.*)")  # a plain name: the height, then any model and unit
_UNIT = re.compile(r"\b(m s|ms|km h|kmh|kn|mp h|mph)$")
_UNITS = {"ms": "m/s", "kmh": "km/h", "kn": "kt", "mph": "mph"}
_TIME = ("time", "date", "datetime")
_WINDIEST_MEAN_MS = 7  # few places on land have more, so a higher mean with no unit is likelier in km/h
_UNIX_TIME = re.compile(r"-?1?\d{1,9}")  # until 2033, which keeps out dates written as 2020010100


@dataclass
class Hints:
    """What the user or a metadata file says of files that do not say it themselves, and what came of it."""

    unit: str | None = None
    zone: tzinfo | None = None
    metadata: Mapping[str, Any] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)  # of "unit" and "zone"
    assumed: set[str] = field(default_factory=set)  # sentences for the user


class _Columns(NamedTuple):
    header: Mapping[str, Any]  # latitude, longitude and utc_offset_seconds, where given
    name: str  # the wind's plain name, with any unit
    times: list[str]
    speeds: list[float | None]


def read_open_meteo(data: bytes, hints: Hints) -> ReferenceSeries:
    lines = text_lines(data)
    is_json = bool(lines) and lines[0].lstrip()[:1] in ("{", "[")
    columns = _from_json("\n".join(lines)) if is_json else _from_table(lines)
    header = {**hints.metadata, **columns.header}
    latitude, longitude = (_number(header, name) for name in ("latitude", "longitude"))
    if latitude is None or longitude is None:
        latitude = longitude = None
    speeds = np.array(columns.speeds, float)
    speed_ms = speeds * MS_PER_NAMED_UNIT[_unit(columns.name, speeds[~np.isnan(speeds)].tolist(), hints)]
    hour = _hours(columns, hints)
    return checked_series(
        ReferenceSeries(SOURCE, latitude, longitude, _height_m(columns.name), hour, speed_ms)
    )


def metadata_of(data: bytes) -> Mapping[str, Any] | None:
    """The contents of a JSON file that gives a series' place or time zone, and has no series itself."""
    try:
        found = json.loads(data)
    except (ValueError, RecursionError):
        return None
    is_reply = not isinstance(found, dict) or found.keys() & {"hourly", "daily", "error"}
    return found if not is_reply and found.keys() & {"timezone", "latitude"} else None


def _from_json(text: str) -> _Columns:
    try:
        reply = json.loads(text)
    except (ValueError, RecursionError):
        raise WindstreamError("the JSON is cut off or damaged") from None
    if isinstance(reply, list) and len(reply) == 1:
        [reply] = reply
    if not isinstance(reply, dict):
        raise WindstreamError("it is not Open-Meteo's reply for one place")
    if reply.get("error"):
        raise WindstreamError(f"it is an error from Open-Meteo: {reply.get('reason')!r:.200}")
    hourly, units = (
        part if isinstance(part := reply.get(key), dict) else {} for key in ("hourly", "hourly_units")
    )
    name = _wind_among(hourly)
    times, speeds = hourly.get("time"), hourly[name]
    if not (isinstance(times, list) and isinstance(speeds, list) and len(times) == len(speeds)):
        raise WindstreamError(f"it has not one time for each value of {name}")
    try:
        numbers = [None if speed is None else parse_number(str(speed)) for speed in speeds]
    except ValueError as error:
        raise WindstreamError(f"in {name}, {error}") from None
    return _Columns(reply, plain_name(f"{name} {units.get(name, '')}"), list(map(str, times)), numbers)


def _from_table(lines: list[str]) -> _Columns:
    """Open-Meteo's own CSV has a table of the place, one of the hours, and perhaps one of the days."""

    def is_header(names: list[str]) -> bool:
        return "utc offset seconds" in names or any(name in _TIME for name in names)

    header: dict[str, str] = {}
    chosen, current, wind, time = "", None, None, None
    times, speeds = [], []
    for table, row in rows_of(lines, is_header, "columns named time and wind_speed_10m"):
        if table is not current:
            current, time, wind = table, table.position(*_TIME), None
            if time is not None and (not chosen or any(map(_is_wind, table.names))):
                wind = table.require(name := plain_name(_wind_among(table.names)))
                if name != (chosen := chosen or name):
                    raise WindstreamError("its tables differ in height or unit: import them one by one")
        if time is None:
            place = {
                name.replace(" ", "_"): cell for name, cell in zip(table.plain_names, row[1], strict=False)
            }
            if header not in ({}, place):
                raise WindstreamError("it holds several places or time zones: give one a file")
            header = place
        elif wind is not None:
            times.append(row[1][time].strip())
            speeds.append(number_in(row, wind))
    return _Columns(header, chosen or _wind_among([]), times, speeds)


def _is_wind(name: str) -> bool:
    match = _WIND.fullmatch(plain_name(name))
    return bool(match) and not re.search(r"\b(max|min|mean)\b", plain_name(name))


def _height_m(name: str) -> float:
    return 100.0 if "100m" in plain_name(name).split() else 10.0


def _wind_among(names: Iterable[str]) -> str:
    winds = [name for name in names if _is_wind(name)]
    if not winds:
        raise WindstreamError("it lacks an hourly wind_speed_10m or wind_speed_100m")
    lowest = [name for name in winds if _height_m(name) == min(map(_height_m, winds))]
    if len(lowest) > 1:
        raise WindstreamError(f"it has several winds ({', '.join(lowest)}): keep one")
    return lowest[0]


def _number(header: Mapping[str, Any], name: str) -> float | None:
    try:
        return None if header.get(name) is None else parse_number(str(header[name]))
    except ValueError as error:
        raise WindstreamError(f"as its {name}, {error}") from None


def _unit(name: str, speeds: list[float], hints: Hints) -> str:
    if stated := _UNIT.search(name):
        return _UNITS[stated[1].replace(" ", "")]
    hints.used.add("unit")
    if hints.unit:
        return hints.unit
    if speeds and (mean := float(np.mean(speeds))) > _WINDIEST_MEAN_MS:
        raise WindstreamError(f"it states no unit, and its mean of {mean:.1f} may be in km/h: give --unit")
    hints.assumed.add("No unit is stated, so m/s is assumed. Open-Meteo's default is km/h: see --unit.")
    return "m/s"


def _hours(columns: _Columns, hints: Hints) -> IntArray:
    times = columns.times
    if all(map(_UNIX_TIME.fullmatch, times)):
        return np.array(list(map(int, times)), np.int64) // HOUR_S
    try:
        order = settle_order((time, None) for time in times) if needs_order(times[0]) else None
    except WindstreamError:
        raise WindstreamError("its dates may have the day or the month first: write the year first") from None
    try:
        stamps = [parse_stamp(time, order) for time in times]
    except ValueError as error:
        raise WindstreamError(f"among its times, {error}") from None
    seconds = np.array([stamp.timestamp() for stamp in stamps])
    if not states_zone(times[0]):
        offset_s = _number(columns.header, "utc_offset_seconds")
        if offset_s is None:
            offset_s = _standard_offset_s(_zone({**hints.metadata, **columns.header}, hints), stamps[-1])
        elif offset_s % 60 or abs(offset_s) > 14 * HOUR_S:
            raise WindstreamError(f"its utc_offset_seconds, {offset_s:g}, is not that of a time zone")
        seconds -= offset_s
    return np.asarray(seconds // HOUR_S, np.int64)


def _standard_offset_s(zone: tzinfo, when: datetime) -> float:
    """Open-Meteo keeps one offset through a whole reply, so daylight saving must not be applied."""
    local = when.replace(tzinfo=zone)
    return ((local.utcoffset() or timedelta()) - (local.dst() or timedelta())).total_seconds()


def _zone(header: Mapping[str, Any], hints: Hints) -> tzinfo:
    hints.used.add("zone")
    if hints.zone:
        return hints.zone
    if (name := header.get("timezone")) is None:
        hints.assumed.add("No time zone is stated, so UTC is assumed: see --time-zone.")
        return UTC
    if zone := find_time_zone(str(name)):
        return zone
    raise WindstreamError(f"its time zone {name!r:.80} is unknown: give --time-zone")
