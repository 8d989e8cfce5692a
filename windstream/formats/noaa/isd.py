"""NCEI's Integrated Surface Database (ISD), as CSV or fixed-width records.

A row's raw reports are in its remarks. NCEI's own values are used only where there are none.
"""

import re
from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache
from operator import itemgetter

from windstream.decode.filing import file_text
from windstream.decode.noaa.isd import MANDATORY_WIDTH
from windstream.decode.synop.decoder import UNIT_LAYOUT, station_of_wmo
from windstream.formats.metar.report_table import date_order
from windstream.formats.metar.report_text import REPORT_STAMP, icao_or_none
from windstream.formats.noaa.numbers import StationNumbers
from windstream.formats.reading.dates import NO_TIME, parse_stamp, stamp_or_none
from windstream.formats.reading.document import Document, Item
from windstream.formats.reading.table import has_table, tables
from windstream.model.reports import RawReport, unreadable
from windstream.model.units import KNOT_MS

_RECORD = re.compile(r"\d{4}\w{6}\d{17}\w[+-]\d{5}[+-]\d{6}")
_REMARK = re.compile(r"([A-Z]{3})([0-9]{3})")
_LATER_SECTION = re.compile(r"(?:MET|SYN|AWY|SO[DM]|HPD)\d{3}|EQD[A-Z]\d\d|QNN[A-Z]")
_BARE_SYNOP = re.compile(r"(?P<wmo>\d{5}) +[0-4/][\d/]{4} +[\d/]{3}(?P<speed>[\d/]{2})")
_US_LOCAL_STAMP = re.compile(r"\d\d/\d\d/\d\d \d\d:\d\d(:\d\d)? +")


def recognise(document: Document) -> bool:
    """Whether this is either edition."""
    return _is_fixed_width(document) or has_table(document, _is_header)


def read(document: Document) -> Iterator[Item]:
    """The raw reports of each row, or else the row itself. Then the aerodromes that NCEI's numbers stand for."""
    numbers = StationNumbers()
    yield from (_read_records if _is_fixed_width(document) else _read_csv)(document, numbers)
    yield from numbers.linked_stations()


def _is_fixed_width(document: Document) -> bool:
    return any(_RECORD.match(line) for line in document.head[:10])


def _is_header(names: list[str]) -> bool:
    return "date" in names and "wnd" in names


def _read_csv(document: Document, numbers: StationNumbers) -> Iterator[RawReport]:
    options = document.options
    for table in tables(document, _is_header):
        date, width = table.require("date"), len(table.names)
        columns = [table.position(name) for name in ("call sign", "station", "wnd", "rem")]
        pick = itemgetter(*(-1 if column is None else column for column in columns))
        order = date_order(table, date, columns[-1] or date, options)
        for line, cells in table.rows:
            try:
                time = parse_stamp(cells[date], order)
            except (ValueError, IndexError):
                yield unreadable(line, NO_TIME, "isd", options.fetched_at)
                continue
            cells += [""] * max(1, width + 1 - len(cells))  # the last stands for each column that is absent
            call_sign, number, wind, remarks = pick(cells)
            station = _station(call_sign, number) or options.station
            reports = _raw_reports(remarks, wind[8:12], time, station, options.fetched_at)
            numbers.note(_station("", number), call_sign, reports)
            yield from reports or [_decoded(line, time, station, options.fetched_at, "isd-csv", table.layout)]


def _read_records(document: Document, numbers: StationNumbers) -> Iterator[RawReport]:
    fetched_at = document.options.fetched_at
    for line in document.lines:
        time = stamp_or_none(line[15:27]) if _RECORD.match(line) else None
        if time is None:
            yield unreadable(line, NO_TIME, "isd", fetched_at)
            continue
        station = _station(line[51:56], line[4:15])
        remarks = line[MANDATORY_WIDTH:].partition("REM")[2]
        reports = _raw_reports(remarks, line[65:69], time, station, fetched_at)
        numbers.note(_station("", line[4:15]), line[51:56], reports)
        yield from reports or [_decoded(line, time, station, fetched_at, "isd-record", "")]


def _decoded(
    line: str, time: datetime, station: str | None, fetched_at: datetime, format: str, layout: str
) -> RawReport:
    if not station:
        return unreadable(line, "the row names no station", "isd-decoded", fetched_at)
    return RawReport(station, time, line, "isd-decoded", format, fetched_at, layout)


def _raw_reports(
    remarks: str, speed_dms: str, time: datetime, station: str | None, fetched_at: datetime
) -> list[RawReport]:
    """The whole reports among a row's remarks. Old rows keep only the groups that NCEI did not decode."""
    if remarks.startswith(("METAR ", "SPECI "), 6) and remarks[:6] == f"MET{len(remarks) - 6:03}":
        return file_text(remarks[6:], "isd", fetched_at, time=time, station=station)  # nine rows in ten
    reports = []
    for kind, text in _split_remarks(remarks):
        if kind == "MET":
            if stamp := _US_LOCAL_STAMP.match(text):
                text = text[stamp.end() :]
            if text.startswith(("METAR", "SPECI")) or REPORT_STAMP.search(text):
                reports += file_text(text, "isd", fetched_at, time=time, station=station)
        elif kind == "SYN" and text.startswith("AAXX"):
            reports += file_text(text, "isd", fetched_at, time=time)
        elif kind == "SYN" and (synop := _BARE_SYNOP.match(text)):
            layout = _unit_layout(synop["speed"], speed_dms)
            filed = file_text(text, "isd", fetched_at, time=time)
            reports += [r._replace(layout=layout) if r.format == "synop" else r for r in filed]
    return reports


def _split_remarks(remarks: str) -> Iterator[tuple[str, str]]:
    """Each remark is its kind, its length in three digits, and its text."""
    remarks = remarks.lstrip()
    while remark := _REMARK.match(remarks):
        end = remark.end() + int(remark[2])
        if end > len(remarks) + 1 and not remarks.rstrip().endswith((";", "=")):  # the row was cut off
            return
        if end < len(remarks) and not _REMARK.match(remarks, end):  # an edit has changed the length
            following = _LATER_SECTION.search(remarks, remark.end())
            end = following.start() if following else len(remarks)
        yield remark[1], remarks[remark.end() : end]
        remarks = remarks[end:]


def _unit_layout(coded_speed: str, speed_dms: str) -> str:
    """NCEI dropped the heading that gives the unit, but its own speed shows which unit that was."""
    if not (coded_speed + speed_dms).isdecimal() or not speed_dms or not int(coded_speed):
        return ""
    for indicator, unit_ms in (("1", 1.0), ("4", KNOT_MS)):
        if abs(int(coded_speed) * unit_ms - int(speed_dms) / 10) < 0.1:
            return UNIT_LAYOUT + indicator
    return ""


@lru_cache(maxsize=1024)
def _station(call_sign: str, number: str) -> str | None:
    """For a row with no report. NCEI's number starts with the WMO number and a zero, if there is one."""
    number = number.strip().zfill(11) if len(number.strip()) > 8 else ""  # a spreadsheet drops leading zeros
    if icao := icao_or_none(call_sign):
        return icao
    if re.fullmatch(r"\d{5}0\d{5}", number):
        return station_of_wmo(number[:5])
    return f"ISD-{number}" if re.fullmatch(r"[A-Z0-9]{11}", number) else None
