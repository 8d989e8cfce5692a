"""The units that tables give their values in, and how they are spelled. The units' names are stored."""

import re
from collections.abc import Callable

from windstream.decode.cells import plain_name

TENS_OF_DEGREES = "tens of degrees"

# Patterns for text as `plain_name` leaves it, in which "m/s" is "m s", and "°C" is "?c".
_SECOND = r"(s|secs?|seg|seconds?|segundos?)"
_HOUR = r"(h|hr|hour|hora)"
_SPELLINGS = {
    "speed": {
        "m/s": rf"\b((m|met(er|re|ro)s?) (per |por )?{_SECOND}|ms\d?|mps)\b|(speed|gust)(ms|mps)\b",
        "km/h": rf"(km|kil\S?met(er|re|ro)s?) ?(per |por |p)?{_HOUR}\b|kph\b",
        "kt": r"\b(kts?|kn|n[o?]s|nudos?|sknt)\b|knots?\b|(speed|gust)kts?\b",
        "mph": rf"mph\b(?<!kmph)|\b(mi|miles?|milhas|millas) (per |por )?{_HOUR}\b",
    },
    "direction": {
        TENS_OF_DEGREES: r"\b(10 ?s|tens|dezenas|decenas|c\S?digo)\b",
        "radians": r"\brad(ians?)?\b",
    },
    "temperature": {
        "°C": r"(\b|deg|temp)c\b|cel[sc]ius|cent\S?grad|air ?tc",
        "°F": r"(\b|deg|te?mp)f\b|fahrenheit|air ?tf",
        "K": r"\bk\b|kelvin",
    },
    "pressure": {
        "hPa": r"h ?pa\b|\bm ?b(ar)?\b|mill?ibar|hectopascal",
        "kPa": r"k ?pa\b",
        "Pa": r"(?<![hk] )\bpa\b",
        "inHg": r"\bin ?hg\b",
        "mmHg": r"\bmm ?hg\b",
    },
    "rain": {"mm": r"\bmm\b|mill?\S?met", "in": r"\bin$|\binch(es)?\b"},
}
_UNKNOWN_SPEED_UNIT = re.compile(
    rf"\b([cdm]m|ft|feet) ?(per )?{_SECOND}\b|\b(fps|bft|beaufort|tenths?|d\S?cim[ao]s|0 0?1|x ?100?|1 10)\b"
)

# To degrees, °C, hPa and mm. Speeds use MS_PER_NAMED_UNIT.
CONVERSIONS: dict[str, Callable[[float], float]] = {
    "degrees": float,
    TENS_OF_DEGREES: lambda tens: 10 * tens,
    "radians": lambda radians: radians * 57.29578,
    "°C": float,
    "°F": lambda fahrenheit: (fahrenheit - 32) / 1.8,
    "K": lambda kelvin: kelvin - 273.15,
    "hPa": float,
    "kPa": lambda kpa: 10 * kpa,
    "Pa": lambda pa: pa / 100,
    "inHg": lambda inches: inches * 33.86389,
    "mmHg": lambda mm: mm * 1.333224,
    "mm": float,
    "in": lambda inches: inches * 25.4,
}


def units_named(text: str, quantity: str) -> list[str]:
    """The units of speed, direction, temperature, pressure or rain that a text mentions."""
    words = plain_name(text[:300])
    return [unit for unit, spelling in _SPELLINGS[quantity].items() if re.search(spelling, words)]


def names_unknown_speed_unit(text: str) -> bool:
    """Whether a text mentions a unit such as ft/s or 0.1 m/s, which must not be taken for one that we read."""
    return _UNKNOWN_SPEED_UNIT.search(plain_name(text[:300])) is not None
