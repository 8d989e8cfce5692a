"""Decode a table's row by the description that was archived with it, so that a rebuild needs no options."""

import json
import re
from functools import lru_cache
from typing import Any, NamedTuple

from windstream.decode.cells import check_width, parse_number, row_cells
from windstream.decode.table.units import CONVERSIONS, units_named
from windstream.model.errors import UnreadableReportError
from windstream.model.observations import Detail, Note, Observation
from windstream.model.units import MS_PER_NAMED_UNIT, Unit

_UNIT_CODES = {"m/s": Unit.MPS, "kt": Unit.KT, "km/h": Unit.KMH}
_NO_VALUE = re.compile(r"[-/*]+|mm|nd|n/d|s/d|[+-]?inf|missing", re.IGNORECASE)
_MISSING = frozenset((9999, 9999.9, 99999, 7999, 6999, -9999, -9999.9, -99999, -7999, -6999, -999, -999.9))
_MISSING_BY_UNIT = {"m/s": (99, 99.9), "hPa": (), "°C": (99.9,)}
_MISSING_UNLESS_PRESSURE = frozenset((999, 999.9, -99, -99.9, -9.999))
_WITH_UNIT = re.compile(r"([-+]?[\d.,]+)\s*([^\d\s.,].*)")
_CALM = re.compile(r"calm[ao]?|calmaria", re.IGNORECASE)
_VARIABLE = re.compile(r"vrb|var\w*|990([.,]0+)?", re.IGNORECASE)
_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905
_COMPASS_WORDS = {"NORTH": "N", "SOUTH": "S", "EAST": "E", "WEST": "W"}
_IBERIAN_POINTS = str.maketrans("OL", "WE")  # oeste, leste
_QUALITY_FLAGS = {"W": "wrong", "S": "suspect", "I": "inconsistent"}  # the Bureau of Meteorology's


class Column(NamedTuple):
    position: int
    unit: str
    quality: int | None = None  # the position of the provider's quality flag


class RowLayout(NamedTuple):
    """What the cells of a table's rows mean. It is stored as JSON: add fields, and never change one."""

    header: str  # the separator, then the header line
    width: int
    kind: int  # Kind
    columns: dict[str, Column]  # by Observation's field
    repair: str = ""  # why the columns are not those that the header names
    notes: int = 0  # Note, for every row

    def dumps(self) -> str:
        return json.dumps(self._asdict(), sort_keys=True, ensure_ascii=False)


def decode_row(body: str, layout: str) -> Observation:
    """A wind speed that is not a number makes the row unreadable. Any other such cell is left out."""
    table = _loads(layout)
    cells = row_cells(body, table.header)
    check_width(cells, table.width)
    values: dict[str, Any] = {}
    notes, remarks = (
        (table.notes | Note.REPAIRED.value, [table.repair]) if table.repair else (table.notes, [])
    )
    for field, (position, unit, quality) in table.columns.items():
        cell = cells[position]
        try:
            values[field] = parse_value(cell, field, unit)
        except ValueError:
            if field.endswith("_ms"):
                raise UnreadableReportError(f"the {field.removesuffix('_ms')} is not a number") from None
            remarks.append(f"{field} left out: {cell[:40]!r} is not a number")
        if quality is not None and (flag := _QUALITY_FLAGS.get(cells[quality].strip().upper())):
            remarks.append(f"the provider marks {field} {cell.strip()[:40]} as {flag}")
            if flag == "wrong":
                values[field] = None
        if field == "direction_deg" and _is_variable(cell, unit):
            notes |= Note.VARIABLE_DIRECTION.value
    wind = table.columns.get("gust_ms") or table.columns["speed_ms"]
    return Observation(
        table.kind,
        unit=_UNIT_CODES.get(wind.unit, Unit.UNSTATED).value,
        notes=notes,
        detail=Detail(remarks=tuple(remarks)) if remarks else None,
        **values,
    )


@lru_cache(maxsize=16384)
def parse_value(cell: str, field: str, unit: str) -> float | None:
    """A cell's value in the field's own unit, or None if it is missing. Anything else is a ValueError."""
    cell = cell.strip()
    if field == "direction_deg":
        point = _COMPASS_WORDS.get(cell.upper(), cell.upper().translate(_IBERIAN_POINTS))
        if point in _COMPASS:
            return 22.5 * _COMPASS.index(point) or 360.0
        if _CALM.fullmatch(cell) or _is_variable(cell, unit):
            return None
    elif field.endswith("_ms") and _CALM.fullmatch(cell):
        return 0.0
    number = None if _NO_VALUE.fullmatch(cell) else _number(cell, field, unit)
    if number is None or is_missing_mark(number, unit):
        return None
    if field.endswith("_ms"):
        return round(number * MS_PER_NAMED_UNIT[unit], 2)
    if unit == "hPa" and re.fullmatch(r"1[.,]0\d\d", cell):  # a thousands mark
        number *= 1000
    return round(CONVERSIONS[unit](number), 2)


def is_missing_mark(number: float, unit: str) -> bool:
    """Whether a number is one that loggers and archives write for a missing value."""
    if number in _MISSING or number in _MISSING_BY_UNIT.get(unit, ()):
        return True
    return number in _MISSING_UNLESS_PRESSURE and unit != "hPa"


def unit_in_cell(cell: str) -> str:
    """The text after a cell's number, such as `km/h` in `12.4 km/h`."""
    match = _WITH_UNIT.fullmatch(cell.strip())
    return match[2] if match else ""


def _number(cell: str, field: str, unit: str) -> float | None:
    suffix = unit_in_cell(cell)
    quantity = "speed" if field.endswith("_ms") else field.partition("_")[0]
    is_own_unit = suffix and (units_named(suffix, quantity) == [unit] or (suffix, unit) == ("°", "degrees"))
    return parse_number(cell.removesuffix(suffix) if is_own_unit else cell)


def _is_variable(cell: str, unit: str) -> bool:
    is_code_99 = unit.startswith("tens") and re.fullmatch(r"99([.,]0+)?", cell.strip())
    return bool(is_code_99 or _VARIABLE.fullmatch(cell.strip()))


@lru_cache(maxsize=256)
def _loads(layout: str) -> RowLayout:
    fields = json.loads(layout)
    return RowLayout(
        **fields | {"columns": {name: Column(*each) for name, each in fields["columns"].items()}}
    )
