"""Split a message of JSON records, so that a broken record costs no other. The time taken is linear."""

import json
import re
from collections.abc import Iterator

_MAX_DEPTH = 6  # a report is flat, but an extra field may hold objects

_STRING = r'"(?:[^"\\]++|\\.)*+"'


def _object_pattern(depth: int) -> str:
    nested = f"|{_object_pattern(depth - 1)}" if depth > 1 else ""
    return rf'\{{(?:[^{{}}"\\]++|{_STRING}{nested})*+\}}'


# The JSON parser cannot look for the next record: each of its failures costs as much as all the text before.
_OBJECT = re.compile(_object_pattern(_MAX_DEPTH), re.DOTALL)
_RECORD_START = re.compile(r'\{\s*+"')
# An indented line, or one that starts like the inside of an object, continues the line before.
_NEW_RECORD = re.compile(r'\n(?=[^\s"}\]]|[ \t]*+\{)|(?<=\})(?=[ ,]*+\{)')
_ARRAY_EDGE = re.compile(r"\]?[\s,]*+\[?")
_BETWEEN_RECORDS = " \t\r\n,\x1e\ufeff"  # U+001E separates the records of RFC 7464


def has_records(text: str) -> bool:
    return text.startswith(("{", "[")) or _RECORD_START.search(text) is not None


def split_records(text: str) -> Iterator[str]:
    """Each record as it was sent, valid or not. They may be in an array, on lines, or end to end."""
    if text.startswith("[") and text.endswith("]"):
        text = text[1:-1]
    done = 0
    for start in _RECORD_START.finditer(text):
        candidate = _OBJECT.match(text, start.start()) if start.start() >= done else None
        if candidate and _is_report(candidate[0]):
            yield from _other_records(text[done : candidate.start()])
            yield candidate[0]
            done = candidate.end()
    yield from _other_records(text[done:])


def _is_report(text: str) -> bool:
    """Whether the text is valid, and has a time, unlike an object inside a broken record."""
    try:
        return '"time"' in text and "time" in json.loads(text)
    except (ValueError, RecursionError):
        return False


def _other_records(text: str) -> Iterator[str]:
    for piece in _NEW_RECORD.split(text):
        record = piece.strip(_BETWEEN_RECORDS)
        if record and not _ARRAY_EDGE.fullmatch(record):
            yield record
