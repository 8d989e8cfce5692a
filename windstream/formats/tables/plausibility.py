"""Find wind columns whose values cannot be what their names say.

This judges whole columns, and only by what no anemometer gives. Single values are left to the quality checks.
"""

from collections.abc import Mapping
from itertools import permutations

from windstream.decode.table.decoder import Column, parse_value
from windstream.formats.reading.table import TextTable

WIND_FIELDS = ("direction_deg", "speed_ms", "gust_ms")

_SAMPLE_ROWS = (300, 20_000)  # the longer sample confirms a fault, or gets past a gap at the start
_LIMITS = {"direction_deg": 360, "speed_ms": 50, "gust_ms": 115}  # the record gust is 113 m/s
_LEAST_ROWS = 3
_HIGHEST_USUAL_GUST_FACTOR = 6  # passed only near calm, or by directions taken for gusts
_ROUNDING_MS = 0.5

_Values = list[dict[str, float]]


def wind_readings(table: TextTable, columns: Mapping[str, Column]) -> list[dict[str, Column]]:
    """The wind columns as named, if their values allow that. Otherwise, each other order that they do allow."""
    named = {field: columns[field] for field in WIND_FIELDS if field in columns}
    for count in _SAMPLE_ROWS:
        rows = [cells for _, cells in table.look_ahead(count) if len(cells) >= len(table.names)]
        values = _values(rows, named)
        is_possible = _may_be_right(values)
        if is_possible and 2 * len(values) >= _SAMPLE_ROWS[0]:
            break
    if is_possible:
        return [named]
    # A unit belongs to the name: it is the header that is out of order.
    others = [
        {
            field: named[field]._replace(position=other.position)
            for field, other in zip(named, order, strict=True)
        }
        for order in permutations(named.values())
    ]
    return [each for each in others[1:] if _is_convincing(_values(rows, each))]


def _values(rows: list[list[str]], columns: Mapping[str, Column]) -> _Values:
    found: _Values = [{} for _ in rows]
    for field, (position, unit, _) in columns.items():
        for row, cells in zip(found, rows, strict=True):
            try:
                value = parse_value(cells[position], field, unit)
            except ValueError:
                continue
            if value is not None:
                row[field] = value
    return [row for row in found if row]


def _may_be_right(rows: _Values) -> bool:
    """Whether the header's own order is possible. It has the benefit of any doubt."""
    pairs = _pairs(rows)
    inverted = [gust for speed, gust in pairs if speed > gust + _ROUNDING_MS]
    upright = sum(gust > speed for speed, gust in pairs)
    # A stuck gust sensor is below the mean too, but repeats one value.
    if len(set(inverted)) >= _LEAST_ROWS and len(inverted) > max(10 * upright, len(pairs) / 2):
        return False
    for field in WIND_FIELDS:
        if field == "speed_ms" and pairs and not inverted:
            continue  # a cyclone's mean may pass the limit, but stays below its gust
        beyond, count = _beyond_limit(rows, field)
        if beyond > count / 4 and (beyond >= _LEAST_ROWS or beyond == count):  # one or two may be spikes
            return False
    return True


def _is_convincing(rows: _Values) -> bool:
    """Whether another order than the header's gives ordinary winds."""
    pairs = _pairs(rows)
    inverted = sum(speed > gust + _ROUNDING_MS for speed, gust in pairs)
    too_gusty = sum(gust > _HIGHEST_USUAL_GUST_FACTOR * speed for speed, gust in pairs)
    counts = (_beyond_limit(rows, field) for field in WIND_FIELDS)
    return (
        any(row.keys() - {"direction_deg"} for row in rows)
        and inverted <= len(pairs) / 10
        and too_gusty <= len(pairs) / 2
        and all(beyond <= count / 100 for beyond, count in counts)
    )


def _pairs(rows: _Values) -> list[tuple[float, float]]:
    return [(row["speed_ms"], row["gust_ms"]) for row in rows if "speed_ms" in row and row.get("gust_ms")]


def _beyond_limit(rows: _Values, field: str) -> tuple[int, int]:
    """How many of a field's values are above its limit, and how many it has."""
    values = [row[field] for row in rows if field in row]
    return sum(value > _LIMITS[field] for value in values), len(values)
