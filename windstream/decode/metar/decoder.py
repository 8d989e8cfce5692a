"""METAR and SPECI (WMO FM 15 and 16): a fast path for well-formed reports, and a careful one behind it."""

import re
from functools import cache, lru_cache
from string import ascii_uppercase

from windstream.decode.groups import MAX_REPORT_CHARS, NIL, WindReading, fingerprint, tidy_report
from windstream.decode.metar.heading import ICAO, MODIFIER, find_heading
from windstream.decode.metar.tail import NO_TAIL, TREND, Tail, read_tail
from windstream.decode.metar.weather import CODE, present_weather
from windstream.decode.metar.wind import note_unread_winds, read_late_wind, read_wind
from windstream.model.errors import UnreadableReportError
from windstream.model.observations import Detail, Kind, Note, Observation

HPA_PER_INCH = 33.8639

_METAR = Kind.METAR.value
_MARKS = {
    "SPECI": Note.SPECIAL.value,
    "AUTO": Note.AUTOMATIC.value,
    **dict.fromkeys(("COR", *(f"CC{letter}" for letter in ascii_uppercase[:24])), Note.CORRECTION.value),
}

_WIND = r"(?:\d\d0|VRB)\d\d(?:G\d\d)?(?:KT|MPS)"
WELL_FORMED = re.compile(
    rf"""
    ((?:METAR\ |SPECI\ )?(?:COR\ )?){ICAO}\ (\d{{6}})Z\ ((?:COR\ )?(?:AUTO\ )?)
    (
        ({_WIND})\ (?:\d{{3}}V\d{{3}}\ )?
        (?:CAVOK\ |\d{{4}}(?:NDV)?\ (?:\d{{4}}[NESW]{{1,2}}\ )?|(?:\d\ )?[MP]?[\d/]{{1,4}}SM\ )?
        (?:R\d\d[LCR]?/[\dMPV/]+(?:FT/?)?[UDN]?\ )*
        ((?:[-+]?(?:VC)?(?:{CODE})+\ |//\ )*)
        (?:(?://)?(?:FEW|SCT|BKN|OVC|VV)\d{{3}}(?:(CB)|(TCU)|///)?\ |(?://)?(?:NSC|NCD|CLR|SKC)\ |///+\ )*
        (M?\d\d)/M?\d\d\ ([QA]\d{{4}})
        ((?:\ [!-:<>-`]+)*)  # no lower case, end marks or double spaces
    )\ ?[=;]*
    """,
    re.VERBOSE | re.ASCII,
)
USUAL_TAILS = (" RMK", " NOSIG", " TEMPO", " BECMG")

_STAMP_AGAIN = re.compile(r"\d{2,8}(?: \d\d)?Z|\d{6}[A-JL-SU-Y](?= )")
_PREAMBLE = re.compile(rf"(?: ?(?:{MODIFIER}|{_STAMP_AGAIN.pattern}))* ?")
_PLAIN_WIND = re.compile(rf"({_WIND}) (?:\d{{3}}V\d{{3}} )?(?:\d{{4}}|CAVOK|\d+SM) (?!.*(?:KT|MPS|KMH|G\d))")
_MISSING_WIND = re.compile(r"[/XG]{5,}+(?:KT|MPS|KMH)")
_UNKNOWN_WORD = re.compile(rf"(?<!\S)(?!VRB|(?:[-+]|RE|VC)?(?:{CODE})+\b|CAVOK|FEW|SCT|BKN|OVC)[A-Z]{{2}}")
_FORECAST_PERIOD = re.compile(r"\d{4}/\d{4}\b")
_OLD_FORECAST_PERIOD = re.compile(r"[0-3]\d[0-2]\d[0-2]\d \w+KT")
_SYNOP_GROUPS = re.compile(r"(?:[\d/]{5} ){3}\d{5}")
# Archives leave a space wherever a line was wrapped, also inside a group.
_PRESSURE = re.compile(
    r"(?<![A-Z])(?:QNH ?(?P<tenths>(?:10|0?9)\d{3})|(?P<scale>Q(?:NH)?|A(?= ?[23]))"
    r"(?P<digits>(?: ?[\dO]){4}| ?9\d\d)|[QA]////)(?!\d)"
)
_LAST_TEMPERATURE = re.compile(r"(?<![\w/])([M-]?\d ?\d) ?/ ?(?:[M-]? ?\d(?: ?\d)?|//|XX|M)? ?$")
_TEMPERATURE = re.compile(r"(?<!\S)([M-]?\d\d)/(?:[M-]?\d\d|//|XX|M)?(?!\S)")


def decode_metar(body: str, layout: str = "") -> Observation:
    """The observation in one METAR or SPECI."""
    return decode_well_formed(body) or decode_carefully(body)


def decode_well_formed(body: str) -> Observation | None:
    """Decode a report that follows the code to the letter, just as `decode_carefully` would."""
    match = WELL_FORMED.fullmatch(body) if len(body) <= MAX_REPORT_CHARS else None
    if match is None:
        return None
    before, stamp, after, groups, wind, weather, cumulonimbus, towering, temperature, pressure, tail = (
        match.groups()
    )
    if cumulonimbus or towering:
        weather = f"{weather}{cumulonimbus or ''} {towering or ''}"
    reading, ending = well_formed_wind(wind), NO_TAIL
    if tail and tail != " NOSIG":
        ending = read_tail(tail, stamp)
        if not tail.startswith(USUAL_TAILS):
            reading = note_unread_winds(reading, TREND.split(tail, 1)[0])
    return _observation(
        reading,
        temperature_of(temperature),
        pressure_of(pressure),
        present_weather(weather),
        well_formed_marks(before, after),
        ending,
        groups,
    )


def decode_carefully(body: str) -> Observation:
    """Decode any report, making the repairs that have one sensible reading."""
    text = tidy_report(body)
    station, stamp, end = find_heading(text)
    preamble = _PREAMBLE.match(text, end)
    assert preamble  # it may be empty
    heading, groups = text[: preamble.end()], text[preamble.end() :]
    observed = TREND.split(groups, 1)[0]
    _refuse_other_messages(heading, observed)

    temperature_c, pressure_hpa, observed_end = _find_temperature_and_pressure(observed)
    if pressure_hpa is None and temperature_c is None and _OLD_FORECAST_PERIOD.match(observed):
        raise UnreadableReportError("a forecast (TAF), not an observation")
    wind = note_unread_winds(_find_wind(observed, observed_end, station or ""), heading)
    if extra_stamp := _STAMP_AGAIN.search(preamble[0]):
        wind = wind.repaired(f"{extra_stamp[0]!r} is skipped as a time stamp")
    weather = present_weather(observed[:observed_end])
    tail = read_tail(groups[observed_end:], stamp)
    measured = (temperature_c, pressure_hpa, tail.peak_ms, *wind.wind[:3])
    if all(value is None for value in measured) and not (weather or wind.notes & Note.DOUBTFUL):
        raise UnreadableReportError("no wind, temperature, pressure or weather in the report")
    notes = _marks(heading) | _marks(observed[:observed_end]) & Note.CORRECTION.value
    return _observation(wind, temperature_c, pressure_hpa, weather, notes, tail, groups)


def _find_wind(observed: str, end: int, station: str) -> WindReading:
    """A group after the pressure, which ends at `end`, may be a forecast whose keyword is mistyped.

    So it counts only if the report has no other wind group, and no unknown word comes before it.
    """
    body, rest = observed[:end], observed[end:]
    plain = _PLAIN_WIND.match(body)
    wind = well_formed_wind(plain[1]) if plain else read_wind(body, station)
    if wind == WindReading() and not _MISSING_WIND.match(body):
        unknown = _UNKNOWN_WORD.search(rest)
        cut = unknown.start() if unknown else len(rest)
        wind, rest = read_late_wind(rest[:cut], station), rest[cut:]
    return note_unread_winds(wind, rest)


def _refuse_other_messages(heading: str, observed: str) -> None:
    if "TAF" in heading.split() or _FORECAST_PERIOD.match(observed):
        raise UnreadableReportError("a forecast (TAF), not an observation")
    if observed.startswith("NIL"):
        raise UnreadableReportError(NIL)
    if _SYNOP_GROUPS.match(observed) and observed[0] != "/":
        raise UnreadableReportError("SYNOP groups under a METAR heading")
    if not observed and not heading:
        raise UnreadableReportError("an empty report")


def _find_temperature_and_pressure(observed: str) -> tuple[float | None, float | None, int]:
    """The two values, and where they end: what follows is no observation, even if no word says so."""
    pressure = _PRESSURE.search(observed)
    before = observed[: pressure.start()] if pressure else observed
    temperature = (pressure and _LAST_TEMPERATURE.search(before)) or _TEMPERATURE.search(before)
    last = pressure or temperature
    pressure_hpa = None
    if pressure and pressure["tenths"]:
        pressure_hpa = int(pressure["tenths"]) / 10
    elif pressure and pressure["scale"]:
        pressure_hpa = pressure_of(pressure["scale"][0] + pressure["digits"])
    temperature_c = temperature_of(temperature[1]) if temperature else None
    return temperature_c, pressure_hpa, last.end() if last else len(observed)


def _observation(
    reading: WindReading,
    temperature_c: float | None,
    pressure_hpa: float | None,
    weather: int,
    notes: int,
    tail: Tail,
    groups: str,
) -> Observation:
    (direction_deg, speed_ms, gust_ms, unit), wind_notes, candidates, remarks = reading
    recent, tail_notes, peak_ms, peak_direction_deg, peak_age_s, tail_remarks = tail
    fields = (
        _METAR,
        direction_deg,
        speed_ms,
        gust_ms,
        peak_ms,
        peak_direction_deg,
        peak_age_s,
        temperature_c,
        None,
        None,
        pressure_hpa,
        None,
        None,
        None,
        int(unit),
        weather | recent,
        notes | wind_notes | tail_notes,
        fingerprint(groups),
        Detail(candidates, remarks + tail_remarks) if remarks or tail_remarks else None,
    )
    return tuple.__new__(Observation, fields)  # as Observation(*fields), in half the time


@cache
def well_formed_marks(before: str, after: str) -> int:
    return _marks(before + after)


@lru_cache(maxsize=8192)
def well_formed_wind(group: str) -> WindReading:
    return read_wind(group, station="")


@lru_cache(maxsize=512)
def temperature_of(digits: str) -> float:
    return float(int(digits.replace(" ", "").replace("M", "-")))


@lru_cache(maxsize=1024)
def pressure_of(group: str) -> float | None:
    value = int(group[1:].replace(" ", "").replace("O", "0"))
    if group[0] == "Q":
        return float(value)
    return round(value / 100 * HPA_PER_INCH, 1) if 2000 <= value < 4000 else None


def _marks(text: str) -> int:
    """The notes that words such as COR and AUTO stand for."""
    notes = 0
    for word in text.split():
        notes |= _MARKS.get(word, 0)
    return notes
