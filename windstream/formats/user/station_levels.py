"""A user's table of stations' return levels, such as a published one, or rows of our own fits.csv."""

from typing import NamedTuple

from windstream.decode.cells import plain_name
from windstream.formats.reading.number_table import (
    ERROR,
    LATITUDE,
    LONGITUDE,
    level_ms,
    level_position,
    number_in,
    rows_of,
    text_lines,
)
from windstream.formats.reading.table import Row, TextTable
from windstream.model.errors import WindstreamError

INTERVAL_IN_ERRORS = 2 * 1.96  # the width of a 95% interval

_STATION = ("station", "station id", "id", "icao", "code")
_SUFFIXES = {"synoptic": "s", "non_synoptic": "n", "mixed": "m", "envelope": "envelope"}  # as in g50_n


class StationLevel(NamedTuple):
    station: str
    dataset: str | None  # tells a station's records apart
    latitude: float | None
    longitude: float | None
    gust_ms: float | None
    years: float | None
    error_ms: float | None
    standardised: bool | None


def read_station_levels(
    data: bytes, storm_type: str, return_period: float, column: str | None = None
) -> list[StationLevel]:
    """The levels in `column`, or else in one named like g50_n, or gust_ms.

    Where there are columns for the storm type and the return period, other rows are passed over.
    """
    named = f"g{return_period:g}"
    likely = [plain_name(column)] if column else ["gust ms", f"{named} {_SUFFIXES[storm_type]}", named]
    levels = [
        _level(table, row, level_position(table, *likely))
        for table, row in rows_of(text_lines(data), _is_header, "a column named station")
        if _is_wanted(table, row, storm_type, return_period)
    ]
    if not levels:
        raise WindstreamError(f"it has no {return_period:g}-year levels of {storm_type} storms")
    return levels


def _is_header(names: list[str]) -> bool:
    return any(name in _STATION for name in names)


def _text(row: Row, position: int | None) -> str:
    return "" if position is None else row[1][position].strip().lstrip("'")


def _is_wanted(table: TextTable, row: Row, storm_type: str, return_period: float) -> bool:
    kind = plain_name(_text(row, table.position("storm type")))
    is_of_type = kind in ("", plain_name(storm_type)) or storm_type == "envelope"
    return is_of_type and number_in(row, table.position("return period")) in (None, return_period)


def _level(table: TextTable, row: Row, position: int) -> StationLevel:
    def number(*names: str) -> float | None:
        return number_in(row, table.position(*names))

    station = _text(row, table.position(*_STATION)).upper()
    if not station:
        raise WindstreamError(f"the row {row[0][:60]!r} names no station")
    lower_ms, upper_ms, error_ms = number("lower ms"), number("upper ms"), number(*ERROR)
    if error_ms is None and lower_ms is not None and upper_ms is not None:
        error_ms = (upper_ms - lower_ms) / INTERVAL_IN_ERRORS
    return StationLevel(
        station,
        _text(row, table.position("dataset")).upper() or None,
        number(*LATITUDE),
        number(*LONGITUDE),
        level_ms(number_in(row, position)),
        number("years"),
        error_ms,
        {"true": True, "false": False}.get(_text(row, table.position("standardised")).lower()),
    )
