"""Replies of the aviationweather.gov METAR API."""

import json
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from windstream.decode.filing import file_text
from windstream.formats.metar.report_text import icao_or_none
from windstream.formats.options import ReadOptions
from windstream.formats.reading.dates import NO_TIME, stamp_or_none
from windstream.formats.reading.document import Document, Item
from windstream.formats.reading.places import locate, place_name
from windstream.model.errors import WindstreamError
from windstream.model.reports import unreadable
from windstream.model.stations import Station
from windstream.model.times import from_seconds

_SECONDS_IN_OUR_ERA = 4_000_000_000


def recognise(document: Document) -> bool:
    """Whether this is a saved reply."""
    return document.is_json_with("rawOb")


def read(document: Document) -> Iterator[Item]:
    """The reports and stations of saved replies."""
    return _items(document.json_records(), "awc-file", document.options.fetched_at)


def read_reply(data: bytes, fetched_at: datetime) -> list[Item]:
    """The reports and stations of a live reply."""
    reply = Document.of_bytes(data, ReadOptions(fetched_at)).json_value()
    if not isinstance(reply, list):
        raise WindstreamError("the reply is not a list of reports")
    return list(_items(reply, "awc", fetched_at))


def _items(rows: Iterable[Any], source: str, fetched_at: datetime) -> Iterator[Item]:
    described: set[str] = set()
    for row in rows:
        if not isinstance(row, dict) or not isinstance(text := row.get("rawOb"), str) or not text.strip():
            yield unreadable(json.dumps(row), "the row has no report", source, fetched_at)
            continue
        time = _time(row.get("obsTime"))
        near = time or stamp_or_none(row.get("receiptTime")) or stamp_or_none(row.get("reportTime"))
        if near is None and source != "awc":  # only a live reply is known to be recent
            yield unreadable(json.dumps(row), NO_TIME, source, fetched_at)
            continue
        code = icao_or_none(row.get("icaoId"))
        if code and code not in described:
            described.add(code)
            yield _station(code, row)
        yield from file_text(text, source, fetched_at, near=near, time=time, station=code)


def _time(seconds: object) -> datetime | None:
    if isinstance(seconds, str) and seconds.isdecimal() and len(seconds) <= 10:
        seconds = int(seconds)
    if isinstance(seconds, int | float) and 1 < seconds < _SECONDS_IN_OUR_ERA:
        return from_seconds(seconds)
    return None


def _station(code: str, row: dict[str, Any]) -> Station:
    name, state, country = place_name(row.get("name")) or "", "", ""
    if name.count(",") >= 2:  # "Los Angeles Intl, CA, US"
        name, state, country = (part.strip() for part in name.rsplit(",", 2))
    station = Station(code, "aerodrome", name or None, country or None, state or None)
    return locate(station, row.get("lat"), row.get("lon"), row.get("elev"))
