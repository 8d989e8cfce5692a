"""An hour of an INMET automatic station, from a table row or the API's JSON."""

import json
import re
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from operator import itemgetter, methodcaller
from typing import Any

from windstream.decode.cells import blank_bad_numbers, check_width, column_names, parse_number, split_row
from windstream.decode.inmet.columns import find_fields
from windstream.model.errors import UnreadableReportError
from windstream.model.observations import Kind, Note, Observation
from windstream.model.units import Unit

_FIELDS = {
    "direction_deg": "VEN_DIR",
    "speed_ms": "VEN_VEL",
    "gust_ms": "VEN_RAJ",
    "temperature_c": "TEM_INS",
    "temperature_max_c": "TEM_MAX",
    "temperature_min_c": "TEM_MIN",
    "pressure_hpa": "PRE_INS",
    "pressure_max_hpa": "PRE_MAX",
    "pressure_min_hpa": "PRE_MIN",
    "rain_mm": "CHUVA",
}
_OWN_UNIT = re.compile(r"(?<=\d)\s?(m/s|mm|mb|hpa|°c?)\s*$", re.IGNORECASE)
_MISSING = (9999.0, -9999.0, -9.999)  # the last is -9999 with its thousands marked
_HOURLY, _MPS, _AUTOMATIC = int(Kind.HOURLY), int(Unit.MPS), int(Note.AUTOMATIC)


def decode_row(body: str, layout: str) -> Observation:
    """Decode a row of a portal, BDMEP or web table."""
    width, pick = _columns(layout)
    cells = split_row(body, layout[0])
    if len(cells) != width and cells[width:] != [""]:
        check_width(cells, width)
    cells.append("")  # stands for each column that the table lacks
    return _observation(pick(cells))


def decode_rows(bodies: Sequence[str], layout: str) -> dict[str, Any] | None:
    """What `decode_row` gives for each row, a column at a time. None unless every row is plain."""
    width, pick = _columns(layout)
    separator = layout[0]
    counts = set(map(methodcaller("count", separator), bodies))
    text = separator.join(bodies)
    if counts not in ({width - 1}, {width}) or '"' in text:
        return None
    cells, stride = text.split(separator), counts.pop() + 1
    if stride > width and any(cells[width::stride]):
        return None
    fields: dict[str, Any] = {"kind": _HOURLY, "unit": _MPS, "notes": _AUTOMATIC}
    try:
        for name, position in zip(_FIELDS, pick([*range(width), None]), strict=True):
            if position is not None:
                parse = _pressure if name.startswith("pressure") else _value
                fields[name] = list(map(parse, cells[position::stride]))
    except ValueError:
        return None
    return fields


def decode_json(body: str, layout: str) -> Observation:
    """Decode one row of the API."""
    try:
        row = json.loads(body)
        return _observation([str(row.get(key)) for key in _FIELDS.values()])
    except (ValueError, AttributeError, RecursionError):
        raise UnreadableReportError("not a JSON object") from None


@cache
def _columns(layout: str) -> tuple[int, Callable[[list[Any]], Any]]:
    names = column_names(layout)
    positions = find_fields(names)
    return len(names), itemgetter(*(positions.get(field, -1) for field in _FIELDS))


def _observation(cells: Sequence[str]) -> Observation:
    try:
        direction, speed, gust, air, air_max, air_min = map(_value, cells[:6])
        pressure, pressure_max, pressure_min = map(_pressure, cells[6:9])
        rain = _value(cells[9])
    except ValueError:
        kept, detail = blank_bad_numbers(dict(zip(_FIELDS, cells, strict=True)), _value)
        return _observation(kept)._replace(detail=detail)
    # By position, which is quicker than keywords.
    return Observation(
        _HOURLY, direction, speed, gust, None, None, None, air, air_max, air_min,
        pressure, pressure_max, pressure_min, rain, _MPS, 0, _AUTOMATIC,
    )  # fmt: skip


@lru_cache(maxsize=16384)
def _value(cell: str) -> float | None:
    number = parse_number(_OWN_UNIT.sub("", cell))
    return None if number in _MISSING else number


@lru_cache(maxsize=16384)
def _pressure(cell: str) -> float | None:
    number = _value(cell)
    if number is not None and 1 <= number < 1.1 and len(cell.strip()) == len("1.006"):
        return float(round(number * 1000))  # the mark is a thousands mark: INMET gives one decimal
    return number
