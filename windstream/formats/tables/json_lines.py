"""Flat JSON objects, one to a line or in an array: our own reports, or else the rows of a table."""

import json
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from windstream.decode.filing import file_own
from windstream.formats.options import ReadOptions
from windstream.formats.reading.dates import has_clock, states_zone
from windstream.formats.reading.document import HEAD_LINES, Document, Item
from windstream.formats.reading.table import TextTable
from windstream.formats.tables import names
from windstream.formats.tables.clock import Clock
from windstream.formats.tables.findings import Findings
from windstream.formats.tables.presets import Preset
from windstream.formats.tables.reader import read_table
from windstream.formats.tables.time_columns import TimeColumns
from windstream.model.errors import UnreadableReportError, WindstreamError
from windstream.model.reports import unreadable
from windstream.model.times import parse_zone

SOURCE = "own-file"

_KEYS_OF_OUR_OUTPUT = {"flags", "thunder", "candidates", "remarks"}


def recognise(document: Document) -> bool:
    """Whether it is JSON that has a key named like a wind speed."""
    quoted = (text for line in document.head for text in line[:10_000].split('"')[1::2] if len(text) < 80)
    return document.head[0].lstrip()[:1] in ("[", "{") and any(map(names.is_wind, quoted))


def read(document: Document) -> Iterator[Item]:
    """A report for each object."""
    options = document.options
    texts = _record_texts(document)
    first = list(islice(texts, HEAD_LINES))
    keys = list(dict.fromkeys(key for text in first for key in _object(text)))
    if not keys:
        raise WindstreamError("the JSON is cut off, or is no list of objects")
    # In what `observations --json` prints, `unit` is that of the original report, and speeds are in m/s.
    if "time" in keys and {"speed_ms", "gust_ms"} & set(keys) and not _KEYS_OF_OUR_OUTPUT & set(keys):
        yield from _own_reports(first, texts, keys, options)
    else:
        table = TextTable("{" + json.dumps(keys), [], chain(first, texts), lambda _: False)
        yield from read_table(table, [], Preset(), options)


def _own_reports(
    first: list[str], rest: Iterator[str], keys: list[str], options: ReadOptions
) -> Iterator[Item]:
    findings = Findings(keys, options)
    stamps = [stamp for text in first if (stamp := _local_stamp(text))]
    if not options.station and "station" not in keys:
        findings.ask("it names no station", "--station ID")
    if stamps and not options.timezone:
        findings.ask(f"a time such as {stamps[0][:30]!r} states no time zone", "--timezone ZONE")
    if not findings.is_settled:
        raise findings.refusal()
    zone = parse_zone(options.timezone) if options.timezone else None
    clock = Clock(TimeColumns({"date": 0}, "time"), None, zone, is_rising=stamps[:1] <= stamps[-1:])
    for text in chain(first, rest):
        for report in file_own(text, SOURCE, options.fetched_at, options.station):
            stamp = _local_stamp(report.body) if report.format == "own" else None
            if stamp:
                options.log.used.add("timezone")
            try:
                yield report._replace(time=clock.time_of([stamp])) if stamp else report
            except UnreadableReportError as error:
                yield unreadable(report.body, str(error), SOURCE, options.fetched_at, report.station)


def _local_stamp(text: str) -> str | None:
    """A report's time, if it has no offset."""
    stamp = _object(text).get("time")
    return stamp if isinstance(stamp, str) and has_clock(stamp) and not states_zone(stamp) else None


def _record_texts(document: Document) -> Iterator[str]:
    """JSON lines verbatim. The members of an array are written out again, with their keys in order."""
    if any(_object(line) for line in document.head[:2]) and not document.head[0].lstrip().startswith("["):
        return (line.strip() for line in document.lines)
    return (json.dumps(record) for record in document.json_records())


def _object(text: str) -> dict[str, Any]:
    try:
        record = json.loads(text)
    except (ValueError, RecursionError):
        return {}
    return record if isinstance(record, dict) else {}
