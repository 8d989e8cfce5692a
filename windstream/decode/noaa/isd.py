"""Rows of NCEI's Integrated Surface Database that hold no raw report, so that only NCEI's values are left.

Positions and codes are those of NCEI's ISD format document.
"""

import re
from collections.abc import Mapping
from functools import cache, reduce
from operator import or_

from windstream.decode.cells import check_width, column_names, plain_name, split_row
from windstream.decode.synop.weather import present_weather
from windstream.model.errors import UnreadableReportError
from windstream.model.observations import Kind, Note, Observation
from windstream.model.units import KNOT_MS

MANDATORY_WIDTH = 105
_ADDITIONAL = re.compile(
    r"(OC1)(\d{4})\w|(MA1)(\d{5})\w(\d{5})\w|(MW[1-7])(\d\d)\w|(O[AD][1-3])(\d)(\d\d)(\d{4})\w"
)
_PEAK_TYPES = ("3", "4")  # of a supplementary wind: the top instantaneous speed, and the top gust
_PEAK_IN_REMARK = re.compile(r"SYN\d{3}(?:[\d/ ]* )?333 +(?:[\d/]{5} +)*?911(?!99)(\d\d)(?!\d)")
_REPORT_TYPES = {"FM-12": Kind.SYNOP, "FM-13": Kind.SYNOP, "FM-14": Kind.SYNOP, "SY-AE": Kind.SYNOP}


def decode_csv_row(body: str, layout: str) -> Observation:
    """Decode a row of the CSV edition."""
    names = _names(layout)
    cells = split_row(body, layout[0])
    check_width(cells, len(names))
    groups = {name: cell.strip().upper().split(",") for name, cell in zip(names, cells, strict=False)}
    return _observation(groups, body)


def decode_record(body: str, layout: str) -> Observation:
    """Decode a record of the fixed-width edition."""
    if len(body) < MANDATORY_WIDTH:
        raise UnreadableReportError("the ISD record is cut short")
    groups = {
        "report type": [body[41:46]],
        "wnd": [body[60:63], body[63], body[64], body[65:69]],
        "tmp": [body[87:92]],
    }
    additional = re.split("REM|EQD|QNN", body[MANDATORY_WIDTH:], maxsplit=1)[0]
    for match in _ADDITIONAL.finditer(additional):
        name, *values = filter(None, match.groups())
        groups[name.lower()] = values
    return _observation(groups, body)


@cache
def _names(layout: str) -> list[str]:
    return [plain_name(name) for name in column_names(layout)]


def _observation(groups: Mapping[str, list[str]], body: str) -> Observation:
    report_type = groups.get("report type", [""])[0].strip()
    if report_type in ("SOD", "SOM"):
        raise UnreadableReportError("a summary of a day or month, not an observation")
    try:
        direction, _, wind_type, speed = groups["wnd"][:4]
        gust_ms = _tenths(groups.get("oc1", [""])[0], missing=9999)
        return Observation(
            _REPORT_TYPES.get(report_type, Kind.METAR),
            direction_deg=None if direction == "999" else float(int(direction)),
            speed_ms=0.0 if wind_type == "C" and speed == "9999" else _tenths(speed, missing=9999),
            gust_ms=gust_ms,
            peak_ms=_peak_ms(groups) or (None if gust_ms else _remarked_peak_ms(body, speed)),
            temperature_c=_tenths(groups.get("tmp", [""])[0], missing=9999),
            pressure_hpa=_tenths(groups.get("ma1", [""])[0], missing=99999),
            weather=_weather(groups),
            notes=int(
                Note.THIRD_PARTY_DECODED
                | (Note.VARIABLE_DIRECTION if wind_type == "V" and direction == "999" else 0)
                | (Note.SPECIAL if report_type == "FM-16" else 0)
            ),
        )
    except (KeyError, ValueError, OverflowError):
        raise UnreadableReportError("a value is not in ISD's form") from None


def _tenths(digits: str, missing: int) -> float | None:
    return None if not digits or int(digits) == missing else int(digits) / 10


def _peak_ms(groups: Mapping[str, list[str]]) -> float | None:
    """NCEI decodes a SYNOP's 911 group into a supplementary wind: its type, period and speed."""
    winds = [group for name, group in groups.items() if re.fullmatch("o[ad][1-3]", name) and len(group) > 2]
    peaks = [_tenths(wind[2], missing=9999) for wind in winds if wind[0] in _PEAK_TYPES]
    return max(filter(None, peaks), default=None)


def _remarked_peak_ms(body: str, mean_tenths: str) -> float | None:
    """A 911 group that NCEI left undecoded, if the mean wind is a whole number in only one of the two units."""
    peak, mean_ms = _PEAK_IN_REMARK.search(body), _tenths(mean_tenths, missing=9999)
    if not peak or not mean_ms:
        return None
    units = [unit for unit in (1.0, KNOT_MS) if abs(round(mean_ms / unit) * unit - mean_ms) < 0.08]
    return round(int(peak[1]) * units[0], 2) if len(units) == 1 else None


def _weather(groups: Mapping[str, list[str]]) -> int:
    codes = {
        int(group[0]) for name, group in groups.items() if name.startswith("mw") and group[0].isdecimal()
    }
    return reduce(or_, map(present_weather, codes), 0)
