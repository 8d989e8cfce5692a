"""The one JSON encoding of the command line, the API, alerts and stored details."""

import json
import re
from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

from windstream.model.times import format_time

Json = dict[str, Any]
Row = Mapping[str, Any]  # any reply model, for code that only reads it

# Legal in JSON, but some readers break lines at them, terminals obey them, or UTF-8 cannot hold them.
_AWKWARD = re.compile(r"[\x80-\x9f\u2028\u2029\ud800-\udfff]")


def to_json(value: object) -> str:
    """JSON with times like 2014-10-01T18:00:00Z. NaN is refused: missing is None."""
    text = _ENCODER.encode(value)
    return text if text.isascii() else _AWKWARD.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def _encode(value: object) -> str:
    if isinstance(value, datetime):
        return format_time(value)
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"{type(value).__name__} has no JSON form")


_ENCODER = json.JSONEncoder(default=_encode, ensure_ascii=False, allow_nan=False)
