"""The table of text layouts. Each is a module with `recognise(document)` and `read(document)`."""

from collections.abc import Iterator
from typing import Protocol

from windstream.formats import raw_export, table_export
from windstream.formats.inmet import api_json, day_rows, hourly_csv, station_list
from windstream.formats.metar import (
    awc_cache,
    awc_json,
    bulletins,
    iem_csv,
    redemet_csv,
    redemet_json,
    report_column,
    stamped_text,
)
from windstream.formats.noaa import asos_csv, asos_five_minute, asos_pages, ghcnh, isd, lcd
from windstream.formats.reading.document import Document, FileItem
from windstream.formats.tables import json_lines
from windstream.formats.tables import reader as any_table
from windstream.formats.wmo import wis2_log
from windstream.model.errors import WindstreamError


class Layout(Protocol):
    def recognise(self, document: Document) -> bool: ...

    def read(self, document: Document) -> Iterator[FileItem]: ...


# The first to recognise a file reads it, so the more particular come first.
LAYOUTS: tuple[Layout, ...] = (
    raw_export,
    table_export,
    awc_json,
    redemet_json,
    api_json,
    wis2_log,
    isd,
    ghcnh,
    lcd,
    asos_five_minute,
    asos_pages,
    asos_csv,
    iem_csv,
    awc_cache,
    redemet_csv,
    report_column,
    day_rows,
    hourly_csv,
    station_list,
    stamped_text,
    bulletins,
    json_lines,
    any_table,
)


def read_document(document: Document) -> Iterator[FileItem]:
    """Read a text in whichever layout it has."""
    if not document.head:
        raise WindstreamError("it is empty")
    for layout in LAYOUTS:
        if layout.recognise(document):
            return layout.read(document)
    raise WindstreamError(
        "not a known layout of reports, nor a table of times and winds (if its encoding is unusual, give --encoding)"
    )
