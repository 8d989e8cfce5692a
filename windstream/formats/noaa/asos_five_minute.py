"""NCEI's five-minute ASOS files (DSI-6401): a whole report on each line, after its local standard time."""

import re
from collections.abc import Iterator
from datetime import timedelta

from windstream.decode.filing import file_text
from windstream.formats.metar.report_text import unquoted
from windstream.formats.reading.dates import parse_day
from windstream.formats.reading.document import Document, Item
from windstream.model.reports import unreadable

_SOURCE = "ncei-5min"
_START = re.compile(
    r"\d{5}(?P<station>[A-Z0-9]{4}) [A-Z0-9 ]{3}(?P<day>\d{8})\d{7}[\d/]{8} [\d:]{8} +5-MIN +"
)
_LATEST_UTC = timedelta(days=2)  # from the start of the local day


def recognise(document: Document) -> bool:
    """Whether one of the first lines starts as these do."""
    return any(_START.match(unquoted(line)) for line in document.head[:10])


def read(document: Document) -> Iterator[Item]:
    """Each report, under its own UTC stamp. The local date gives only the month."""
    fetched_at = document.options.fetched_at
    for line in map(unquoted, document.lines):
        starts = list(_START.finditer(line))  # a file whose last line has no end runs into the next file
        if not starts or starts[0].start():
            stray = line[: starts[0].start()] if starts else line
            yield unreadable(stray, "the line has no readable station and time", _SOURCE, fetched_at)
        for start, following in zip(starts, [*starts[1:], None], strict=False):
            text = line[start.end() : following.start() if following else None]
            try:
                near = parse_day(start["day"]) + _LATEST_UTC
            except ValueError:
                yield unreadable(start[0] + text, "the line has no readable date", _SOURCE, fetched_at)
            else:
                yield from file_text(text, _SOURCE, fetched_at, near=near, station=start["station"])
