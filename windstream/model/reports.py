"""A report as the archive holds it: the unit that feeds and files deliver."""

from datetime import datetime
from typing import NamedTuple

from windstream.model.times import EPOCH

UNREADABLE = "unreadable"


class RawReport(NamedTuple):
    """One report, verbatim, filed under the station and time that it describes."""

    station: str
    time: datetime
    body: str
    source: str  # a key of model.sources.SOURCES
    format: str  # a key of decode.DECODERS
    fetched_at: datetime
    layout: str = ""  # what the decoder needs besides the body, such as a table's header; few distinct values


def unreadable(body: str, reason: str, source: str, fetched_at: datetime, station: str = "") -> RawReport:
    """File text that has no station or no time, so that even this is kept.

    It gets a fixed time, so that fetching it again adds nothing. `reason` names a kind of fault, and does not
    quote the text.
    """
    return RawReport(station, EPOCH, body, source, UNREADABLE, fetched_at, reason)


def storable(text: str) -> str:
    """Escape the two things that PostgreSQL text cannot hold: NUL, and bytes valid in no encoding."""
    if text.isascii() and "\0" not in text:
        return text
    return text.replace("\0", "\\x00").encode("utf-8", "backslashreplace").decode()
