"""GTS bulletins of METAR or SYNOP, and bare lists of reports. Neither gives a month or a year."""

import re
from collections.abc import Iterable, Iterator
from statistics import mode
from typing import NamedTuple

from windstream.decode.filing import file_text
from windstream.formats.metar.months import Calendar
from windstream.formats.metar.report_text import (
    MAX_LINES_IN_A_REPORT,
    REPORT_START,
    SHORT_HEADING,
    icao_code,
    unquoted,
)
from windstream.formats.reading.document import Document, Item
from windstream.model.reports import unreadable

_HEADING = re.compile(r"[A-Z]{4}\w{0,2} +[A-Z][A-Z0-9]{3} +(?P<day>\d\d)\d{4}(?: +(?P<amendment>[A-Z]{3}))?")
_ENVELOPE = re.compile(r"[\x01\x03]|#+\d*#*|^(?:ZCZC\b.*|NNNN$|TX_OPMET$)", re.IGNORECASE)
_SERIAL = re.compile(r"\d{3,5}|(?:MTR|SSM)\w{2,3}")  # a message's number, and the US product id
_SHARED_START = re.compile(r"(?P<type>METAR|SPECI)(?: +\d{6}Z?)?$|AAXX +\d{4}[\d/](?!\S)", re.IGNORECASE)
_METAR_DAY = re.compile(r"(?P<station>\w{3,4})\s+(?P<day>\d\d)\d{4}Z?\b", re.IGNORECASE)
_SYNOP_DAY = re.compile(r"AAXX +(?P<day>\d\d)\S+ +(?P<station>\S+)", re.IGNORECASE)


class _Report(NamedTuple):
    text: str
    heading: re.Match[str] | None


def recognise(document: Document) -> bool:
    """Whether one of the first lines starts a report."""
    return any(REPORT_START.match(unquoted(line)) for line in document.head)


def read(document: Document) -> Iterator[Item]:
    """Each report, whole, with the words that its bulletin gives once for all."""
    options = document.options
    days = [int(heading["day"]) for _, heading in _reports(document.head) if heading]
    calendar = Calendar(document, mode(days) if days else None)
    for text, heading in _reports(document.lines):
        near = None
        if heading:
            near = calendar.of_bulletin(int(heading["day"]))
        elif own := _SYNOP_DAY.match(text) or _METAR_DAY.search(text):
            near = calendar.of_report(int(own["day"]), own["station"])
        if near is None:
            yield unreadable(text, "the text has no day in the file's month", "text", options.fetched_at)
            continue
        if heading and (heading["amendment"] or "").startswith(("CC", "COR")):
            text = _as_correction(text)
        station = icao_code(short[1]) if (short := SHORT_HEADING.match(text)) else options.station
        yield from file_text(text, "text", options.fetched_at, near=near, station=station)


def _as_correction(text: str) -> str:
    """Mark a report as its bulletin is marked, so that it replaces the one that it corrects."""
    if re.search(r"\b(COR|CC[A-X])\b", text):
        return text
    return re.sub(r"^(AAXX +\S+ |METAR |SPECI |)", r"\1COR ", text)


def _reports(lines: Iterable[str]) -> Iterator[_Report]:
    splitter = _Splitter()
    for line in lines:
        first, *after_marks = _ENVELOPE.split(line.strip())
        yield from splitter.take(first)
        for piece in after_marks:
            yield from splitter.start_bulletin(None)
            yield from splitter.take(piece)
    yield from splitter.finish_report()


class _Splitter:
    """Gathers lines into reports. A report ends at `=`, or else where the next one starts."""

    def __init__(self) -> None:
        self._heading: re.Match[str] | None = None
        self._shared = ""  # what a bulletin says once for all its reports: METAR, SPECI or AAXX 17121
        self._parts: list[str] = []

    def take(self, line: str) -> Iterator[_Report]:
        line = unquoted(line.replace("\x1e", " "))
        if heading := _HEADING.fullmatch(line):
            yield from self.start_bulletin(heading)
            return
        if not self._parts and not self._shared.startswith("AAXX") and _SERIAL.fullmatch(line):
            return
        if shared := _SHARED_START.match(line):
            yield from self.finish_report()
            self._shared, line = (shared["type"] or shared[0]).upper(), line[shared.end() :]
        elif REPORT_START.match(line) or len(self._parts) >= MAX_LINES_IN_A_REPORT:
            yield from self.finish_report()
        for part in re.findall(r"[^=]*=+|[^=]+", line):
            self._parts.append(part.strip())
            if part.endswith("="):
                yield from self.finish_report()

    def start_bulletin(self, heading: re.Match[str] | None) -> Iterator[_Report]:
        yield from self.finish_report()
        self._heading, self._shared = heading, ""

    def finish_report(self) -> Iterator[_Report]:
        text, self._parts = " ".join(self._parts), []
        if text.strip("= ") in ("", "NIL"):  # a bulletin with nothing to report says NIL
            return
        if self._shared not in ("", "METAR") and not text.upper().startswith(("AAXX", "METAR", "SPECI")):
            text = f"{self._shared} {text}"
        yield _Report(text, self._heading)
