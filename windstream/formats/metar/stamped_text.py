"""Coded reports, each after its full date: Ogimet's lists, REDEMET's old replies, NOAA's cycle files."""

import re
from collections.abc import Iterator
from datetime import datetime

from windstream.decode.filing import file_text
from windstream.formats.metar.report_text import MAX_LINES_IN_A_REPORT, REPORT_STAMP, REPORT_START, unquoted
from windstream.formats.reading.dates import needs_order, settle_order, stamp_or_none
from windstream.formats.reading.document import Document, Item
from windstream.model.reports import unreadable

_STAMP = re.compile(
    r"""(?:(?P<minute>(?:19|20)\d{10})(?:00)?
          |(?P<hour>(?:19|20)\d{8})(?=\ -\ |[\s,;]+[A-Z]{4})
          |\w{4,5},(?P<cells>\d{4}(?:,\d\d){4})
          |(?P<spelled>(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})[T\ ,;\t]+\d\d?:\d\d(?::\d\d)?)
           (?:Z|\ UTC)?
        )(?:[-\s,;:>"]+|$)""",
    re.VERBOSE,
)
_INVISIBLE = " \t\u00a0\u200b"


def recognise(document: Document) -> bool:
    """Whether one of the first lines is a date with a report after it or under it."""
    lines = [unquoted(line) for line in document.head]
    for line, following in zip(lines, [*lines[1:], ""], strict=True):
        if stamp := _STAMP.match(line):
            text = line[stamp.end() :].lstrip(_INVISIBLE) or following
            if REPORT_START.match(text) or text.startswith("Mensagem"):
                return True
    return False


def read(document: Document, source: str = "text") -> Iterator[Item]:
    """Each report, with its wrapped lines put back together."""
    options = document.options
    order = _date_order(document)
    near: datetime | None = None
    for record in _records(document):
        stamp = _STAMP.match(record)
        text = record[stamp.end() :].strip() if stamp else record
        time = stamp_or_none(_spelled(stamp), order) if stamp else None
        near = time if stamp else near
        if text.startswith("Mensagem"):
            yield unreadable(record, "REDEMET has no report for this hour", source, options.fetched_at)
        elif near is None or not text or not (stamp or REPORT_START.match(text)):
            yield unreadable(
                record, "text with no date, or a date with no report", source, options.fetched_at
            )
        else:
            exact = time if stamp and not stamp["hour"] else None
            yield from file_text(
                text, source, options.fetched_at, near=near, time=exact, station=options.station
            )


def _date_order(document: Document) -> str | None:
    dates = []
    for line in map(unquoted, document.head):
        if (stamp := _STAMP.match(line)) and needs_order(date := _spelled(stamp)):
            own = REPORT_STAMP.search(line)
            dates.append((date, int(own[1]) if own else None))
    if dates:
        document.options.log.used.add("date_order")
    return document.options.date_order or (settle_order(dates) if dates else None)


def _records(document: Document) -> Iterator[str]:
    record: list[str] = []
    awaits_text = False
    for raw in document.lines:
        line = unquoted(raw)
        if line.startswith("#") or not line:
            continue
        stamp = _STAMP.match(line)
        if record and (stamp or not (awaits_text or _continues(record, line))):
            yield " ".join(record)
            record = []
        record.append(line)
        awaits_text = stamp is not None and stamp.end() == len(line)
    if record:
        yield " ".join(record)


def _continues(record: list[str], line: str) -> bool:
    ended = record[-1].endswith("=") or len(record) >= MAX_LINES_IN_A_REPORT
    return not ended and line == line.upper() and not REPORT_START.match(line)


def _spelled(stamp: re.Match[str]) -> str:
    if stamp["spelled"]:
        return re.sub(r"[T ,;\t]+", " ", stamp["spelled"])
    digits = stamp["minute"] or stamp["hour"] or stamp["cells"].replace(",", "")
    return f"{digits[:4]}-{digits[4:6]}-{digits[6:8]} {digits[8:10]}:{digits[10:] or '00'}"
