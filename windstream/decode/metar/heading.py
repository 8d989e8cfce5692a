"""The start of a METAR: its type, station and time stamp."""

import re
from typing import NamedTuple

# Words that may stand around the station and time: types, corrections, delayed reports.
MODIFIER = r"(?:METAR|SPECI|TAF|AMD|COR|CC[A-X]|AUTO|RTD|RR[A-X])\b"
ICAO = r"(?!AUTO|CALM|AAXX)[A-Z][A-Z0-9]{3}"

_LEADING = rf"(?:{MODIFIER} ?)*"
_STATION_AND_STAMP = rf"(?P<station>{ICAO}) ?{_LEADING}(?P<stamp>[\dO]{{6}})"
# In order of trust. The second skips what bulletins and mailers put before a report.
_HEADINGS = (
    re.compile(rf"{_LEADING}{_STATION_AND_STAMP}(?: ?Z|\b)"),
    re.compile(rf".*?\b{_STATION_AND_STAMP}Z"),
    re.compile(rf"{_LEADING}(?P<stamp>\d{{6}})Z"),
    re.compile(r"[A-Z0-9]{3} (?P<stamp>\d{6})Z(?= AUTO)"),  # IEM's own text drops the K of a US station
    re.compile(rf"{_LEADING}(?P<station>{ICAO})(?= (?:\d|VRB|NIL|RMK|{MODIFIER}))"),
    re.compile(rf"(?:{MODIFIER} ?)+"),
)


class Heading(NamedTuple):
    station: str | None
    stamp: str | None  # DDHHMM
    end: int


def find_heading(text: str) -> Heading:
    """As much of a heading as tidy text has."""
    for pattern in _HEADINGS:
        if match := pattern.match(text):
            parts = match.groupdict()
            stamp = parts.get("stamp")
            return Heading(parts.get("station"), stamp and stamp.replace("O", "0"), match.end())
    return Heading(None, None, 0)
