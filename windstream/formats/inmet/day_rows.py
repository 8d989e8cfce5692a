"""INMET's old workbooks, with a row for each day and a column for each measurement and hour.

A station has a pair of them: one with the temperatures, and one with the wind, pressure and rain. Each hour's
cells are archived as one row of an hourly table, and the pair's rows merge as any two versions do.
"""

import re
from collections.abc import Iterator
from itertools import islice

from windstream.decode.cells import is_padding, plain_name, split_row
from windstream.formats.inmet.hourly_csv import is_as_served
from windstream.formats.inmet.preamble import Preamble
from windstream.formats.inmet.station_list import describe_station
from windstream.formats.reading.dates import NO_TIME, needs_order, parse_clock, parse_day, settle_order
from windstream.formats.reading.document import Document, Item
from windstream.formats.reading.table import TextTable
from windstream.model.errors import WindstreamError
from windstream.model.reports import RawReport, unreadable

SOURCE = "inmet-xls"

_HOURS_ROW = re.compile(r"\W*HORA UTC\W*?([;,\t|])\W*0+\W", re.IGNORECASE)
_TITLE = re.compile(r"AUTOM\S{1,9}TICA DE (?P<name>[^;,\t|]{1,99})/(?P<state>[A-Z]{2})\b", re.IGNORECASE)
_ANGLE = re.compile(
    r"\W*(?P<axis>lat|lon)\w*\W+(?P<degrees>\d+)\D{1,3}(?P<minutes>\d+)\W*(?P<side>[NSEWLO])\b", re.I
)
_ALTITUDE = re.compile(r"\W*alt\w*\W+(\d+)\s*m\b", re.IGNORECASE)


def recognise(document: Document) -> bool:
    """Whether a row lists the hours, under a row of measurements."""
    return any(map(_HOURS_ROW.match, document.head[1:]))


def read(document: Document) -> Iterator[Item]:
    """The station, and a report for each hour."""
    options = document.options
    number, separator = next(
        (n, m[1]) for n, line in enumerate(document.head) if (m := _HOURS_ROW.match(line))
    )
    positions = _positions(*(split_row(line, separator) for line in document.head[number - 1 : number + 1]))
    code = Preamble(document).station()  # from the name of the file or the sheet
    yield describe_station(code, _facts(document.head[:number]))

    dates = [split_row(line, separator)[0] for line in document.head[number + 1 :]]
    order = None
    if any(map(needs_order, dates)):
        order = options.date_order or settle_order((date, None) for date in dates)
        options.log.used.add("date_order")
    measurements = list(dict.fromkeys(name for of_hour in positions.values() for name in of_hour))
    width = 1 + max(at for of_hour in positions.values() for at in of_hour.values())
    faulty: list[RawReport] = []

    def hourly_lines() -> Iterator[str]:
        for line in islice(document.lines, number + 1, None):
            cells = split_row(line, separator)
            if len(cells) < width and not is_padding(line):
                faulty.append(
                    unreadable(
                        line, "the row has fewer cells than the header", SOURCE, options.fetched_at, code
                    )
                )
            elif not is_padding(line):
                for hour, of_hour in positions.items():
                    values = (cells[of_hour[name]] if name in of_hour else "" for name in measurements)
                    yield ";".join(cell.strip() for cell in (cells[0], hour, *values))

    table = TextTable(
        ";" + ";".join(["Data", "Hora UTC", *measurements]), [], hourly_lines(), lambda _: False
    )
    if not is_as_served(table, []):
        raise WindstreamError(
            "its columns or their values are not in INMET's units: use the workbook as INMET sent it"
        )
    for line, (date, hour, *_) in table.rows:
        try:
            time = parse_day(date, order) + parse_clock(hour)
        except ValueError:
            yield unreadable(line, NO_TIME, SOURCE, options.fetched_at, code)
        else:
            yield RawReport(code, time, line, SOURCE, "inmet", options.fetched_at, table.layout)
    yield from faulty


def _positions(names: list[str], hours: list[str]) -> dict[str, dict[str, int]]:
    """For each hour, as HHMM, the column of each measurement. A merged cell names only its first column."""
    positions: dict[str, dict[str, int]] = {}
    name = ""
    for at, hour in enumerate(hours[1:], 1):
        name = " ".join("".join(names[at : at + 1]).replace(";", ",").split()) or name
        if whole := re.fullmatch(r"\s*(\d{1,4})([.,]0+)?\s*", hour):
            of_hour = positions.setdefault(f"{parse_clock(whole[1]).seconds // 3600:02}00", {})
            if not plain_name(name) or of_hour.setdefault(name, at) != at:
                raise WindstreamError(f"column {at + 1} has no name, or repeats an hour of {name!r}")
    return positions


def _facts(titles: list[str]) -> dict[str, str]:
    facts: dict[str, str] = {}
    for line in titles:
        if title := _TITLE.search(line):
            facts |= title.groupdict()
        elif angle := _ANGLE.match(line):
            degrees = int(angle["degrees"]) + int(angle["minutes"]) / 60
            fact = "latitude" if angle["axis"].lower() == "lat" else "longitude"
            facts[fact] = f"{-degrees if angle['side'].upper() in 'SWO' else degrees:.4f}"
        elif altitude := _ALTITUDE.match(line):
            facts["altitude"] = altitude[1]
    return facts
