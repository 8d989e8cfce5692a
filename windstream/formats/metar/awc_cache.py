"""The aviationweather.gov cache file: the latest report of every station in the world."""

import zlib
from collections.abc import Iterator
from datetime import datetime

from windstream.formats.metar.report_table import read_reports
from windstream.formats.metar.report_text import icao_or_none
from windstream.formats.options import ReadOptions
from windstream.formats.reading.document import Document, Item
from windstream.formats.reading.places import locate
from windstream.formats.reading.table import Row, TextTable, has_table, tables
from windstream.model.errors import WindstreamError
from windstream.model.stations import Station

MAX_REPLY_BYTES = 64 << 20  # unpacked; a real one has about 1 MB


def recognise(document: Document) -> bool:
    """Whether a header has the cache file's columns."""
    return has_table(document, _is_header)


def read(document: Document, source: str = "awc-file") -> Iterator[Item]:
    """The report in each row, then the stations."""
    for table in tables(document, _is_header):
        time, text = table.require("observation time"), table.require("raw text")
        stations: dict[str, Station] = {}
        table.rows = _noting_stations(table, table.rows, stations)
        station = table.position("station id")
        yield from read_reports(table, source, document.options, time=time, text=text, station=station)
        yield from stations.values()


def read_reply(data: bytes, fetched_at: datetime) -> list[Item]:
    """The reports and stations of a live reply, gzipped or not."""
    document = Document.of_bytes(_unpacked(data), ReadOptions(fetched_at))
    if not recognise(document):
        raise WindstreamError("the reply is not the METAR cache file")
    return list(read(document, "awc-cache"))


def _is_header(names: list[str]) -> bool:
    return "raw text" in names and "observation time" in names


def _noting_stations(table: TextTable, rows: Iterator[Row], stations: dict[str, Station]) -> Iterator[Row]:
    columns = [table.position(name) for name in ("station id", "latitude", "longitude", "elevation m")]
    for line, cells in rows:
        if len(cells) >= len(table.names):
            name, *position = (None if column is None else cells[column] for column in columns)
            if (code := icao_or_none(name)) and code not in stations:
                stations[code] = locate(Station(code, "aerodrome"), *position)
        yield line, cells


def _unpacked(data: bytes) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    unpacker = zlib.decompressobj(wbits=31)
    try:
        text = unpacker.decompress(data, MAX_REPLY_BYTES)
    except zlib.error:
        raise WindstreamError("the reply's gzip data is damaged") from None
    if len(text) == MAX_REPLY_BYTES:
        raise WindstreamError(f"the reply unpacks to over {MAX_REPLY_BYTES >> 20} MB")
    if not unpacker.eof:
        raise WindstreamError("the reply's gzip data is cut off")
    return text
