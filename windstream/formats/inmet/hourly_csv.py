"""INMET's hourly tables: the portal's yearly files, BDMEP's exports and the web table."""

import re
from collections.abc import Iterator
from datetime import datetime

from windstream.decode.cells import plain_name
from windstream.decode.inmet.columns import field_of, find_fields
from windstream.formats.inmet.preamble import Preamble
from windstream.formats.inmet.station_list import CODE
from windstream.formats.reading.dates import (
    NO_TIME,
    needs_order,
    parse_clock,
    parse_day,
    parse_stamp,
    settle_order,
    stamp_or_none,
)
from windstream.formats.reading.document import Document, Item
from windstream.formats.reading.table import TextTable, has_table, tables
from windstream.model.errors import WindstreamError
from windstream.model.reports import RawReport, unreadable

_OTHER_UNITS = re.compile(
    r"\b(km ?/?h|kph|kts?|kn|knots?|n\S?s$|mph|[cm]m s|ft s|\??[fk]$|deg ?f|fahrenheit|kelvin"
    r"|(?<!h )k?pa|bar|psi|atm$|in ?hg|mm ?hg|in$|inch(es)?|pol|cm|rad)\b"
)
_OTHER_SPEEDS = re.compile(r"\b(km ?h|kph|kts?|knots|mph)\b")
_LOCAL_TIME_TITLE = re.compile(r"\b(hor\S+ (local|de bras)|local time|brt\b)")
_LOCAL_TIME = re.compile(r"\b(local|brt|brst|bras\S?lia|(utc|gmt) 0?[1-9])")
_SAMPLE_ROWS = 48
_ROWS_TO_SETTLE_DATES = 20_000


def recognise(document: Document) -> bool:
    """Whether a header has INMET's columns."""
    return has_table(document, _is_header)


def read(document: Document) -> Iterator[Item]:
    """A report for each row, and the station if a preamble describes it."""
    preamble, options = Preamble(document), document.options
    for table in tables(document, _is_header):
        titles = [line for line in table.preamble if not preamble.note(line)]
        fields = _checked_fields(table)
        _check_captions(table, fields, titles)
        order = options.date_order or _date_order(table, fields["date"], preamble.first_day())
        station = "" if "station" in fields else preamble.station()
        if station:
            yield from preamble.describe(station)
        yield from _reports(table, fields, station, order, preamble, options.fetched_at)


def _is_header(names: list[str]) -> bool:
    fields = find_fields(names).keys()
    return "date" in fields and any(field.endswith(("_ms", "_c", "_hpa", "_mm")) for field in fields)


def _reports(
    table: TextTable,
    fields: dict[str, int],
    station: str,
    order: str | None,
    preamble: Preamble,
    fetched_at: datetime,
) -> Iterator[RawReport]:
    layout, source = table.layout, _source(table)
    date, hour, code = fields["date"], fields.get("hour"), fields.get("station")
    for line, cells in table.rows:
        try:
            if hour is None:
                time = parse_stamp(cells[date], order)
            else:
                time = parse_day(cells[date], order) + parse_clock(cells[hour])
            if code is not None:
                station = cells[code].strip().upper()
        except (ValueError, IndexError):
            if not preamble.note(line):  # the preamble of the next file, if several were joined
                yield unreadable(line, NO_TIME, source, fetched_at, station if code is None else "")
            continue
        if code is None or re.fullmatch(CODE, station):
            yield RawReport(station, time, line, source, "inmet", fetched_at, layout)
        else:
            yield unreadable(line, "the row has no station code", source, fetched_at)


def _source(table: TextTable) -> str:
    if any(name.startswith("data medi") for name in table.plain_names):
        return "inmet-bdmep"
    return "inmet-portal" if any(name.startswith("vento") for name in table.plain_names) else "inmet-table"


def _checked_fields(table: TextTable) -> dict[str, int]:
    """The columns, once it is sure that they hold hours in UTC and INMET's own units."""
    fields = find_fields(table.names)
    for position, (name, plain) in enumerate(zip(table.names, table.plain_names, strict=True)):
        field = field_of(name)
        if field is None:
            continue
        if re.search(r"\b(di\S?ri[ao]|mensal)\b", plain):
            raise WindstreamError("it has daily or monthly values: ask INMET for hourly ones (horários)")
        if fields[field] != position:
            raise WindstreamError(f"columns {table.names[fields[field]]!r} and {name!r} clash: remove one")
        if field in ("date", "hour") and _LOCAL_TIME.search(plain):
            raise WindstreamError(f"column {name!r} is in local time: use INMET's own file, which is in UTC")
        if field != "direction_deg" and _OTHER_UNITS.search(plain):
            raise WindstreamError(f"column {name!r} is not in INMET's units (m/s, °C, hPa, mm): convert it")
    if not fields.keys() & {"gust_ms", "speed_ms"}:
        raise WindstreamError("it has no wind speed or gust column: export it again with the wind")
    if "hour" not in fields and not _has_times_of_day(table, fields["date"]):
        raise WindstreamError("it has no hour column: ask INMET for hourly data (dados horários)")
    return fields


def _has_times_of_day(table: TextTable, column: int) -> bool:
    """Whether the column has real times of day. A spreadsheet gives every bare date the same time, 00:00."""
    dates = [cells[column] for _, cells in table.look_ahead(_SAMPLE_ROWS) if column < len(cells)]
    stamps = [stamp_or_none(date, "dmy") or stamp_or_none(date, "mdy") for date in dates]
    return len({stamp.time() for stamp in stamps if stamp}) > 1


def _check_captions(table: TextTable, fields: dict[str, int], titles: list[str]) -> None:
    """A title, or a row of units under the header, may say what the columns' names do not."""
    wind = [fields[field] for field in ("gust_ms", "speed_ms") if field in fields]
    units = [cells[column] for _, cells in table.look_ahead(2) for column in wind if column < len(cells)]
    for caption in titles + units:
        if _OTHER_SPEEDS.search(plain_name(caption[:200])):
            raise WindstreamError(f"{caption[:60]!r} says that the wind is not in m/s: convert it")
        if _LOCAL_TIME_TITLE.search(plain_name(caption[:200])):
            raise WindstreamError(f"{caption[:60]!r} says that times are local: INMET's own files are in UTC")


def _date_order(table: TextTable, column: int, first_day: int | None) -> str | None:
    if not any(
        needs_order(cells[column]) for _, cells in table.look_ahead(_SAMPLE_ROWS) if len(cells) > column
    ):
        return None
    dates = [cells[column] for _, cells in table.look_ahead(_ROWS_TO_SETTLE_DATES) if len(cells) > column]
    known: list[tuple[str, int | None]] = [(date, None) for date in dates]
    if first_day:
        known.append((dates[0], first_day))
    as_served = _source(table) == "inmet-table" and all(
        re.match(r"\d\d/\d\d/\d{4}$", d) for d in dates[:_SAMPLE_ROWS]
    )
    return settle_order(known, usual="dmy" if as_served else None)
