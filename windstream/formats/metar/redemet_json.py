"""Replies of DECEA's REDEMET API."""

import json
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from windstream.decode.filing import file_text
from windstream.formats.metar.report_text import icao_or_none
from windstream.formats.options import ReadOptions
from windstream.formats.reading.dates import stamp_or_none
from windstream.formats.reading.document import Document, Item
from windstream.model.errors import WindstreamError
from windstream.model.reports import RawReport, unreadable


def recognise(document: Document) -> bool:
    """Whether this is a saved reply, or its rows."""
    return document.is_json_with("mens") or document.is_json_with("current_page")


def read(document: Document) -> Iterator[Item]:
    """The reports of saved replies."""
    for reply in document.json_records():
        rows = _rows(reply) if isinstance(reply, dict) and "data" in reply else [reply]
        for row in rows:
            yield from _reports(row, "redemet-file", document.options.fetched_at)


def read_reply(data: bytes, fetched_at: datetime) -> list[Item]:
    """The reports on one page of a live reply."""
    reply = Document.of_bytes(data, ReadOptions(fetched_at)).json_value()
    return [report for row in _rows(reply) for report in _reports(row, "redemet", fetched_at)]


def _rows(reply: Any) -> list[Any]:
    while isinstance(reply, dict) and "data" in reply:
        reply = reply["data"] or []
    if not isinstance(reply, list):
        raise WindstreamError("the JSON has no REDEMET rows")
    return reply


def _reports(row: Any, source: str, fetched_at: datetime) -> list[RawReport]:
    if isinstance(row, dict) and isinstance(text := row.get("mens"), str) and text.strip():
        time = stamp_or_none(row.get("validade_inicial"))
        near = time or stamp_or_none(row.get("recebimento"))
        if near:
            station = icao_or_none(row.get("id_localidade"))
            return file_text(text, source, fetched_at, near=near, time=time, station=station)
    return [unreadable(json.dumps(row), "the row has no report, or no time", source, fetched_at)]
