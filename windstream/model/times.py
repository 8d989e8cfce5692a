"""Times as users write and read them. Everything inside is timezone-aware UTC."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from windstream.model.errors import WindstreamError

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
MINUTE_S = 60
HOUR_S = 3600
DAY_S = 86400


def from_seconds(seconds: float) -> datetime:
    """The time that lies `seconds` after the Unix epoch."""
    return EPOCH + timedelta(seconds=float(seconds))


def format_time(time: datetime) -> str:
    """Format a time as all our JSON does: 2014-10-01T18:00:00Z."""
    return time.astimezone(UTC).replace(tzinfo=None).isoformat(timespec="seconds") + "Z"


def parse_time(text: str, *, end_of_day: bool = False) -> datetime:
    """Read an ISO 8601 date or time, in UTC unless it says otherwise.

    With `end_of_day`, a bare date means its last second, so that `--to 2019-05-31` includes that day.
    """
    text = re.sub(
        r"(T[\d:.]+) (\d\d:?\d\d)$", r"\1+\2", text.strip()
    )  # a URL turns an offset's + into a space
    try:
        time = datetime.fromisoformat(text)
        if end_of_day and re.fullmatch(r"\d{4}-?\d\d-?\d\d", text):
            time += timedelta(seconds=DAY_S - 1)
        return time.replace(tzinfo=UTC) if time.tzinfo is None else time.astimezone(UTC)
    except (ValueError, OverflowError):
        raise WindstreamError(f"{text!r} is not a time: write 2014-10-01 or 2014-10-01T18:00:00Z") from None


def parse_zone(text: str) -> tzinfo:
    """Read a time zone: UTC, an offset from it such as UTC-3 or +05:30, or a name such as America/Sao_Paulo."""
    words = text.strip().upper().replace("−", "-")
    if words in ("UTC", "GMT", "Z"):
        return UTC
    if offset := re.fullmatch(r"(?:UTC|GMT)? ?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?", words):
        size = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(-size if offset[1] == "-" else size)
    try:
        if "/" in text:  # an abbreviation is ambiguous: EST is American or Australian
            return ZoneInfo(text.strip())
    except (ZoneInfoNotFoundError, ValueError, OSError):
        pass
    raise WindstreamError(f"{text!r} is not a time zone: write UTC, UTC-3 or America/Sao_Paulo")
