"""Wind speed units. Everything inside is in metres a second."""

import math
import re
from enum import IntEnum

from windstream.model.errors import WindstreamError

KNOT_MS = 1852 / 3600


class Unit(IntEnum):
    """The unit a report gave its wind in. The numbers are stored."""

    UNSTATED = 0
    KT = 1
    MPS = 2
    KMH = 3


MS_PER_UNIT = {Unit.KT: KNOT_MS, Unit.MPS: 1.0, Unit.KMH: 1 / 3.6}
MS_PER_NAMED_UNIT = {"m/s": 1.0, "km/h": 1 / 3.6, "kt": KNOT_MS, "mph": 0.44704}
_ALIASES = {"": "m/s", "ms": "m/s", "mps": "m/s", "kmh": "km/h", "kph": "km/h", "kts": "kt", "kn": "kt"}


def parse_speed(text: str) -> float:
    """Read a speed such as `25`, `90 km/h` or `48kt`, in m/s."""
    match = re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*+([a-z/]*)\s*", text.lower())
    factor = MS_PER_NAMED_UNIT.get(_ALIASES.get(match[2], match[2])) if match else None
    if match is None or factor is None or not math.isfinite(float(match[1])):
        raise WindstreamError(f"{text!r} is not a speed: write a number and m/s, km/h, kt or mph")
    return float(match[1]) * factor
