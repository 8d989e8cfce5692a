"""Replies of INMET's API: hourly rows, and the list of stations."""

import json
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from windstream.formats.inmet.station_list import station_of_record
from windstream.formats.options import ReadOptions
from windstream.formats.reading.dates import NO_TIME, parse_clock, parse_day
from windstream.formats.reading.document import Document, Item
from windstream.model.errors import WindstreamError
from windstream.model.reports import RawReport, unreadable
from windstream.model.stations import Station


def recognise(document: Document) -> bool:
    """Whether this is a saved reply."""
    return document.is_json_with("CD_ESTACAO")


def read(document: Document) -> Iterator[Item]:
    """The rows and stations of a saved reply, whose import time says nothing about their age."""
    return _items(document.json_records(), "inmet-api-file", document.options.fetched_at)


def read_reply(data: bytes, fetched_at: datetime) -> list[Item]:
    """The rows and stations of a live reply."""
    reply = Document.of_bytes(data, ReadOptions(fetched_at)).json_value()
    rows = reply if isinstance(reply, list) else [reply]
    if rows and not any(isinstance(row, dict) and row.keys() & {"CD_ESTACAO", "dados"} for row in rows):
        raise WindstreamError("the reply has no INMET rows")
    return list(_items(rows, "inmet-api", fetched_at))


def _items(rows: Iterable[Any], source: str, fetched_at: datetime) -> Iterator[Item]:
    described: set[Station] = set()
    for row in rows:
        if isinstance(row, dict) and "dados" in row:  # the route for the nearest station wraps its row
            row = row["dados"]
        station = station_of_record(row) if isinstance(row, dict) else None
        if station is None:
            yield unreadable(_canonical(row), "the row has no station code", source, fetched_at)
            continue
        if station not in described:
            described.add(station)
            yield station
        if not row.keys() & {"DT_MEDICAO", "HR_MEDICAO", "VEN_RAJ"}:
            continue
        try:
            time = parse_day(str(row.get("DT_MEDICAO"))) + parse_clock(str(row.get("HR_MEDICAO")))
        except ValueError:
            yield unreadable(_canonical(row), NO_TIME, source, fetched_at, station.id)
        else:
            yield RawReport(station.id, time, _canonical(row), source, "inmet-json", fetched_at)


def _canonical(row: object) -> str:
    """Canonical JSON, whatever order and spacing a route uses, so that the same row is archived once."""
    return json.dumps(row, sort_keys=True, separators=(",", ":"))
