"""NCEI's one-minute ASOS files: page 1 (DSI-6405) has the wind, and page 2 (DSI-6406) the rain."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta

from windstream.formats.reading.dates import parse_clock, parse_day
from windstream.formats.reading.document import Document, Item
from windstream.model.reports import RawReport, unreadable
from windstream.model.stations import Station

_START = re.compile(r'"?\d{5}([A-Z0-9]{4}) [A-Z0-9]{3}(\d{8})(\d{4})(\d{4})')
_DAY, _HOUR = timedelta(days=1), timedelta(hours=1)


def recognise(document: Document) -> bool:
    """Whether one of the first lines starts with a station and the two times."""
    return any(_START.match(line.lstrip()) for line in document.head[:10])


def read(document: Document) -> Iterator[Item]:
    """A report for each line, and each station once."""
    fetched_at, described = document.options.fetched_at, set()
    for line in document.lines:
        for record in _records(line):
            start = _START.match(record)
            time = _utc(*start.groups()[1:]) if start else None
            if start is None or time is None:
                yield unreadable(record, "the line has no readable station and time", "asos", fetched_at)
                continue
            station = minute_station(start[1])
            if station.id not in described:
                described.add(station.id)
                yield station
            yield RawReport(station.id, time, record, "asos", "asos-page", fetched_at)


def minute_station(icao: str) -> Station:
    """The one-minute series is a station of its own: its gusts are not those of the aerodrome's METAR."""
    return Station(f"{icao}-1MIN", "asos")


def _records(line: str) -> list[str]:
    """A file whose last line has no end runs into the next file when the two are joined."""
    line = line.lstrip()
    starts = [0, *(match.start() for match in _START.finditer(line, 30))]
    return [line[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]


def _utc(local_day: str, local_clock: str, utc_clock: str) -> datetime | None:
    """The date is local standard time's. Only the time of day is also given in UTC."""
    try:
        local = parse_clock(local_clock)
        behind = (parse_clock(utc_clock) - local) % _DAY
        if behind % _HOUR:
            return None
        return parse_day(local_day) + local + (behind - _DAY if behind > _DAY / 2 else behind)
    except ValueError:
        return None
