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
        (?P<marker>
            (?:{_UNIT})?\ ?(?:G|RAF\.?|MAX)\ ?
            |(?:{_UNIT})?(?:\ ?(?:GUST(?:S|ING)?|GS?T)\ ?|G[A-Z]{{1,3}}|G[-./:]|[-./A-Z]G)(?=\d\d)
            |[-.A-Z/](?=\d\d{_UNIT})
        )
        (?P<gust_above>P|ABV)?(?P<gust>[\dO]{{1,3}}(?![\dO])|//|(?={_UNIT}))
    )?
    (?:(?P<gap>\ )(?={_UNIT}\b))?
    (?P<unit>KM/H|M/S|{_UNIT}(?=CAVOK|FEW|SCT|BKN|OVC)|[A-Z]*)(?P<joined>\S*)
    """,
    re.VERBOSE,
)
_WELL_FORMED = re.compile(rf"(?:\d{{3}}|VRB)\d\d(?:G\d\d)?{_UNIT}")
_ENDS_IN_UNIT = re.compile(rf"(?<=...){_UNIT}")
_STRAY_GUST = re.compile(rf"(?: \d{{3}}V\d{{3}})? G?(?P<gust>\d\d){_UNIT}\b")
_JOINED_GUST = re.compile(rf"\D{{0,3}}(?P<gust>\d\d){_UNIT}")
_LATE_GUST = re.compile(rf"(?<!\S)G(?P<gust>\d\d){_UNIT}(?!\S)")
_WIND_LIKE = re.compile(rf"\d{_UNIT}|\dG\d\d|\bG\d\d\b")
_LATE_WIND = re.compile(rf"(?<!\S)(?:[0-3]\d0|VRB)P?\d{{2,3}}(?:GP?\d{{2,3}})?{_UNIT}(?!\S)")
# What follows these words is wind shear, a peak, or the wind aloft or at one runway.
_OTHER_WINDS = re.compile(r"(?<!\S)(?:WS|WI?ND|PK|RWY|R\d\d[LCR]? |\d+ ?FT )")
# A peak, wind shear, and the forecast that follows a military aerodrome's colour state.
_RIGHTLY_UNREAD = re.compile(r"PK ?WI?ND ?\S+|WS\d{3}/\S+|\b(?:BLACK)?(?:BLU|WHT|GRN|YLO[12]?|AMB|RED)\b.*")
_BLANK = re.compile(rf"(?:[/X]+(?:G/+)?|M+|99999){_UNIT}?(?!\S)")
_VISIBILITY = re.compile(r"\d{4} ")
_CALM = re.compile(r"CALM[AO]?\b")
_PAST_THE_WIND = re.compile(r"CAVOK|FEW|SCT|BKN|OVC|WS|WI?ND|PK|R\d\d|[QA]\d{4}|M?\d\d/")


def read_wind(text: str, station: str) -> WindReading:
    """The wind in `text`, which starts after the time stamp and has no trend."""
    if blank := _BLANK.match(text):
        return read_late_wind(text[blank.end() :], station)
    if _CALM.match(text):
        calm = WindReading(Wind(None, 0.0, None)).repaired(f"{text.split()[0]!r} is read as calm")
        return note_unread_winds(calm, text)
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
        if _ENDS_IN_UNIT.search(word):
            return _read_misplaced(" ".join(words[:count]), " ".join(words[count:]), units)
    if match and _is_bare_wind(match) and not _find_late_wind(text):
        return _with_what_follows(match, units)
    return read_late_wind(text, station)


def read_late_wind(text: str, station: str) -> WindReading:
    """A well-formed wind group anywhere in `text`, for a report that has none in the usual place."""
    match = _find_late_wind(text)
    if match is None:
        return note_unread_winds(WindReading(), text)
    reading = _with_what_follows(match, _usual_units(station))
    return note_unread_winds(reading.repaired(f"{match[0]!r} is out of place"), text[: match.start()])


def note_unread_winds(reading: WindReading, text: str) -> WindReading:
    """Flag the words of `text` that look like a wind, unless the code explains them."""
    if not _WIND_LIKE.search(text):
        return reading
    words = _RIGHTLY_UNREAD.sub("", text).split()
    unread = " ".join(word for word in words if _WIND_LIKE.search(word))
    if not unread:
        return reading
    remark = f"{unread!r} looks like a wind, and is not read"
    if reading == WindReading():
        return doubtful([], remark)
    return reading.repaired(remark)


def _find_late_wind(text: str) -> re.Match[str] | None:
    found = _LATE_WIND.search(text)
    if found is None or _OTHER_WINDS.search(text, 0, found.start()):
        return None
    return _GROUP.match(text, found.start())


def _usual_units(station: str) -> tuple[Unit, ...]:
    return (Unit.MPS, Unit.KT, Unit.KMH) if _METRIC_REGION.match(station) else (Unit.KT, Unit.MPS, Unit.KMH)


def _unit_of(match: re.Match[str]) -> Unit | None:
    spelling = match["unit"] or (match["marker"] or "")[:3].rstrip(" GRM-./")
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
        garbled, _, rest = text.partition(" ")
        if (match := _find_late_wind(rest)) is None:
            return note_unread_winds(_read_garbled(garbled), rest)
        before = f"{before} {garbled} {rest[: match.start()]}".strip()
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
    first, text = _read_group(match, units), match.string
    following = _GROUP.match(text, match.end() + 1)
    if following and re.fullmatch(_UNIT, following["unit"]) and not _VISIBILITY.match(following[0]):
        second = _read_group(following, units)
        if first.wind == second.wind and first.wind.speed_ms is not None:
            both = first.repaired(f"{following[0]!r} is given twice")
        else:
            candidates = [wind for each in (first, second) for wind in each.candidates or (each.wind,)]
            both = doubtful(candidates, f"there are two wind groups, {match[0]!r} and {following[0]!r}")
        return note_unread_winds(both, text[following.end() :])
    stray = (
        _JOINED_GUST.fullmatch(text, *match.span("joined"))
        or _STRAY_GUST.match(text, match.end())
        or _LATE_GUST.search(text, match.end())
    )
    if stray is None or first.wind.speed_ms is None or first.wind.gust_ms is not None:
        return note_unread_winds(first, text[match.end() :])
    unit, word = first.wind.unit or units[0], stray[0].split()[-1]
    gusty = first.wind._replace(gust_ms=speed_ms(int(stray["gust"]), unit), unit=unit)
    if word.startswith("G") and not first.candidates:
        reading = first._replace(wind=gusty).repaired(f"{word!r} is read as the gust")
    else:
        reading = doubtful([gusty, gusty._replace(gust_ms=None)], f"{word!r} may be a gust")
    return note_unread_winds(reading, f"{text[match.end() : stray.start()]} {text[stray.end() :]}")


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
