"""What travels on the topic: a JSON object with a format version, and reports of one station."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, AwareDatetime, BaseModel, BeforeValidator, Field, ValidationError

from windstream.model.reports import RawReport, storable, unreadable
from windstream.model.stations import Station

VERSION = 1
SOURCE = "stream"  # of a message that is archived whole, because it could not be opened
# Later releases look for this stored text, so it must never change.
NEWER_FORMAT = "a message in a newer format: upgrade the processors, which will then read it"

_FULL_BYTES = 64_000  # a worker holds a few thousand messages at most, so this bounds its memory
_LARGEST_REPORT_BYTES = 500_000  # Kafka refuses a message of over 1 MB
_YEARS = range(1800, 2200)  # each year takes a chunk, and thousands would exhaust the server's locks


class Message(NamedTuple):
    key: bytes
    value: bytes


class Contents(NamedTuple):
    reports: list[RawReport]
    stations: list[Station]


def _in_utc(time: datetime) -> datetime:
    if time.year not in _YEARS:
        raise ValueError("out of range")
    return time.astimezone(UTC)


def _known_fields(description: object) -> object:
    return (
        {name: description.get(name) for name in Station._fields}
        if isinstance(description, dict)
        else description
    )


_Time = Annotated[AwareDatetime, AfterValidator(_in_utc)]
_Name = Annotated[str, Field(max_length=200, pattern=r"^[^\x00]*$")]


class _Report(BaseModel):
    time: _Time
    body: str
    source: _Name
    format: _Name
    fetched_at: _Time
    layout: str = ""


class _Body(BaseModel):
    """Unknown fields are ignored, so a later release may add some without a new version."""

    station: _Name
    description: Annotated[Station, BeforeValidator(_known_fields)] | None = None
    reports: list[_Report]


def pack(reports: Sequence[RawReport], stations: Sequence[Station]) -> tuple[list[Message], list[RawReport]]:
    """The messages that carry these, and the reports that are too large for any."""
    described = {station.id: station for station in stations}
    encoded: defaultdict[str, list[str]] = defaultdict(list, {station: [] for station in described})
    too_large = []
    for report in reports:
        if len(text := _encode(report)) > _LARGEST_REPORT_BYTES:
            too_large.append(report)
        else:
            encoded[report.station].append(text)
    messages = [
        _message(station, described.pop(station, None), chunk)
        for station, texts in encoded.items()
        for chunk in _chunks(texts)
    ]
    return messages, too_large


def unpack(value: bytes, now: datetime) -> Contents:
    """What a message holds. One that cannot be opened becomes an unreadable report, so that it is kept."""
    try:
        fields = json.loads(value.decode())
        version = fields.get("version") if isinstance(fields, dict) else None
        if version == VERSION:
            return _contents(_Body.model_validate(fields))
        is_newer = isinstance(version, int) and version > VERSION
        reason = NEWER_FORMAT if is_newer else "a message with no format version"
    except ValidationError as error:
        place = ".".join(part for part in error.errors()[0]["loc"] if isinstance(part, str))
        reason = f"a message with a missing or wrong {place}"
    except (ValueError, RecursionError):
        reason = "a message that is not JSON"
    return Contents([unreadable(value.decode(errors="backslashreplace"), reason, SOURCE, now)], [])


def _contents(body: _Body) -> Contents:
    reports = [
        RawReport(body.station, r.time, r.body, r.source, r.format, r.fetched_at, r.layout)
        for r in body.reports
    ]
    return Contents(reports, [body.description._replace(id=body.station)] if body.description else [])


def _encode(report: RawReport) -> str:
    return json.dumps(
        {
            "time": report.time.isoformat(),
            "body": storable(report.body),
            "source": report.source,
            "format": report.format,
            "fetched_at": report.fetched_at.isoformat(),
            "layout": storable(report.layout),
        }
    )


def _chunks(texts: list[str]) -> Iterator[list[str]]:
    chunk: list[str] = []
    size = 0
    for text in texts:
        if size >= _FULL_BYTES:
            yield chunk
            chunk, size = [], 0
        chunk.append(text)
        size += len(text)
    yield chunk


def _message(station: str, described: Station | None, reports: list[str]) -> Message:
    description = described and {
        name: storable(value) if isinstance(value, str) else value
        for name, value in described._asdict().items()
    }
    head = json.dumps({"version": VERSION, "station": station, "description": description})
    return Message(station.encode(), f'{head[:-1]}, "reports": [{", ".join(reports)}]}}'.encode())
