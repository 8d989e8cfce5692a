"""One-minute ASOS data as the Iowa Environmental Mesonet serves it."""

from collections.abc import Iterator

from windstream.formats.metar.report_table import date_order
from windstream.formats.metar.report_text import icao_code, icao_or_none
from windstream.formats.noaa.asos_pages import minute_station
from windstream.formats.reading.dates import NO_TIME, parse_stamp
from windstream.formats.reading.document import Document, Item
from windstream.formats.reading.places import locate, place_name
from windstream.formats.reading.table import TextTable, has_table, tables
from windstream.model.errors import WindstreamError
from windstream.model.reports import RawReport, unreadable
from windstream.model.stations import Station


def recognise(document: Document) -> bool:
    """Whether a header has the one-minute service's columns."""
    return has_table(document, _is_header)


def read(document: Document) -> Iterator[Item]:
    """A report for each row, and each station once."""
    fetched_at, described = document.options.fetched_at, dict[str, Station]()
    for table in tables(document, _is_header):
        time, station = table.position("valid utc", "valid etc utc"), table.require("station")
        if time is None:
            raise WindstreamError("its times are not marked as UTC: download it from IEM again in UTC")
        if not {"sknt", "gust sknt", "precip"} & set(table.plain_names):
            raise WindstreamError("it has no sknt, gust_sknt or precip column: ask IEM for them")
        order = date_order(table, time, time, document.options)
        for line, cells in table.rows:
            try:
                stamp, code = parse_stamp(cells[time], order), icao_or_none(icao_code(cells[station]))
            except (ValueError, IndexError):
                yield unreadable(line, NO_TIME, "asos", fetched_at)
                continue
            if code is None:
                yield unreadable(line, "the row has no station code", "asos", fetched_at)
                continue
            if code not in described:
                described[code] = _station(code, table, cells)
                yield described[code]
            yield RawReport(described[code].id, stamp, line, "asos", "asos-csv", fetched_at, table.layout)


def _is_header(names: list[str]) -> bool:
    is_minutely = {"station name", "gust sknt", "precip"} & set(names) and "metar" not in names
    return bool(is_minutely) and "station" in names and any(name.startswith("valid") for name in names)


def _station(code: str, table: TextTable, cells: list[str]) -> Station:
    row = dict(zip(table.plain_names, cells, strict=False))
    station = minute_station(code)._replace(name=place_name(row.get("station name")))
    return locate(station, row.get("lat"), row.get("lon"), None)
