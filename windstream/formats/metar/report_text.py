"""Just enough of how coded reports look to find them in a file. Reading them is `decode`'s job."""

import re

MAX_LINES_IN_A_REPORT = 40
REPORT_STAMP = re.compile(r"\b(\d\d)(\d\d)(\d\d)Z\b", re.IGNORECASE)
SHORT_HEADING = re.compile(r"(?!RMK|COR)([A-Z0-9]{3}) \d{6}Z AUTO .*IEM_DS3505")  # IEM's own text, with no K
REPORT_START = re.compile(
    r"(?:METAR|SPECI)\s+\w{3,4}\s|AAXX\s+\d{4}|(?!RMK|BECM)[A-Z][A-Z0-9]{3}\s+(?:COR\s+)?(?:\d{6}Z|NIL\b)"
    rf"|{SHORT_HEADING.pattern}",
    re.IGNORECASE,
)


def icao_or_none(value: object) -> str | None:
    """An aerodrome's code, if that is what a cell holds."""
    code = value.strip().upper() if isinstance(value, str) else ""
    return code if len(code) == 4 and code.isascii() and code.isalnum() and code[0].isalpha() else None


def icao_code(station: str) -> str:
    """IEM drops the K of stations in the contiguous United States."""
    station = station.strip().upper()
    return "K" + station if len(station) == 3 else station


def unquoted(line: str) -> str:
    """A line without the quotes and padding that it gains from a pass through a spreadsheet."""
    return line.strip(' \t"\u00a0\u200b\x1a').rstrip(',;" \t')
