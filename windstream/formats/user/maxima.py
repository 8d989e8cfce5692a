"""A user's own column of speeds, with their dates if the file has any, from text or a workbook."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from windstream.decode.cells import is_padding, parse_number, plain_name
from windstream.decode.table.decoder import is_missing_mark
from windstream.decode.table.units import names_unknown_speed_unit, units_named
from windstream.formats.options import ReadOptions
from windstream.formats.reading import workbook
from windstream.formats.reading.document import Document
from windstream.formats.reading.header_search import (
    COMMENT,
    YEARS,
    counts_up,
    find_tables,
    is_number,
    take_captions,
)
from windstream.formats.reading.table import TextTable
from windstream.formats.tables import names
from windstream.formats.tables.columns import position_of, unit_in_titles
from windstream.formats.tables.time_columns import Cells
from windstream.formats.user.maxima_dates import Precision, find_dates
from windstream.model.errors import WindstreamError
from windstream.model.times import EPOCH

MAX_BYTES = 64 << 20
MAX_ROWS = 1_000_000

_SPEED_NAME = re.compile(r"gust|speed|wind|max|peak|rajada|vento|veloc|\b(mph|km ?h|kts?|knots|m s)\b")
_OTHER_NAME = re.compile(
    r"\b(years?|yr|ano|a\?o|season|date|data|fecha|time|hora|month|m[e?]s|day|dia|rank)\b"
)
_SUMMARY_ROW = re.compile(
    r"(grand )?(sub)?total|sum|soma|mean|average|m[e?]dia|m[a?]x(im\w+)?|m[i?]n(im\w+)?|std|count"
)
_NO_SPEED = 999  # the least of the usual marks for a missing value
_MOST_SUMMARY_ROWS = 8
_ROWS_TO_CHOOSE = 2000
_MOST_ROWS_A_YEAR = 100  # more than this is a record of every day or hour, and no list of maxima


class Maxima(NamedTuple):
    values: list[float]  # in the file's own unit
    column: str  # its name, or its number
    unit: str | None  # a key of MS_PER_NAMED_UNIT, if the file states one
    blanks: int  # rows with no value
    stations: list[str]  # of each value; blank if the file names none
    times: list[datetime]  # of each value, as the file spells them; empty if it has none
    precision: Precision | None
    needs_date_order: bool
    is_unit_unclear: bool  # it states several units, or one such as ft/s


def read_maxima(
    data: bytes, column: str | None = None, station: str | None = None, date_order: str | None = None
) -> Maxima:
    """Read the column given by name or number (from 1), or else the only one that can hold the top speeds.

    With `station`, only the rows that have that name or code are read.
    """
    document = Document("", _lines(data), ReadOptions(EPOCH, date_order=date_order))
    parts: list[Maxima] = []
    titles: list[str] = []
    for table in find_tables(document, names.is_wind_header):
        titles = table.preamble or titles
        parts.append(_read_table(table, titles, column, station, document.options))
    if not parts:
        raise WindstreamError("it holds no numbers")
    if len({(part.unit, part.precision) for part in parts if part.values}) > 1:
        raise WindstreamError("its tables differ in their units or dates: fit one at a time")
    if not any(part.values for part in parts):
        raise WindstreamError(f"column {parts[0].column!r} has no numbers")
    return next(part for part in parts if part.values)._replace(
        values=[value for part in parts for value in part.values],
        blanks=sum(part.blanks for part in parts),
        stations=[name for part in parts for name in part.stations],
        times=[time for part in parts for time in part.times],
    )


def _lines(data: bytes) -> list[str]:
    if len(data) > MAX_BYTES:
        raise WindstreamError(f"it is over {MAX_BYTES >> 20} MB: import it, and use `windstream fits`")
    lines, *other_sheets = workbook.read_sheets(data, MAX_ROWS + 1) or [[]]
    if other_sheets:
        raise WindstreamError("the workbook has several sheets: save the one to fit as CSV")
    if len(lines) > MAX_ROWS:
        raise WindstreamError(f"it has over {MAX_ROWS:,} rows: import it, and use `windstream fits`")
    return [line.replace("\u00a0", " ") for line in lines if not is_padding(line)]


def _read_table(
    table: TextTable, titles: list[str], column: str | None, station: str | None, options: ReadOptions
) -> Maxima:
    labels = take_captions(table)
    sample = _data_rows(table, _ROWS_TO_CHOOSE)
    dates = find_dates(table, labels, sample, options)
    station_column = next(iter(names.station_columns(table.names)), None)
    taken = {station_column, *(dates.positions if dates else ())}
    place = _find(column, table.names, labels) if column else _choose(labels, sample, taken)

    rows = _data_rows(table, MAX_ROWS)
    if station is not None:
        rows = _rows_of_station(rows, station_column, station)
    first_cells = Counter(cells[0] for cells in rows)
    kept: list[tuple[Cells, datetime | None]] = []
    for number, cells in enumerate(rows):
        time = dates.time_of(cells) if dates else None
        # A station may be called MAX. Its rows have dates, or else are many or come before the end.
        may_be_summary = first_cells[cells[0]] == 1 and number >= len(rows) - _MOST_SUMMARY_ROWS
        if time is None and (dates or may_be_summary) and _SUMMARY_ROW.fullmatch(plain_name(cells[0])):
            continue
        if dates and time is None and is_number(cells[place]):
            raise WindstreamError(f"the row {_quoted(cells, table)} has no readable date: mend or remove it")
        kept.append((cells, time))

    years = Counter((_station_in(cells, station_column), time.year) for cells, time in kept if time)
    is_record = max(years.values(), default=0) > _MOST_ROWS_A_YEAR or names.is_daily_or_monthly(labels[place])
    valued = [
        (speed, time, _station_in(cells, station_column))
        for cells, time in kept
        if (speed := _speed(cells, place, is_record=is_record))
    ]
    units = units_named(labels[place], "speed") or list(filter(None, [unit_in_titles(titles)]))
    is_unclear = len(units) > 1 or names_unknown_speed_unit(labels[place])
    return Maxima(
        values=[speed for speed, _, _ in valued],
        column=labels[place].lstrip("# ") or str(place + 1),
        unit=units[0] if units and not is_unclear else None,
        blanks=len(kept) - len(valued),
        stations=[name for _, _, name in valued],
        times=[time for _, time, _ in valued if time],
        precision=dates.precision if dates else None,
        needs_date_order="date_order" in options.log.used,
        is_unit_unclear=is_unclear,
    )


def _data_rows(table: TextTable, count: int) -> list[Cells]:
    """The next rows, each as wide as the header. A row may leave out blank cells at its end."""
    header = [name.strip() for name in table.names]
    rows = []
    for line, found in table.look_ahead(count):
        cells = [cell.strip() for cell in found]
        if COMMENT.match(line) or cells[: len(header)] == header:
            continue
        if not is_padding("".join(cells[len(header) :])):
            raise WindstreamError(f"the row {line[:80]!r} has more cells than the others")
        if (
            table.layout[0] == " "
            and 1 < len(cells) < len(header)
            and not _SUMMARY_ROW.match(cells[0].lower())
        ):
            raise WindstreamError(f"the row {line[:80]!r} lacks a cell: write NA for a missing value")
        rows.append((cells + [""] * len(header))[: len(header)])
    return rows


def _station_in(cells: Cells, column: int | None) -> str:
    return "" if column is None else cells[column]


def _rows_of_station(rows: list[Cells], column: int | None, station: str) -> list[Cells]:
    if column is None:
        raise WindstreamError("it has no column of stations: leave out --station")
    if found := [cells for cells in rows if cells[column].casefold() == station.strip().casefold()]:
        return found
    known = list(dict.fromkeys(repr(cells[column]) for cells in rows))
    raise WindstreamError(f"it has no station {station!r}: its first are {', '.join(known[:10])}")


def _find(column: str, header: list[str], labels: list[str]) -> int:
    for spellings in (header, labels):
        if (place := position_of(column, spellings)) is not None:
            return place
    raise WindstreamError(
        f"--column {column!r} names no single one of: {_listed(labels, range(len(labels)))}"
    )


def _choose(labels: list[str], rows: list[Cells], taken: set[int | None]) -> int:
    free = [place for place in range(len(labels)) if place not in taken]
    possible = [at for at in free if _may_be_speeds(labels[at], [cells[at] for cells in rows])]
    gusts = [at for at in free if names.measurement_of(labels[at]) == "gust_ms"]
    winds = [at for at in free if names.is_wind(labels[at])]
    named = [at for at in free if _SPEED_NAME.search(plain_name(labels[at])) and at in possible]
    places = gusts or winds or named or possible
    places = [at for at in places if at in possible] or places
    if not places:
        raise WindstreamError("no column looks like speeds: choose one with --column")
    if len(places) > 1:
        raise WindstreamError(f"say with --column which column holds the speeds: {_listed(labels, places)}")
    return places[0]


def _may_be_speeds(label: str, cells: Sequence[str]) -> bool:
    """Not text, times, row numbers or another measurement."""
    words = plain_name(label)
    if re.search(r"\bdir", words) or (_OTHER_NAME.search(words) and not _SPEED_NAME.search(words)):
        return False
    if names.measurement_of(label) and not names.is_wind(label):
        return False
    numbers = [parse_number(cell) or 0 for cell in cells if is_number(cell)]
    return not counts_up(numbers) and 2 * sum(number >= YEARS.start for number in numbers) < len(numbers)


def _speed(row: Cells, place: int, *, is_record: bool) -> float | None:
    """A record of every day may hold calms and a provider's marks for missing values. A list of maxima may not."""
    cell = row[place]
    where = f"{cell!r}" + (f", in the row that starts {row[0]!r}," if place else "")
    try:
        number = parse_number(cell)
    except ValueError:
        raise WindstreamError(f"{where} is not a number: mend it, or leave it blank") from None
    if number is None or (is_record and (number == 0 or is_missing_mark(number, ""))):
        return None
    if not 0 < number < _NO_SPEED:
        raise WindstreamError(f"{where} is no speed: leave a missing value blank")
    return number


def _quoted(cells: Cells, table: TextTable) -> str:
    return repr(table.layout[0].join(cells)[:80])


def _listed(labels: list[str], places: Sequence[int]) -> str:
    return ", ".join(f"{at + 1} {labels[at]!r}".removesuffix(f" '{at + 1}'") for at in places)
