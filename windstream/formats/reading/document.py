"""A file's text, decoded in one place and read once, with its first lines kept for recognising it."""

import codecs
import io
import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from windstream.formats.options import ReadOptions
from windstream.model.aliases import AliasEdit
from windstream.model.decisions import Decision
from windstream.model.editions import Edition
from windstream.model.errors import WindstreamError
from windstream.model.reports import RawReport, storable
from windstream.model.stations import Station

Item = RawReport | Station
FileItem = Item | Decision | AliasEdit | Edition  # only a raw export yields the last three

HEAD_LINES = 200
MAX_LINE_CHARS = 64 << 20  # a JSON reply is one line; a station's year from INMET's API is 6 MB
_CHUNK_BYTES = 1 << 18
_NOT_SPACE = re.compile(r"\S")
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 are Latin-1, as INMET writes it. Every value we read is ASCII in either."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("latin-1"), error.end


codecs.register_error("windstream-western", _as_western)


class Document:
    """The lines of one file, sheet or reply."""

    def __init__(self, name: str, lines: Iterable[str], options: ReadOptions) -> None:
        self.name = name  # the file's own, which may tell its station or month
        self.options = options
        rest = iter(lines)
        self.head = list(islice(rest, HEAD_LINES))
        self.lines: Iterator[str] = chain(self.head, rest)

    @classmethod
    def of_bytes(cls, data: bytes, options: ReadOptions) -> "Document":
        """A reply that is already in memory."""
        return cls("", decode_lines(io.BytesIO(data), options.encoding), options)

    def is_json_with(self, key: str) -> bool:
        """Whether this looks like JSON that has `key` near its start."""
        return self.head[0].lstrip()[:1] in "[{" and any(f'"{key}"' in line for line in self.head)

    def json_value(self) -> Any:
        """The one JSON value of a reply. The message never quotes it, as a reply may echo a key."""
        try:
            return json.loads(self._whole_text(), strict=False)
        except (ValueError, RecursionError):
            raise WindstreamError("the reply is not JSON, or is cut off") from None

    def json_records(self) -> Iterator[Any]:
        """Each JSON value, or each of its members if it is an array. A spoilt JSON line comes as its text."""
        if len(self.head) > 1 and _values_or_text(self.head[0]) != self.head[:1]:
            values: Iterator[Any] = chain.from_iterable(map(_values_or_text, self.lines))
        else:
            values = _json_values(self._whole_text())
        for value in values:
            yield from value if isinstance(value, list) else [value]

    def _whole_text(self) -> str:
        text = io.StringIO()
        for line in self.lines:
            text.write(line + "\n")
            if text.tell() > MAX_LINE_CHARS:
                raise WindstreamError(f"the JSON is over {MAX_LINE_CHARS >> 20} MB: split it")
        return text.getvalue()


def _json_values(text: str) -> Iterator[Any]:
    """Replies saved end to end give several."""
    decoder, end = json.JSONDecoder(strict=False), 0
    while start := _NOT_SPACE.search(text, end):
        try:
            value, end = decoder.raw_decode(text, start.start())
        except (ValueError, RecursionError):
            raise WindstreamError("the JSON is cut off or damaged") from None
        yield value


def _values_or_text(line: str) -> list[Any]:
    try:
        return list(_json_values(line))
    except WindstreamError:
        return [line]


def decode_lines(file: io.BufferedIOBase, encoding: str | None) -> Iterator[str]:
    """The lines that hold anything, without their ends, whichever system wrote them."""
    return chain.from_iterable(_line_batches(file, encoding))


def _line_batches(file: io.BufferedIOBase, encoding: str | None) -> Iterator[Iterable[str]]:
    data = file.read(_CHUNK_BYTES)
    encoding = evident_encoding(data) or encoding or "utf-8"
    decoder = codecs.getincrementaldecoder(encoding)("windstream-western")
    unfinished = ""
    while data:
        text = storable(decoder.decode(data).replace("\ufeff", "")).replace("\r", "\n")
        *lines, unfinished = (unfinished + text).split("\n")
        if len(unfinished) > MAX_LINE_CHARS:
            raise WindstreamError(f"a line is over {MAX_LINE_CHARS >> 20} MB long")
        yield filter(str.strip, lines)
        data = file.read(_CHUNK_BYTES + len(unfinished))
    yield filter(str.strip, [unfinished + storable(decoder.decode(b"", final=True))])


def evident_encoding(start: bytes) -> str | None:
    """The encoding that a file's first bytes leave no doubt about, whatever `--encoding` says."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:400:2], start[1:400:2]
    if odd.count(0) > 0.8 * len(odd) and not even.count(0):
        return "utf-16-le"
    if even.count(0) > 0.8 * len(even) and not odd.count(0):
        return "utf-16-be"
    return None
