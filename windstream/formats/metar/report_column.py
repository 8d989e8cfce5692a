"""Any table that has a column of raw METAR or SYNOP. The column is known by its cells, whatever its name.

A report states its own station, day and time, so the other columns need only give the month.
"""

import re
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from windstream.decode.cells import is_padding, plain_name, split_row
from windstream.decode.filing import file_text
from windstream.decode.stamps import fileable
from windstream.formats.metar import stamped_text
from windstream.formats.metar.months import Calendar
from windstream.formats.metar.report_table import date_order, read_reports
from windstream.formats.metar.report_text import icao_code, icao_or_none
from windstream.formats.reading.dates import parse_day, stamp_or_none
from windstream.formats.reading.document import Document, Item
from windstream.formats.reading.table import TextTable, tables_from
from windstream.model.reports import unreadable

_REPORT = re.compile(
    r"\s*(?:(?:(?:METAR|SPECI|COR) +)*[A-Z][A-Z0-9]{2,3} +(?:COR +)?(?P<day>\d\d)\d{4}Z +\S+ +\S"
    r"|AAXX +(?P<synop_day>\d\d)\d\d\S +\d{5} )"
)
_SEPARATORS = ";,\t|"
_SAMPLE_ROWS = 100
_STATION_NAMES = ("station", "station id", "icao", "icao id", "icaoid", "localidade", "id localidade")
_UNIX_TIME = re.compile(r"\s*(\d{9}|1[0-8]\d{8})(?:000|\.0)?\s*")  # from 19 on, ten digits are YYYYMMDDHH
_DAY = timedelta(days=1)

Cells = list[str]


class _Found(NamedTuple):
    separator: str
    header: int | None  # the number of its line
    width: int


def recognise(document: Document) -> bool:
    """Whether the first lines are cells, of which one is a report."""
    return _find(document) is not None


def read(document: Document) -> Iterator[Item]:
    """The report in each row."""
    found = _find(document)
    assert found
    if found.header is None:
        header = found.separator.join(f"column {number + 1}" for number in range(found.width))
    else:
        *_, header = (next(document.lines) for _ in range(found.header + 1))
    names = {plain_name(name) for name in split_row(header, found.separator)}
    for table in tables_from(found.separator + header, [], document.lines, lambda other: set(other) == names):
        yield from _reports(table, document)


def _find(document: Document) -> _Found | None:
    for number, line in enumerate(document.head):
        for separator in (each for each in _SEPARATORS if each in line):
            cells = split_row(line, separator)
            column = next((at for at, cell in enumerate(cells) if _REPORT.match(cell)), None)
            if column is None or is_padding("".join(cells[:column] + cells[column + 1 :])):
                continue
            if is_padding("".join(cells[column + 1 :])) and stamped_text.recognise(document):
                return None  # a date and then a report, which may be wrapped over lines
            header = _header_line(document.head[:number], separator, len(cells))
            is_table = header is not None or any(_is_date(cell) for cell in cells[:column])
            return _Found(separator, header, len(cells)) if is_table else None
    return None


def _header_line(lines: list[str], separator: str, width: int) -> int | None:
    """The nearest line above the first report that has names, and no date."""
    for number in reversed(range(len(lines))):
        cells = split_row(lines[number], separator)
        names = sum(bool(re.match(r"\W*[^\W\d]", cell)) for cell in cells)
        if len(cells) == width and 2 * names >= width and not any(map(_is_date, cells)):
            return number
    return None


def _reports(table: TextTable, document: Document) -> Iterator[Item]:
    options, width = document.options, len(table.names)
    sample = [cells for _, cells in table.look_ahead(_SAMPLE_ROWS) if len(cells) >= width]
    text = max(range(width), key=lambda at: sum(bool(_REPORT.match(cells[at])) for cells in sample))
    sample = [cells for cells in sample if _REPORT.match(cells[text])]
    source = "iem" if {"sknt", "tmpf"} & set(table.plain_names) else "text"
    station = table.position(*_STATION_NAMES)
    time = _best_column(sample, text, stamp_or_none)
    # A spreadsheet gives every bare date the same time of day.
    if time is not None and len({cells[time][-8:] for cells in sample}) > (len(sample) > 1):
        yield from read_reports(
            table, source, options, time=time, text=text, station=station, spell_station=icao_code
        )
        return
    date_of = _date_reader(table, sample, text, document)
    for line, cells in table.rows:
        report = _REPORT.match(cells[text]) if len(cells) >= width else None
        near = report and date_of(cells, int(report["day"] or report["synop_day"]))
        if near:
            code = options.station if station is None else icao_or_none(icao_code(cells[station]))
            yield from file_text(cells[text], source, options.fetched_at, near=near, station=code)
        else:
            reason = "the row has no readable date" if report else "the row has no report"
            yield unreadable(line, reason, source, options.fetched_at)


def _date_reader(
    table: TextTable, sample: list[Cells], text: int, document: Document
) -> Callable[[Cells, int], datetime | None]:
    """A function of a row and its report's day. It gives a time soon after the report, which settles the month."""
    date = _best_column(sample, text, _day_or_none)
    if date is not None:
        order = date_order(table, date, text, document.options)
        return lambda cells, _: (day := _day_or_none(cells[date], order)) and day + 2 * _DAY
    year, month = table.position("year", "ano", "a?o", "yyyy"), table.position("month", "mes", "m?s")
    if year is not None and month is not None:
        day = table.position("day", "dia")
        return lambda cells, own: _of_parts(
            cells[year], cells[month], str(own) if day is None else cells[day]
        )
    calendar = Calendar(document, None)
    return lambda cells, own: calendar.of_report(own, cells[text].removeprefix("METAR ")[:4])


def _best_column(sample: list[Cells], text: int, parse: Callable[[str, str], datetime | None]) -> int | None:
    """The column whose dates most often lie within a day of their reports', if at least half do."""

    def agrees(cells: Cells, at: int) -> bool:
        report = _REPORT.match(cells[text])
        dates = filter(None, (parse(cells[at], order) for order in ("dmy", "mdy")))
        days = {(date + step * _DAY).day for date in dates for step in (-1, 0, 1)}
        return report is not None and int(report["day"] or report["synop_day"]) in days

    width = min(map(len, sample), default=0)
    scores = {at: sum(agrees(cells, at) for cells in sample) for at in range(width) if at != text}
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best is not None and 2 * scores[best] > len(sample) else None


def _day_or_none(cell: str, order: str | None) -> datetime | None:
    if seconds := _UNIX_TIME.fullmatch(cell):
        return fileable(datetime.fromtimestamp(int(seconds[1]), UTC))
    try:
        return parse_day(cell, order)
    except ValueError:
        return None


def _is_date(cell: str) -> bool:
    return any(_day_or_none(cell, order) for order in ("dmy", "mdy"))


def _of_parts(*parts: str) -> datetime | None:
    try:
        year, month, day = (int(part.strip().removesuffix(".0")) for part in parts)
        return fileable(datetime(year, month, day, tzinfo=UTC) + 2 * _DAY)
    except (ValueError, OverflowError):
        return None
