"""What a column holds, judging by its name in English, Portuguese or Spanish.

The patterns are for text as `plain_name` leaves it: lower-case words, in which an accented letter may have
become anything, or nothing.
"""

import re
from functools import lru_cache

from windstream.decode.cells import plain_name

# Names of statistics and side values, which contain a measurement's name and are not that measurement
_SIDE_VALUE = re.compile(
    r"quality|qualidade|calidad|flag|\bq[cn]\b|std|\bst ?dev|sd\d?\b|sigma|desv|deviation|varian|diag|count"
    r"|samples|error|status|source|\btm[xn]\b|\brun\b|chill|turbul|\bti\b|vertical|factor|fator|ratio\b"
    r"|rotor|generator|sound|current (speed|dir)|wave|\b[uv]\b(?! wvt)"
    r"|^(time|hora|date|data|fecha)\b|(time|hora)$(?<!por hora)"
)
_DIRECTION = re.compile(r"dir(?!ec?t[ao]?\b)|\bwd(\d|\b|avg)|^(dd|drct|dv|wdct)\b|bearing|\bvane\b")
_GUST = re.compile(r"gust(?<!august)|gst\b|rajada|\braj\b|r\S?faga|racha|^fx\b|\bwg\b|\bwpgt\b")
_SPEED = re.compile(
    r"speed|spd|wdsp|\banem|\bws(\d|\b|avg|max|min)|veloc|velvi?ento|vi?entovel"
    r"|\bv?vel\b|^ff\b|\bsknt\b|intensidade? (do |del )?vi?ento"
    r"|^((mean|avg|average|max|peak) )?(wind|vi?ento)( (mean|avg|average|m\S?dio|m\S?x\w*|peak|in|en|em))*"
    r"( (m|s|ms|mps|km|h|kmh|kph|kts?|kn|knots|mph|nudos|n\S?s))*$"
)
_HIGHEST = re.compile(r"max|m\?x|\bmx|\bhi\b|high|peak|pico")
_LOWEST = re.compile(r"(?<!\d)(?<!\d )(min\b|m\S?nim)|\blow|lull")
_TEMPERATURE = re.compile(r"temp(?!o\b)|air ?t|\btair\b|^t ?\d+ ?m\b|\batmp\b|\btmp[cf]\b")
_NOT_AIR = re.compile(
    r"dew|orvalho|roc\S?o|wet|[u?]mido|h\S?medo|soil|solo|suelo|water|\bsea\b|gua\b|panel|ptemp|logger|inside"
    r"|indoor|intern|^in |apparent|feels|sensa|heat|grass|ground|comp\b|cpu|batt|sonic"
)
_PRESSURE = re.compile(r"pres(s|i\S?n|\b)|^pre (ins|m)|\bbp\b|baro|^p ?\d+ ?m\b")
_NOT_AT_STATION = re.compile(r"\bsea\b|sealevel|mar\b|msl|slp|qnh|reduz|vapou?r|tend|\brel(ative)?\b")
_RAIN = re.compile(r"\brain|precip|\bprcp|chuva|lluvia")
_NOT_OF_INTERVAL = re.compile(r"since|last|rate|ac+umul|\bcum|intens|\b(day|24 ?h|week|month|year|event)")
_LONG_PERIOD = re.compile(r"di\S?ri[ao]\b|daily|mensu?al|monthly")
_STATISTIC = re.compile(r"\b(avg|mean|average|smp|wvc|([su]|d[1u]) wvt)\b")

_TIME = re.compile(
    r"(obs\w* |local ?|utc |valid |start |end |measurement |sample |report |unix )?"
    r"(date|time|data|fecha|hora|hour|hr\b|dt\b|ts\b|valid\b|epoch|tiempo|instante|day month year|mess datum|utc$)"
)
_TIME_OF_A_VALUE = re.compile(r"gust|max|peak|rajada|racha|r\S?faga|zone|offset|\bof\b(?! day)")
_TIME_PARTS = {
    "year": re.compile(r"(years?|yr|yy|yyyy|a[n?]?o|anio|season)\b"),
    "month": re.compile(r"(month|mo|mon|m[e?]?s)\b"),
    "day": re.compile(r"(day|dy|dd|d[i?]?a)\b(?! (of year|month|juliano))"),
    "hour": re.compile(r"(hour|hr|hh|hh24|hora)\b"),
    "minute": re.compile(r"(minutes?|minutos?|mi|mn)\b|min$"),
    "second": re.compile(r"(seconds?|segundos?|sec|ss)$"),
}
_STATION_WORD = r"(station|stn|site|esta\S{0,3}[on]|climate|mast)"
_STATION_ID = re.compile(
    rf"{_STATION_WORD} ?(id|code|number|no)|(c\S?digo|cod|cd|id) ?(d[ae] )?({_STATION_WORD}|wmo|omm)"
    r"|c\S?digo|icao|wmo"
)
_STATION_NAME = re.compile(rf"{_STATION_WORD}( ?name)?|(nome|nombre)( (d[ae] )?{_STATION_WORD})?")


@lru_cache(maxsize=4096)
def measurement_of(name: str) -> str | None:
    """The field of Observation that a column holds, if any."""
    words = plain_name(name)
    if _SIDE_VALUE.search(words):
        return None
    is_gust, is_highest, is_lowest = _GUST.search(words), _HIGHEST.search(words), _LOWEST.search(words)
    if _DIRECTION.search(words):
        return None if is_gust or is_highest or is_lowest else "direction_deg"
    if is_gust or _SPEED.search(words):
        if is_lowest or re.search(r"\b(deg|degrees?|graus|grados)\b", words):
            return None
        return "gust_ms" if is_gust or is_highest else "speed_ms"
    extreme = "_max" if is_highest else "_min" if is_lowest else ""
    if _TEMPERATURE.search(words) and not _NOT_AIR.search(words):
        return f"temperature{extreme}_c"
    if _PRESSURE.search(words) and not _NOT_AT_STATION.search(words):
        return f"pressure{extreme}_hpa"
    return "rain_mm" if _RAIN.search(words) and not _NOT_OF_INTERVAL.search(words) else None


def is_wind(name: str) -> bool:
    return measurement_of(name) in ("speed_ms", "gust_ms")


def is_daily_or_monthly(name: str) -> bool:
    return _LONG_PERIOD.search(plain_name(name)) is not None


def sensor_of(name: str) -> str:
    """A name less its way of averaging: WS_ms_Avg and WS_ms_S_WVT are of one anemometer."""
    return " ".join(_STATISTIC.sub("", plain_name(name)).split())


def is_average(name: str) -> bool:
    return re.search(r"\b(avg|mean|average|(s|d1) wvt)\b", plain_name(name)) is not None


def is_time(name: str) -> bool:
    """Whether a column holds its row's date, its time of day, or both."""
    words = plain_name(name)
    return bool(_TIME.match(words)) and not _TIME_OF_A_VALUE.search(words)


def time_parts(names: list[str]) -> list[dict[str, int]]:
    """The positions of columns for the year, month, day and so on. A table may give its time in several zones."""
    groups: list[dict[str, int]] = [{}]
    for position, words in enumerate(map(plain_name, names)):
        part = next((part for part, pattern in _TIME_PARTS.items() if pattern.match(words)), None)
        if re.match(r"mm\b", words):
            part = "minute" if "hour" in groups[-1] else "month"
        if part == "year" and part in groups[-1]:
            groups.append({})
        if part:
            groups[-1].setdefault(part, position)
    return [group for group in groups if "year" in group]


def station_columns(names: list[str]) -> list[int]:
    """The columns that may identify a row's station, ids before names."""
    words = list(enumerate(map(plain_name, names)))
    return [at for pattern in (_STATION_ID, _STATION_NAME) for at, name in words if pattern.fullmatch(name)]


def is_wind_header(names: list[str]) -> bool:
    """Whether these are the names of a table with times and winds."""
    return any(map(is_wind, names)) and (any(map(is_time, names)) or bool(time_parts(names)))
