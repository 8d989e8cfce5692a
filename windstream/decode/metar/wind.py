"""The wind group of a METAR, however it was typed. The errors handled are those of Vallis (2019), Table 4.1."""

import re

from windstream.decode.groups import CodedWind, WindReading, doubtful, speed_ms, unit_assumed
from windstream.decode.metar.digits import read_digits
from windstream.model.observations import Note, Wind
from windstream.model.units import Unit

# The former Soviet Union (but for Azerbaijan and Georgia), China, Mongolia and North Korea.
_METRIC_REGION = re.compile(r"U[^BG]|Z")
_MISSPELT_UNITS = {
    Unit.KT: re.compile(r"(?:KT)+|[A-Z]?KT[A-Z]?|K[A-LN-Z]?|[A-EG-LN-Z]?T|TK|KNOTS?"),
    Unit.MPS: re.compile(r"M/?S|MP|PS|MSP|[A-Z]?MPS[A-Z]?"),
    Unit.KMH: re.compile(r"KM/H|KPH|KMPH"),
}
# A teleprinter stuck in letter shift prints the top row of its keyboard for the digits.
_LETTER_SHIFT = str.maketrans("PQWERTYUIO", "0123456789")
_MAX_GROUPS_BEFORE_WIND = 2

_UNIT = r"(?:KTS?|MPS|KMH)"
_GROUP = re.compile(
    rf"""
    E?  # estimated, in Mexico
    (?:(?P<variable>VRB|VAR|VBR|[\dO]{{3}}V[\dO]{{3}})\ ?|(?P<no_direction>///)|(?P<direction>[\dO]{{3}}))
    (?P<delimiter>/)?
    (?P<above>P|ABV)?(?P<speed>[\dO]{{1,5}}|//)
    (?:
        (?P<marker>(?:{_UNIT})?\ ?(?:G|RAF\.?|MAX)\ ?|[A-Z/](?=\d\d{_UNIT}))
        (?P<gust_above>P|ABV)?(?P<gust>[\dO]{{1,3}}(?![\dO])|//|(?={_UNIT}))
    )?
    (?:(?P<gap>\ )(?={_UNIT}\b))?
    (?P<unit>KM/H|M/S|{_UNIT}(?=CAVOK|FEW|SCT|BKN|OVC)|[A-Z]*)(?P<joined>\S*)
    """,
    re.VERBOSE,
)
_WELL_FORMED = re.compile(rf"(?:\d{{3}}|VRB)\d\d(?:G\d\d)?{_UNIT}")
_ENDS_IN_UNIT = re.compile(rf"\S{{3,}}{_UNIT}\S*")
_STRAY_GUST = re.compile(rf"(?: \d{{3}}V\d{{3}})? (?P<marker>G)?(?P<gust>\d\d){_UNIT}\b")
_BLANK = re.compile(rf"(?:[/X]+(?:G/+)?|M+|99999){_UNIT}?(?!\S)")
_CALM = re.compile(r"CALM[AO]?\b")
_PAST_THE_WIND = re.compile(r"CAVOK|FEW|SCT|BKN|OVC|WS|WI?ND|PK|R\d\d|[QA]\d{4}|M?\d\d/")


def read_wind(text: str, station: str) -> WindReading:
    """The wind among the first groups of `text`, which starts after the time stamp and has no trend."""
    if _BLANK.match(text):
        return WindReading()
    if _CALM.match(text):
        return WindReading(Wind(None, 0.0, None)).repaired(f"{text.split()[0]!r} is read as calm")
    words = text.split(" ", _MAX_GROUPS_BEFORE_WIND + 1)
    if len(words) > 1 and _WELL_FORMED.fullmatch(words[0] + words[1]):
        joined = read_wind(text.replace(" ", "", 1), station)
        return joined.repaired(f"{' '.join(words[:2])!r} is read as one group")
    units = _usual_units(station)
    match = _GROUP.match(text)
    if match and _unit_of(match):
        return _with_what_follows(match, units)
    for count, word in enumerate(words[: _MAX_GROUPS_BEFORE_WIND + 1]):
        if _PAST_THE_WIND.match(word) or _BLANK.match(word):
            break
        if _ENDS_IN_UNIT.fullmatch(word):
            return _read_misplaced(" ".join(words[:count]), " ".join(words[count:]), units)
    if match and _is_bare_wind(match):
        return _with_what_follows(match, units)
    return WindReading()


def _usual_units(station: str) -> tuple[Unit, ...]:
    return (Unit.MPS, Unit.KT, Unit.KMH) if _METRIC_REGION.match(station) else (Unit.KT, Unit.MPS, Unit.KMH)


def _unit_of(match: re.Match[str]) -> Unit | None:
    spelling = match["unit"] or (match["marker"] or "")[:3].rstrip(" GRM")
    if spelling in ("KT", "MPS", "KMH"):
        return Unit[spelling]
    return next((unit for unit, typo in _MISSPELT_UNITS.items() if typo.fullmatch(spelling)), None)


def _is_bare_wind(match: re.Match[str]) -> bool:
    """Whether a group with no unit can only be a wind: not a visibility, and not a broken time stamp."""
    if match["joined"] or len(match["speed"]) < 2:
        return False
    if match["gust"] or not match["direction"]:
        return True
    direction, speed = (
        int(match[name].replace("O", "0").replace("/", "0")) for name in ("direction", "speed")
    )
    return direction <= 360 and direction % 10 == 0 and (speed > 0 or direction == 0)


def _read_misplaced(before: str, text: str, units: tuple[Unit, ...]) -> WindReading:
    """Read a group that ends in a unit but comes late, or has other characters than a wind's."""
    match = _GROUP.match(text)
    if match is None or not _unit_of(match):
        return _read_garbled(text.partition(" ")[0])
    reading = _with_what_follows(match, units)
    return reading.repaired(f"{before!r} before the wind is skipped") if before else reading


def _read_garbled(word: str) -> WindReading:
    """Offer what can still be made out: the digits before the unit, or all of them if none was printed."""
    text, spelling = re.split("(KT|MPS|KMH)", word)[:2]
    unit = Unit[spelling]
    winds = []
    if text.isalpha():
        digits = re.sub(r"\D", "", text.partition("G")[0].translate(_LETTER_SHIFT))
        winds = read_digits(digits, "", unit).winds
    elif (legible := re.search(r"(?:(?<=...)(\d\d))?(?:G+(\d\d))?$", text)) and legible[0]:
        winds = [CodedWind(None, *(int(part) if part else None for part in legible.groups()))]
    return doubtful([wind.in_unit(unit) for wind in winds], f"{word!r} is garbled")


def _with_what_follows(match: re.Match[str], units: tuple[Unit, ...]) -> WindReading:
    """Read a group together with any second wind, or gust that strayed from it."""
    first = _read_group(match, units)
    following = _GROUP.match(match.string, match.end() + 1)
    if following and re.fullmatch(_UNIT, following["unit"]):
        second = _read_group(following, units)
        if first.wind == second.wind and first.wind.speed_ms is not None:
            return first.repaired(f"{following[0]!r} is given twice")
        candidates = [wind for reading in (first, second) for wind in reading.candidates or (reading.wind,)]
        return doubtful(candidates, f"there are two wind groups, {match[0]!r} and {following[0]!r}")
    stray = _STRAY_GUST.match(match.string, match.end())
    if stray is None or first.wind.speed_ms is None or first.wind.gust_ms is not None:
        return first
    unit = first.wind.unit or units[0]
    gusty = first.wind._replace(gust_ms=speed_ms(int(stray["gust"]), unit), unit=unit)
    if stray["marker"] and not first.candidates:
        return first._replace(wind=gusty).repaired(f"{stray[0].split()[-1]!r} is read as the gust")
    return doubtful([gusty, gusty._replace(gust_ms=None)], f"{stray[0].split()[-1]!r} may be a gust")


def _read_group(match: re.Match[str], units: tuple[Unit, ...]) -> WindReading:
    stated = _unit_of(match)
    unit = stated or units[0]
    winds, fault, sure = _coded_winds(match, unit)
    if not sure:
        return doubtful([wind.in_unit(unit) for wind in winds], f"in {match[0]!r}, {fault}")
    if stated:
        reading = WindReading(winds[0].in_unit(stated))
    elif match["unit"]:
        return doubtful([winds[0].in_unit(unit) for unit in units], f"the unit of {match[0]!r} is unknown")
    else:
        reading = unit_assumed(winds[0], units, f"{match[0]!r} has no unit; {unit.name} is usual here")
    notes = reading.notes
    notes |= Note.VARIABLE_DIRECTION.value if match["variable"] else 0
    notes |= Note.LOWER_BOUND.value if match["above"] or match["gust_above"] else 0
    faults = [fault, *_repairs(match, stated)]
    return reading._replace(notes=notes).repaired(*(f"in {match[0]!r}, {fault}" for fault in faults if fault))


def _coded_winds(match: re.Match[str], unit: Unit) -> tuple[list[CodedWind], str, bool]:
    direction, speed, gust = (
        (match[name] or "").replace("O", "0") for name in ("direction", "speed", "gust")
    )
    gust = gust if len(gust) > 1 and gust.isdigit() else ""
    if speed == "//":
        known = int(direction) if direction and int(direction) <= 360 else None
        return [CodedWind(known, None, int(gust) if len(gust) == 2 else None)], "", True
    if direction:
        return read_digits(direction + speed, gust, unit)
    # Any valid direction will do as a stand-in. `VRB09903KT` brings its own.
    winds, fault, sure = read_digits(speed if len(speed) == 5 else f"360{speed}", gust, unit)
    fault = "there is a direction after VRB" if len(speed) == 5 else fault
    return [wind._replace(direction=None) for wind in winds], fault, sure


def _repairs(match: re.Match[str], unit: Unit | None) -> list[str]:
    """Describe the repairs that changed no digit's value."""
    slips = {
        "the letter O is read as zero": "O" in match.string[match.start() : match.start("unit")],
        "the variable direction is miscoded": match["variable"] not in (None, "VRB"),
        "a delimiter is dropped": match["delimiter"] or match["gap"],
        f"{match['marker']!r} is read as G": match["marker"] not in (None, "G"),
        "the gust is incomplete and is left out": match["gust"] is not None and len(match["gust"]) < 2,
        f"the unit is read as {unit.name if unit else ''}": unit and match["unit"] not in ("", unit.name),
        f"{match['joined']!r} is split off": match["joined"],
    }
    return [slip for slip, happened in slips.items() if happened]
