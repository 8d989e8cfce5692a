"""What the columns of INMET's tables mean, however their names were spelled or mangled."""

import re
from collections.abc import Sequence

from windstream.decode.cells import plain_name

# Patterns for names as `plain_name` leaves them: the portal's and BDMEP's, the web table's, then the API's.
# An accented letter may have become anything, or nothing.
_NAMES = {
    "date": r"(data|date)( medi\S*| yyyy mm dd)?( utc)?$|dt medicao$|data ?hora\b",
    "hour": r"(hora|hour|time)\b|hr medicao$",
    "station": r"cd estacao$|c\S?digo( wmo| esta\S*)?$|station$",
    "direction_deg": r"vento dire|dir vento|ven dir\b",
    "speed_ms": r"vento velocidade|vel vento|ven vel\b",
    "gust_ms": r"vento rajada|raj vento|ven raj\b",
    "temperature_c": r"temperatura do ar|temp? ins\b",
    "temperature_max_c": r"temperatura m\S?x(?!.*orvalho)|temp? m\S?x\b",
    "temperature_min_c": r"temperatura m\S?n(?!.*orvalho)|temp? m\S?n\b",
    "pressure_hpa": r"press\S?o atmosf\S+ (ao n(?!\S+ do mar)|hpa$)|(press\S?o|pre) ins\b",
    "pressure_max_hpa": r"(press\S?o( atmosf\S+)?|pre) m\S?x",
    "pressure_min_hpa": r"(press\S?o( atmosf\S+)?|pre) m\S?n",
    "rain_mm": r"precipita|chuva\b",
}
_PATTERNS = {field: re.compile(pattern) for field, pattern in _NAMES.items()}


def field_of(name: str) -> str | None:
    """The field that a column holds: one of Observation's, or `date`, `hour` or `station`."""
    plain = plain_name(name)
    return next((field for field, pattern in _PATTERNS.items() if pattern.match(plain)), None)


def find_fields(names: Sequence[str]) -> dict[str, int]:
    """The position of each field among a table's columns."""
    found = [(field_of(name), position) for position, name in enumerate(names)]
    return {field: position for field, position in reversed(found) if field}
