"""A station's time zone, as users write it."""

import re
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

_NAME = re.compile(r"[A-Za-z][\w+/-]{0,63}", re.ASCII)
_FIXED = re.compile(r"(?:UTC)?([-+])(0?\d|1[0-4])(?::([0-5]\d))?", re.ASCII)


def find_time_zone(name: str) -> tzinfo | None:
    """The zone for an IANA name such as America/Sao_Paulo, or for a fixed offset such as UTC-3 or +05:30."""
    if fixed := _FIXED.fullmatch(name):
        offset = timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return timezone(-offset if fixed[1] == "-" else offset)
    try:
        return ZoneInfo(name) if _NAME.fullmatch(name) else None
    except (KeyError, ValueError, OSError):
        return None
