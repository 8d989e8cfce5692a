"""NCEI's Integrated Surface Database (ISD), as CSV or fixed-width records."""

import re
from collections.abc import Iterator

from windstream.decode.noaa.isd import MANDATORY_WIDTH
from windstream.formats.metar.report_table import date_order
from windstream.formats.metar.report_text import icao_or_none
from windstream.formats.noaa.numbers import StationNumbers, station_of_number
from windstream.formats.noaa.remarks import plain_report, reports_of_row
from windstream.formats.reading.dates import NO_TIME, parse_stamp, stamp_or_none
from windstream.formats.reading.document import Document, Item
from windstream.formats.reading.table import has_table, tables
from windstream.model.reports import RawReport, unreadable

_RECORD = re.compile(r"\d{4}\w{6}\d{17}\w[+-]\d{5}[+-]\d{6}")


def recognise(document: Document) -> bool:
    """Whether this is either edition."""
    return _is_fixed_width(document) or has_table(document, _is_header)


def read(document: Document) -> Iterator[Item]:
    """The raw reports of each row, or else the row itself. Then the aerodromes that NCEI's numbers stand for."""
    numbers = StationNumbers()
    yield from (_read_records if _is_fixed_width(document) else _read_csv)(document, numbers)
    yield from numbers.stations()


def _is_fixed_width(document: Document) -> bool:
    return any(_RECORD.match(line) for line in document.head[:10])


def _is_header(names: list[str]) -> bool:
    return "date" in names and "wnd" in names


def _read_csv(document: Document, numbers: StationNumbers) -> Iterator[RawReport]:
    options = document.options
    for table in tables(document, _is_header):
        date = table.require("date")
        columns = [table.position(name) for name in ("call sign", "station", "wnd", "rem")]
        order = date_order(table, date, columns[-1] or date, options)
        table.keep_only([date, *columns])
        for line, (stamp, call_sign, number, wind, remarks) in table.rows:
            try:
                time = parse_stamp(stamp, order)
            except ValueError:
                yield unreadable(line, NO_TIME, "isd", options.fetched_at)
                continue
            if report := plain_report(remarks, time, "isd", options.fetched_at):
                numbers.note_metar(number, call_sign, report.station)
                yield report
                continue
            station = icao_or_none(call_sign) or station_of_number(number) or options.station or ""
            row = RawReport(station, time, line, "isd-decoded", "isd-csv", options.fetched_at, table.layout)
            reports = reports_of_row(row, remarks, _speed_ms(wind[8:12]), "isd")
            numbers.note(number, call_sign, reports)
            yield from reports


def _read_records(document: Document, numbers: StationNumbers) -> Iterator[RawReport]:
    fetched_at = document.options.fetched_at
    for line in document.lines:
        time = stamp_or_none(line[15:27]) if _RECORD.match(line) else None
        if time is None:
            yield unreadable(line, NO_TIME, "isd", fetched_at)
            continue
        call_sign, number = line[51:56], line[4:15]
        station = icao_or_none(call_sign) or station_of_number(number) or ""
        row = RawReport(station, time, line, "isd-decoded", "isd-record", fetched_at)
        remarks = line[MANDATORY_WIDTH:].partition("REM")[2]
        reports = reports_of_row(row, remarks, _speed_ms(line[65:69]), "isd")
        numbers.note(number, call_sign, reports)
        yield from reports


def _speed_ms(tenths: str) -> float | None:
    return int(tenths) / 10 if tenths.isascii() and tenths.isdecimal() and tenths != "9999" else None
