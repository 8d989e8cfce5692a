"""NCEI's Global Historical Climatology Network hourly (GHCNh), the successor of ISD. Its times are UTC."""

from collections.abc import Iterator, Mapping
from datetime import UTC, datetime

from windstream.decode.stamps import fileable
from windstream.formats.noaa.hourly_rows import named_rows, speed_or_none
from windstream.formats.noaa.numbers import StationNumbers, station_of_number
from windstream.formats.noaa.remarks import reports_of_row
from windstream.formats.options import ReadOptions
from windstream.formats.reading.dates import NO_TIME, needs_order, stamp_or_none
from windstream.formats.reading.document import Document, Item
from windstream.formats.reading.table import has_table, tables
from windstream.model.reports import RawReport, unreadable

_TIME_PARTS = ("year", "month", "day", "hour", "minute")
_COLUMNS = (
    "station",
    "station id",
    "station name",
    "latitude",
    "longitude",
    "elevation",
    "date",
    *_TIME_PARTS,
)


def recognise(document: Document) -> bool:
    """Whether a header has GHCNh's columns."""
    return has_table(document, _is_header)


def read(document: Document) -> Iterator[Item]:
    """The raw reports of each row, or else the row itself. Then the stations."""
    options, numbers = document.options, StationNumbers()
    for table in tables(document, _is_header):
        for line, row in named_rows(table, (*_COLUMNS, "wind speed", "remarks", "rem")):
            time = _time(row, options)
            if time is None:
                yield unreadable(line, NO_TIME, "ghcnh", options.fetched_at)
                continue
            number = row["station"] or row["station id"]
            station = station_of_number(number) or options.station or ""
            whole = RawReport(station, time, line, "ghcnh-decoded", "ghcnh", options.fetched_at, table.layout)
            remarks = row["remarks"] or row["rem"]
            reports = reports_of_row(whole, remarks, speed_or_none(row["wind speed"]), "ghcnh")
            numbers.note(number, "", reports)
            numbers.describe(number, row["station name"], row["latitude"], row["longitude"], row["elevation"])
            yield from reports
    yield from numbers.stations()


def _is_header(names: list[str]) -> bool:
    is_ncei = "wind speed quality code" in names or {"station name", "station level pressure"} <= set(names)
    return is_ncei and "wind speed" in names and ("date" in names or "minute" in names)


def _time(row: Mapping[str, str], options: ReadOptions) -> datetime | None:
    """The parts come first, as a spreadsheet may have respelt the date."""
    if not all(row[part] for part in _TIME_PARTS):
        if options.date_order and needs_order(row["date"]):
            options.log.used.add("date_order")
        return stamp_or_none(row["date"], options.date_order)
    try:
        year, month, day, hour, minute = (int(row[part].removesuffix(".0")) for part in _TIME_PARTS)
        return fileable(datetime(year, month, day, hour, minute, tzinfo=UTC))
    except (ValueError, OverflowError):
        return None
