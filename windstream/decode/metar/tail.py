"""What follows a METAR's pressure. Only recent weather, a peak wind and a correction mark are read."""

import re
from typing import NamedTuple

from windstream.decode.groups import speed_ms
from windstream.decode.metar.digits import FASTEST_MS
from windstream.decode.metar.weather import recent_weather
from windstream.model.observations import Note
from windstream.model.times import DAY_S, HOUR_S, MINUTE_S
from windstream.model.units import Unit

# Where the observation ends (Vallis 6.2.1), with the usual typos. The long words may be joined to a group.
TREND = re.compile(
    r"(?=[ABFGINPRT])"  # skips most positions at once
    r"(?:RMK|TEMP[O0]|BECMG|N[O0]SIG|FCST|PROB ?\d"
    r"|(?<![A-Z])(?:(?:FM|TL|AT) ?\d{2}|(?:REMARKS?|RKM|RM|TREND|TAF|INTER|GRADU|RAPID|FM)\b"
    r"|T[EMNP]{2,4}[O0]?\b|TEMOP|BC[A-Z]?MG|BEC[A-Z]?[MN]|BE[CMG]{1,4}\b))"
)
MAX_PEAK_AGE_S = 3 * HOUR_S  # a peak dates from the last routine report, but one or two may have been missed

_CORRECTION = re.compile(r"\b(?:COR|CC[A-C])\b")
_PEAK = re.compile(r"PK ?WI?ND ?(?:(\d{3})(\d{2,3})(?:KT)?(?: ?/ ?(\d\d)?(\d\d))?(?!\d)|\S*)")


class Tail(NamedTuple):
    weather: int = 0
    notes: int = 0
    peak_ms: float | None = None
    peak_direction_deg: float | None = None
    peak_age_s: float | None = None
    remarks: tuple[str, ...] = ()


NO_TAIL = Tail()


def read_tail(text: str, stamp: str | None) -> Tail:
    """Read the end of the report that is stamped DDHHMM."""
    weather = recent_weather(TREND.split(text, 1)[0]) if "RE" in text or "R E" in text else 0
    notes = Note.CORRECTION.value if ("COR" in text or "CC" in text) and _CORRECTION.search(text) else 0
    peak = _PEAK.search(text) if "PK" in text else None
    if peak is None:
        return Tail(weather, notes) if weather or notes else NO_TAIL
    speed = speed_ms(int(peak[2]), Unit.KT) if peak[2] and int(peak[1]) <= 360 else None
    if speed is None or speed > FASTEST_MS:
        return Tail(weather, notes, remarks=(f"the peak wind {peak[0]!r} cannot be read",))
    age_s = _age_s(stamp, peak[3], peak[4]) if stamp and peak[4] else None
    remarks = (f"the time of {peak[0]!r} is missing or does not fit the report",) if age_s is None else ()
    return Tail(weather, notes, speed, float(peak[1]), age_s, remarks)


def _age_s(stamp: str, hour: str | None, minute: str) -> float | None:
    if int(minute) > 59 or int(hour or 0) > 24:
        return None
    age_s = (int(stamp[4:]) - int(minute)) * MINUTE_S
    if hour is None:
        return float(age_s % HOUR_S)
    age_s = (age_s + (int(stamp[2:4]) - int(hour)) * HOUR_S) % DAY_S
    return float(age_s) if age_s <= MAX_PEAK_AGE_S else None
