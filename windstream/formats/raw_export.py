"""The raw export, written and read. Its layout changes only with VERSION, and every release reads all older ones.

It is JSON lines in ASCII: a header, then stations, edits of aliases, reports, editions and decisions. Each origin
stands once, before the first report that names it. A seal closes each block of lines with the SHA-256 of all lines
so far. The archive cannot take a report back, so nothing in a block is given out before its seal has been checked.
"""

import json
import re
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from hashlib import sha256
from importlib.metadata import version
from itertools import chain
from typing import Annotated, Any

from pydantic import AfterValidator, AwareDatetime, BaseModel, ConfigDict, Field, ValidationError

from windstream.decode import DECODERS
from windstream.decode.stamps import EARLIEST, LATEST
from windstream.formats.reading.document import Document, FileItem
from windstream.model.aliases import AliasEdit
from windstream.model.decisions import Decision
from windstream.model.editions import CHECKSUM, Edition
from windstream.model.errors import WindstreamError
from windstream.model.reports import UNREADABLE, RawReport
from windstream.model.sources import SOURCES
from windstream.model.stations import Station
from windstream.model.times import EPOCH

VERSION = 1
SIGNATURE = "windstream_raw_export"

_FIRST_FIELDS = Station._fields[:9]
_BLOCK_LINES = 1000
_BLOCK_CHARS = 1 << 20
_SEAL = '{"sha256":'
_STATION_ID = r"[A-Z0-9][A-Z0-9_.-]{0,63}"
_UNEDITED = "a raw export cannot be edited, so use the original or export it again"
_TELLTALE = re.compile(rf'{SIGNATURE}|^\{{"(station|origin|report)":\{{"(id|station)":', re.IGNORECASE)
_encode = json.JSONEncoder(separators=(",", ":"), default=datetime.isoformat).encode


class SavedStation(Station):
    """A station as another archive knew it, with its operators' edits."""


def chunks(items: Iterable[FileItem], *, simulated: bool) -> Iterator[bytes]:
    """A whole export, a block at a time."""
    header = {SIGNATURE: VERSION, "simulated": simulated, "release": version("windstream")}
    so_far = sha256()
    block: list[str] = []
    chars = 0

    def sealed(is_last: bool) -> bytes:
        lines = "".join(block).encode()
        so_far.update(lines)
        block.clear()
        return lines + f"{_seal(so_far.hexdigest(), is_last)}\n".encode()

    for record in chain([header], _records(items)):
        block.append(_encode(record) + "\n")
        chars += len(block[-1])
        if len(block) == _BLOCK_LINES or chars >= _BLOCK_CHARS:
            yield sealed(is_last=False)
            chars = 0
    yield sealed(is_last=True)


def recognise(document: Document) -> bool:
    """Whether it starts like an export. It need not be intact, so that an edited one is told so."""
    return any(_TELLTALE.search(line[:100]) for line in document.head[:10])


def read(document: Document) -> Iterator[FileItem]:
    """The stations, reports and decisions of an export, or of several joined end to end."""
    lines = enumerate((line.strip() for line in document.lines), 1)
    for number, header in lines:
        simulated = _is_simulated(number, header)
        origins: dict[int, _Origin] = {}
        for block in _verified_blocks(chain([(number, header)], lines)):
            if simulated != document.options.simulated:
                raise WindstreamError(
                    "it holds the demo's simulated data, which never goes into a real archive"
                    if simulated
                    else "it holds real observations, which never go into a simulated archive"
                )
            items = [_item(at, line, origins) for at, line in block if at != number]
            yield from filter(None, items)


def _records(items: Iterable[FileItem]) -> Iterator[dict[str, Any]]:
    origins: dict[tuple[str, str, str], int] = {}
    for item in items:
        if isinstance(item, Station):
            # A later field is written only where it is set, so most exports still open in the first release.
            yield {
                "station": {k: v for k, v in item._asdict().items() if k in _FIRST_FIELDS or v is not None}
            }
        elif isinstance(item, AliasEdit):
            yield {"alias_edit": item._asdict()}
        elif isinstance(item, Edition):
            yield {"edition": item._asdict() | {"checksums": item.checksums.hex()}}
        elif isinstance(item, Decision):
            yield {"decision": vars(item)}
        else:
            station, time, body, source, format, fetched_at, layout = item
            origin = origins.get((source, format, layout))
            if origin is None:
                origin = origins[source, format, layout] = len(origins)
                yield {"origin": {"id": origin, "source": source, "format": format, "layout": layout}}
            report = {"station": station, "time": time, "fetched_at": fetched_at, "origin": origin}
            yield {"report": report | {"body": body}}


def _seal(digest: str, is_last: bool) -> str:
    return _encode({"sha256": digest, "last": is_last})


def _is_simulated(number: int, header: str) -> bool:
    given = re.match(rf'\{{"{SIGNATURE}":(\d{{1,9}})(?:,"simulated":(true|false))?', header)
    if given and int(given[1]) > VERSION:
        raise WindstreamError(f"it is a raw export in a newer format, {given[1]}: upgrade windstream")
    if not given or int(given[1]) != VERSION or not given[2]:
        raise WindstreamError(f"line {number} is not as it was written: {_UNEDITED}")
    return given[2] == "true"


def _verified_blocks(lines: Iterator[tuple[int, str]]) -> Iterator[list[tuple[int, str]]]:
    """The blocks up to the last seal, each yielded only after its own checksum is verified."""
    so_far = sha256()
    block: list[tuple[int, str]] = []
    chars = 0
    for number, line in lines:
        if not line.startswith(_SEAL) and len(block) < _BLOCK_LINES and chars < _BLOCK_CHARS:
            block.append((number, line))
            chars += len(line) + 1
            so_far.update(f"{line}\n".encode())
            continue
        is_last = line == _seal(so_far.hexdigest(), is_last=True)
        if not is_last and line != _seal(so_far.hexdigest(), is_last=False):
            raise WindstreamError(f"lines {number - len(block)} to {number} have changed: {_UNEDITED}")
        yield block
        if is_last:
            return
        block, chars = [], 0
    raise WindstreamError("the raw export is cut off: copy or export it again")


def _in_range(time: datetime) -> datetime:
    if not EARLIEST <= time < LATEST:
        raise ValueError("out of range")
    return time.astimezone(UTC)


def _known(names: Iterable[str]) -> AfterValidator:
    def check(name: str) -> str:
        if name not in names:
            raise ValueError("unknown")
        return name

    return AfterValidator(check)


_Time = Annotated[AwareDatetime, AfterValidator(_in_range)]


class _Strict(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid", allow_inf_nan=False)


class _Origin(_Strict):
    id: int
    source: Annotated[str, _known(SOURCES)]
    format: Annotated[str, _known(DECODERS)]
    layout: str


class _Report(_Strict):
    station: Annotated[str, Field(pattern=f"^({_STATION_ID})?$")]
    time: _Time
    fetched_at: _Time
    origin: int
    body: str


class _Edition(_Strict):
    station: str
    ends_at: _Time
    checksums: Annotated[str, Field(pattern=f"^([0-9a-f]{{{2 * CHECKSUM.size}}})+$")]


class _Line(_Strict):
    station: Station | None = None
    origin: _Origin | None = None
    report: _Report | None = None
    decision: Decision | None = None
    alias_edit: AliasEdit | None = None
    edition: _Edition | None = None


def _item(number: int, text: str, origins: dict[int, _Origin]) -> FileItem | None:
    """A seal shows only that nothing changed by accident: anyone can make one, so every field is checked."""
    try:
        return _checked(_Line.model_validate_json(text), origins)
    except ValidationError as error:
        place = error.errors()[0]["loc"][:2]
        field = ".".join(str(part) for part in place if re.fullmatch(r"\w{1,20}", str(part), re.ASCII))
        advice = ": if a newer windstream wrote it, upgrade" if field.startswith("origin") else ""
        raise WindstreamError(f"line {number} has no valid {field or 'record'}{advice}") from None
    except WindstreamError as error:
        raise WindstreamError(f"line {number}: {error}") from None


def _checked(line: _Line, origins: dict[int, _Origin]) -> FileItem | None:
    if len(line.model_fields_set) != 1:
        raise WindstreamError("a line must hold one record")
    if report := line.report:
        origin = origins.get(report.origin)
        if origin is None:
            raise WindstreamError("the report's origin is not in the export")
        if origin.format != UNREADABLE:
            _require_filing(report.station, report.time)
        elif report.time != EPOCH:
            raise WindstreamError("text archived as unreadable has no time")
        return RawReport(
            report.station,
            report.time,
            report.body,
            origin.source,
            origin.format,
            report.fetched_at,
            origin.layout,
        )
    if decision := line.decision:
        _require_filing(decision.station, decision.time)
        _require_filing(decision.station, decision.decided_at.replace(microsecond=0))
        return decision
    if edit := line.alias_edit:
        for id_ in (edit.alias, edit.station or edit.alias):
            _require_filing(id_, edit.decided_at.replace(microsecond=0))
        return edit
    if edition := line.edition:
        _require_filing(edition.station, edition.ends_at)
        return Edition(edition.station, edition.ends_at, bytes.fromhex(edition.checksums))
    if line.station:
        for id_ in (line.station.id, *(line.station.aliases or ())):
            _require_filing(id_, EPOCH)
        return SavedStation(*line.station)
    if line.origin:
        origins[line.origin.id] = line.origin
    return None


def _require_filing(station: str, time: datetime) -> None:
    if not re.fullmatch(_STATION_ID, station):
        raise WindstreamError("the station's id is not valid")
    if time.tzinfo is None or time.microsecond or not EARLIEST <= time < LATEST:
        raise WindstreamError("the time is not valid")
