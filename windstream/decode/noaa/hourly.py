"""Rows of GHCNh and of Local Climatological Data (LCD) that hold no raw report, so that only NCEI's values are left."""

import re
from collections.abc import Mapping
from functools import cache, reduce
from operator import or_

from windstream.decode.cells import check_width, column_names, parse_number, plain_name, split_row
from windstream.decode.metar.decoder import HPA_PER_INCH
from windstream.decode.metar.weather import present_weather as metar_weather
from windstream.decode.synop.weather import AUTOMATIC_TABLE, present_weather
from windstream.model.errors import UnreadableReportError
from windstream.model.observations import Detail, Kind, Note, Observation
from windstream.model.units import MS_PER_NAMED_UNIT

_MPH_MS = MS_PER_NAMED_UNIT["mph"]
_MISSING = (-9999, -999.9, 999.9, 9999, 9999.9, 99999)
_ERRONEOUS = ("3", "7")  # quality codes inherited from ISD
_SYNOP_TYPE = re.compile(r"FM-?1[234]|SY-?AE|SYNOP")
_SPECI_TYPE = re.compile(r"FM-?16|SPECI")


def decode_ghcnh_row(body: str, layout: str) -> Observation:
    """Decode a row of GHCNh, which is in m/s, °C and hPa."""
    row = _row(body, layout)
    wind_type = (row.get("wind speed measurement code") or row.get("wind direction measurement code", ""))[:1]
    speed_ms = ncei_number(row.get("wind speed", ""))
    erroneous = [name for name in ("speed", "gust") if row.get(f"wind {name} quality code") in _ERRONEOUS]
    observation = _observation(
        row.get("wind speed report type") or row.get("temperature report type", ""),
        "VRB" if wind_type == "V" and row.get("wind direction") == "999" else row.get("wind direction", ""),
        0.0 if wind_type == "C" and speed_ms is None else speed_ms,
        ncei_number(row.get("wind gust", "")),
        _optional(row.get("temperature", "")),
        _optional(row.get("altimeter", "")),
        reduce(or_, (_ghcnh_weather(name, cell) for name, cell in row.items() if cell), 0),
    )
    remarks = tuple(f"NCEI marks the wind {name} as erroneous" for name in erroneous)
    return observation._replace(detail=Detail(remarks=remarks)) if remarks else observation


def decode_lcd_row(body: str, layout: str) -> Observation:
    """Decode a row of LCD in mph, °F and inches of mercury."""
    row = _row(body, layout)
    speed, gust = (ncei_number(row.get(name, "")) for name in ("hourlywindspeed", "hourlywindgustspeed"))
    fahrenheit = _optional(row.get("hourlydrybulbtemperature") or row.get("hourlydrybulbtempf", ""))
    inches = _optional(row.get("hourlyaltimetersetting", ""))
    return _lcd_observation(
        row,
        speed and round(speed * _MPH_MS, 2),
        gust and round(gust * _MPH_MS, 2),
        None if fahrenheit is None else round((fahrenheit - 32) / 1.8, 1),
        inches and round(inches * HPA_PER_INCH, 1),
    )


def decode_metric_lcd_row(body: str, layout: str) -> Observation:
    """Decode a row of LCD in m/s, °C and hPa, as its second version is."""
    row = _row(body, layout)
    return _lcd_observation(
        row,
        ncei_number(row.get("hourlywindspeed", "")),
        ncei_number(row.get("hourlywindgustspeed", "")),
        _optional(row.get("hourlydrybulbtemperature", "")),
        _optional(row.get("hourlyaltimetersetting", "")),
    )


def ncei_name(name: str) -> str:
    """LCD writes a column's name as one word, which a user may have split."""
    return name.replace(" ", "") if name.startswith("hourly") else name


def ncei_number(cell: str) -> float | None:
    """LCD ends a suspect value in `s`, and writes `*` for one that it has removed."""
    try:
        number = parse_number(cell.strip().removesuffix("s").strip("*"))
    except ValueError:
        raise UnreadableReportError("the wind is not a number") from None
    return None if number in _MISSING else number


def _optional(cell: str) -> float | None:
    """A bad temperature must not cost a row its gust."""
    try:
        return ncei_number(cell)
    except UnreadableReportError:
        return None


@cache
def _positions(layout: str) -> tuple[int, dict[str, int]]:
    """The width, and the columns that are read. LCD repeats some names, and GHCNh has over 200."""
    names = [ncei_name(plain_name(name)) for name in column_names(layout)]
    wanted = re.compile(r"wind |hourly|report|temperature( report type)?$|altimeter$|pres wx \w+$")
    return len(names), {name: names.index(name) for name in names if wanted.match(name)}


def _row(body: str, layout: str) -> dict[str, str]:
    width, positions = _positions(layout)
    cells = split_row(body, layout[0])
    check_width(cells, width)
    return {name: cells[at].strip() for name, at in positions.items()}


def _ghcnh_weather(name: str, cell: str) -> int:
    """A cell such as `TS:95` has METAR's letters, and the number in the table of a manual or an automatic station."""
    if not name.startswith("pres wx"):
        return 0
    letters, _, number = cell.partition(":")
    bits = metar_weather(letters)
    code = number or letters
    if code.isdecimal() and name[-3:-1] in ("mw", "aw"):
        bits |= present_weather(int(code) + (AUTOMATIC_TABLE if name[-3:-1] == "aw" else 0))
    return bits


def _lcd_observation(
    row: Mapping[str, str],
    speed_ms: float | None,
    gust_ms: float | None,
    temperature_c: float | None,
    pressure_hpa: float | None,
) -> Observation:
    report_type = row.get("report type") or row.get("reporttpye", "")  # NCEI's own spelling, until 2018
    if report_type in ("SOD", "SOM"):
        raise UnreadableReportError("a summary of a day or month, not an observation")
    weather = row.get("hourlypresentweathertype") or row.get("hourlyprsentweathertype", "")
    words = " ".join(re.findall(r"[-+]?[A-Z]{2,}", weather))
    direction = row.get("hourlywinddirection", "")
    return _observation(
        report_type, direction, speed_ms, gust_ms, temperature_c, pressure_hpa, metar_weather(words)
    )


def _observation(
    report_type: str,
    direction: str,
    speed_ms: float | None,
    gust_ms: float | None,
    temperature_c: float | None,
    pressure_hpa: float | None,
    weather: int,
) -> Observation:
    if (speed_ms, gust_ms, temperature_c, pressure_hpa) == (None,) * 4 and not weather:
        raise UnreadableReportError("no wind, temperature, pressure or weather in the row")
    degrees = _optional(direction)
    notes = Note.THIRD_PARTY_DECODED.value
    notes |= Note.VARIABLE_DIRECTION.value if direction.startswith("VRB") else 0
    notes |= Note.SPECIAL.value if _SPECI_TYPE.search(report_type) else 0
    return Observation(
        Kind.SYNOP.value if _SYNOP_TYPE.search(report_type) else Kind.METAR.value,
        direction_deg=degrees if degrees and degrees <= 360 and speed_ms != 0 else None,
        speed_ms=speed_ms,
        gust_ms=gust_ms or None,
        temperature_c=temperature_c,
        pressure_hpa=pressure_hpa,
        weather=weather,
        notes=notes,
    )
