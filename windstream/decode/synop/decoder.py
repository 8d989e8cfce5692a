"""SYNOP land reports (WMO FM 12, AAXX), with the traps that Vallis (2019) lists in 4.1.1."""

import re
from functools import cache
from itertools import takewhile
from typing import NamedTuple

from windstream.decode.groups import (
    NIL,
    CodedWind,
    WindReading,
    doubtful,
    fingerprint,
    speed_ms,
    tidy_report,
    unit_assumed,
)
from windstream.decode.synop.weather import AUTOMATIC_TABLE, low_cloud, present_weather
from windstream.model.errors import UnreadableReportError
from windstream.model.observations import Detail, Kind, Note, Observation
from windstream.model.stations import Station, catalogue
from windstream.model.units import Unit

# Bulletins give AAXX once for many reports, and some archives drop it.
HEADING = re.compile(
    r"(?:.*?\bAAXX ?(?P<stamp>\d{4})(?P<iw>[\d/])? ?|(?=\d{5} (?:[\d/]{5}(?: |$)|NIL)))"
    r"(?:(?:COR|CC[A-X]) )?(?P<wmo>\d{5})"
)
UNIT_LAYOUT = "iw"  # a layout word such as `iw4` hands down the bulletin's unit indicator

_UNITS = {"0": Unit.MPS, "1": Unit.MPS, "3": Unit.KT, "4": Unit.KT}
_BRAZIL = ("82", "83")
_HOTTEST_C = 50
_SECTION = re.compile(r" (333|444|555)(?!\S)")
_LONG_VISIBILITY = "50"  # a fair day's visibility code, which read as a wind speed would be a storm
_CORRECTION = re.compile(r"\b(?:COR|CC[A-X])\b")
_WIND = re.compile(r"[\d/](\d\d|//)(\d\d|//)")


class _Gusts(NamedTuple):
    """Section 3's gusts, in the report's unit."""

    gust: int | None = None
    peak: int | None = None
    peak_direction_deg: float | None = None
    peak_age_s: float | None = None


@cache
def aerodromes_by_wmo() -> dict[str, Station]:
    return {entry.wmo: entry for entry in catalogue().values() if entry.wmo and entry.network == "aerodrome"}


def station_of_wmo(wmo: str) -> str:
    """An aerodrome's SYNOP joins its METAR. Any other station goes by its WMO number."""
    aerodrome = aerodromes_by_wmo().get(wmo)
    return aerodrome.id if aerodrome else wmo


def comparable_pressure_hpa(station_level_hpa: float | None, wmo: str) -> float | None:
    """QNH at an aerodrome, so that it continues the METAR's series; elsewhere the station's own pressure."""
    aerodrome = aerodromes_by_wmo().get(wmo)
    if station_level_hpa is None or aerodrome is None:
        return station_level_hpa
    if aerodrome.altitude_m is None:
        return None
    exponent = 0.190263  # the ICAO standard atmosphere
    lift = 1013.25**exponent * 0.0065 / 288.15 * aerodrome.altitude_m
    return round(float((station_level_hpa**exponent + lift) ** (1 / exponent)), 1)


def decode_synop(body: str, layout: str = "") -> Observation:
    """The observation in one station's SYNOP."""
    text = tidy_report(body)
    heading = HEADING.match(text)
    if heading is None:
        raise UnreadableReportError("a SYNOP with no station number")
    rest = text[heading.end() :]
    if rest.startswith(" NIL"):
        raise UnreadableReportError(NIL)
    first, *others = _SECTION.split(rest)
    groups = _split_groups(first)
    gusts = _find_gusts(_split_groups(dict(zip(others[::2], others[1::2], strict=True)).get("333", "")))
    indicators = groups.pop(0) if groups and groups[0][0] in "01234/" else "/////"
    # Coastal stations add section 2. Its 222 mark could also start the indicators or the wind.
    groups[1:] = takewhile(lambda group: not group.startswith("222"), groups[1:])

    wmo = heading["wmo"]
    units = _units(heading["iw"] or layout.partition(UNIT_LAYOUT)[2][:1], wmo)
    reading, groups = _read_wind(groups, indicators, gusts.gust, units)
    numbered = _by_indicator(groups)
    automatic = indicators[1:2] in ("4", "5", "6", "7")
    notes = reading.notes | (Note.AUTOMATIC.value if automatic else 0)
    observation = Observation(
        Kind.SYNOP.value,
        *reading.wind[:3],
        peak_ms=speed_ms(gusts.peak, units[0]),
        peak_direction_deg=gusts.peak_direction_deg,
        peak_age_s=gusts.peak_age_s,
        temperature_c=_temperature_c(numbered.get("1", "")),
        pressure_hpa=comparable_pressure_hpa(_pressure_hpa(numbered.get("3", "")), wmo),
        unit=reading.wind.unit.value,
        weather=_weather(numbered, indicators),
        notes=notes | (Note.CORRECTION.value if _CORRECTION.search(text) else 0),
        fingerprint=fingerprint(rest),
        detail=Detail(reading.candidates, reading.remarks) if reading.remarks else None,
    )
    if all(value is None for value in observation[1:14]) and not (observation.weather or reading.candidates):
        raise UnreadableReportError("no wind, temperature, pressure or weather in the report")
    return observation


def _split_groups(section: str) -> list[str]:
    """Split on spaces, and where a space between two groups was left out."""
    return [
        group for word in section.split() for group in ((word[:5], word[5:]) if len(word) == 10 else (word,))
    ]


def _units(indicator: str, wmo: str) -> tuple[Unit, ...]:
    """The stated unit, or the plausible ones. Brazilian aerodromes measure knots even if they say m/s."""
    unit = _UNITS.get(indicator)
    if unit is None or (unit is Unit.MPS and wmo.startswith(_BRAZIL) and wmo in aerodromes_by_wmo()):
        in_knots = wmo[0] in "789"  # the Americas and the Pacific
        return (Unit.KT, Unit.MPS) if in_knots else (Unit.MPS, Unit.KT)
    return (unit,)


def _read_wind(
    groups: list[str], indicators: str, gust: int | None, units: tuple[Unit, ...]
) -> tuple[WindReading, list[str]]:
    """The wind from `Nddff`, and the groups after it."""
    only_gust = WindReading(CodedWind(None, None, gust).in_unit(units[0]))
    if not groups:
        return only_gust, groups
    group, *rest = groups
    if _is_temperature(group, rest[0] if rest else ""):
        return only_gust.repaired(f"the wind group is missing: {group!r} is a temperature"), groups
    match = _WIND.fullmatch(group)
    if match and match[2] == "//":
        return only_gust, rest
    repeats_indicators = group[:2] == indicators[:2] and group[3:] >= _LONG_VISIBILITY
    if match is None or group == indicators or repeats_indicators:
        return doubtful([], f"{group!r} stands where the wind should")._replace(wind=only_gust.wind), rest
    speed = int(match[2])
    if speed == 99 and rest and re.fullmatch(r"00\d{3}", rest[0]):
        speed = int(rest.pop(0))
    elif speed == 99:
        return doubtful([], f"{group!r} lacks its 00fff group")._replace(wind=only_gust.wind), rest
    return _read_speed(group, match[1], speed, gust, units), rest


def _read_speed(group: str, tens: str, speed: int, gust: int | None, units: tuple[Unit, ...]) -> WindReading:
    coded = CodedWind(int(tens) * 10 if "01" <= tens <= "36" else None, speed, gust)
    if "36" < tens < "99":
        return doubtful([coded.in_unit(units[0])], f"in {group!r}, the direction is over 360")
    if tens == "00" and speed:
        candidates = [coded._replace(speed=0).in_unit(units[0]), coded.in_unit(units[0])]
        return doubtful(candidates, f"{group!r} is a calm with a speed")
    reading = WindReading(coded.in_unit(units[0]))
    if len(units) > 1:
        reading = unit_assumed(
            coded, units, f"the unit is missing or unlikely; {units[0].name} is usual here"
        )
    return reading._replace(notes=reading.notes | (Note.VARIABLE_DIRECTION.value if tens == "99" else 0))


def _is_temperature(group: str, following: str) -> bool:
    """Whether the group in the wind's place fits the run of numbered groups (Vallis, Table 4.2)."""
    value = _temperature_c(group) if group[0] in "12" else None
    if value is None or abs(value) > _HOTTEST_C or following[:1] <= group[0]:
        return False
    dew_point = _temperature_c(following) if following[0] == "2" else None
    return dew_point is None or dew_point <= value


def _by_indicator(groups: list[str]) -> dict[str, str]:
    """Section 1's groups by their first digit. They rise, so one out of order is damaged."""
    numbered: dict[str, str] = {}
    last = "0"
    for group in groups:
        if len(group) == 5 and group[0] > last:
            last = group[0]
            numbered[last] = group
    return numbered


def _temperature_c(group: str) -> float | None:
    if not re.fullmatch(r"\d[01]\d{3}", group):
        return None
    return (-int(group[2:]) if group[1] == "1" else int(group[2:])) / 10


def _pressure_hpa(group: str) -> float | None:
    if not re.fullmatch(r"3[05-9]\d{3}", group):
        return None
    return (int(group[1:]) + (10000 if group[1] == "0" else 0)) / 10


def _weather(numbered: dict[str, str], indicators: str) -> int:
    present = numbered.get("7", "")[1:3]
    cloud = numbered.get("8", "")[2:3]
    table = AUTOMATIC_TABLE if indicators[1:2] == "7" else 0
    bits = present_weather(table + int(present)) if present.isdigit() else 0
    return bits | (low_cloud(int(cloud)) if cloud.isdigit() else 0)


def _find_gusts(groups: list[str]) -> _Gusts:
    """Read 910ff (the last ten minutes) and 911ff (a longer period), with its 904tt time and 915dd."""
    found = _Gusts()
    for before, group, after in zip(["", *groups], groups, [*groups[1:], ""], strict=False):
        if not re.fullmatch(r"91[01]\d\d", group):
            continue
        speed = int(group[3:])
        if speed == 99:
            if not re.fullmatch(r"00\d{3}", after):
                continue
            speed = int(after)
        if group[2] == "0":
            found = found._replace(gust=speed)
        elif speed >= (found.peak or 0):
            direction = float(after[3:]) * 10 if re.fullmatch(r"915([0-2]\d|3[0-6])", after) else None
            age_s = float(before[3:]) * 360 if re.fullmatch(r"904([0-5]\d|60)", before) else None
            found = _Gusts(found.gust, speed, direction, age_s)
    return found
