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
_LEAST_PAIRS = 3
_ROUNDING_MS = 0.5

_Values = list[dict[str, float]]


def wind_readings(table: TextTable, columns: Mapping[str, Column]) -> list[dict[str, Column]]:
    """The wind columns as named, if their values allow that. Otherwise, each other order that they do allow."""
    named = {field: columns[field] for field in WIND_FIELDS if field in columns}
    for count in _SAMPLE_ROWS:
        rows = [cells for _, cells in table.look_ahead(count) if len(cells) >= len(table.names)]
        values = _values(rows, named)
        is_possible = _is_possible(values, is_named=True)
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
    return [each for each in others[1:] if _is_possible(_values(rows, each), is_named=False)]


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


def _is_possible(rows: _Values, *, is_named: bool) -> bool:
    """The header's own order has the benefit of any doubt, and another order has none."""
    pairs = [(row["speed_ms"], row["gust_ms"]) for row in rows if "speed_ms" in row and row.get("gust_ms")]
    inverted = [gust for speed, gust in pairs if speed > gust + _ROUNDING_MS]
    upright = sum(gust > speed for speed, gust in pairs)
    if is_named:  # a stuck gust sensor is below the mean too, but repeats one value
        if len(set(inverted)) >= _LEAST_PAIRS and len(inverted) > max(10 * upright, len(pairs) / 2):
            return False
    elif len(inverted) > len(pairs) / 10 or not any(row.keys() - {"direction_deg"} for row in rows):
        return False
    for field, limit in _LIMITS.items():
        values = [row[field] for row in rows if field in row]
        if field == "speed_ms" and is_named and pairs and not inverted:
            continue  # a cyclone's mean may pass the limit, but stays below its gust
        beyond = sum(value > limit for value in values)
        if beyond > len(values) / (4 if is_named else 100) and (not is_named or _is_no_spike(beyond, values)):
            return False
    return True


def _is_no_spike(beyond: int, values: list[float]) -> bool:
    """In a table of a few rows, one wild value is a large share, and still only one value."""
    return beyond >= _LEAST_PAIRS or beyond == len(values)
