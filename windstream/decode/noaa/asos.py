"""A minute of a US ASOS station, from NCEI's two pages or IEM's CSV.

Winds are in knots, rain in inches, temperature in Fahrenheit and station pressure in inches of mercury.
"""

import re
from functools import cache, lru_cache

from windstream.decode.cells import (
    blank_bad_numbers,
    check_width,
    column_names,
    parse_number,
    plain_name,
    split_row,
)
from windstream.model.errors import UnreadableReportError
from windstream.model.observations import Detail, Kind, Note, Observation, Weather
from windstream.model.units import KNOT_MS, Unit

_MM_PER_INCH = 25.4
_HPA_PER_INCH_OF_MERCURY = 33.8639
_STAMP_END = 29
_CELL = re.compile(r"[^\s\[\]]+")
# The pages' columns moved by a few places over the years, so a cell is known by the range in which it ends.
# A garbled line, whose cells are elsewhere, is then refused instead of being read askew.
_WIND_ENDS = (range(69, 76), range(75, 81), range(81, 87), range(87, 92))
_RAIN_ENDS, _PRESSURE_ENDS, _TEMPERATURE_ENDS = range(45, 51), range(71, 94), range(95, 100)
_WIND = re.compile(r"-?\d{1,3}|M")
_RAIN = re.compile(r"-?\d{1,2}\.\d\d")
_PRESSURE = re.compile(r"\d\d\.\d{3}")
_CSV_COLUMNS = {
    "direction_deg": "drct",
    "speed_ms": "sknt",
    "gust_ms": "gust sknt",
    "temperature_c": "tmpf",
    "rain_mm": "precip",
    "first barometer": "pres1",
    "second barometer": "pres2",
    "third barometer": "pres3",
}

_number = lru_cache(maxsize=8192)(parse_number)


def decode_page_line(body: str, layout: str) -> Observation:
    """Decode a line of page 1 or page 2. The line itself shows which it is."""
    line = body.strip('"')
    cells = {cell.end(): cell[0] for cell in _CELL.finditer(line, _STAMP_END)}
    if wind := _wind_cells(cells):
        direction, speed, _, gust = map(_number, wind)
        observation = _observation(direction, speed, gust, None, None, None, "")
        if "[" in line[_WIND_ENDS[0].start - 4 : _WIND_ENDS[0].start + 3] and wind.count("M") < len(wind):
            return observation._replace(detail=Detail(remarks=("the station put this wind in brackets",)))
        return observation
    rain = _find(cells, _RAIN_ENDS, _RAIN)
    pressure = _find(cells, _PRESSURE_ENDS, _PRESSURE)
    if rain is None and pressure is None and not _is_blank_page_two(cells):
        raise UnreadableReportError("the line's columns are those of neither one-minute page")
    kind_of_rain = next((cell for end, cell in cells.items() if end <= _STAMP_END + 6), "")
    return _observation(
        None, None, None, _find(cells, _TEMPERATURE_ENDS, _WIND), rain, pressure, kind_of_rain
    )


def decode_csv_row(body: str, layout: str) -> Observation:
    """Decode a row of IEM's CSV."""
    width, positions = _columns(layout)
    cells = split_row(body, layout[0])
    if len(cells) != width:
        check_width(cells, width)
    *texts, kind_of_rain = ("" if position is None else cells[position] for position in positions)
    kind_of_rain = kind_of_rain.strip().upper()
    try:
        return _from_csv_cells(texts, kind_of_rain)
    except ValueError:
        kept, detail = blank_bad_numbers(dict(zip(_CSV_COLUMNS, texts, strict=True)))
        return _from_csv_cells(kept, kind_of_rain)._replace(detail=detail)


def _from_csv_cells(cells: list[str], kind_of_rain: str) -> Observation:
    direction, speed, gust, temperature, rain, *pressures = map(_number, cells)
    pressure = next(filter(None, pressures), None)
    return _observation(direction, speed, gust, temperature, rain, pressure, kind_of_rain)


@cache
def _columns(layout: str) -> tuple[int, list[int | None]]:
    names = [plain_name(name) for name in column_names(layout)]
    wanted = (*_CSV_COLUMNS.values(), "ptype")
    return len(names), [names.index(name) if name in names else None for name in wanted]


def _wind_cells(cells: dict[int, str]) -> list[str]:
    """Direction and speed of the 2-minute mean, then of the minute's peak; or nothing."""
    found = [(end, cell) for end, cell in cells.items() if _WIND_ENDS[0].start <= end < _WIND_ENDS[-1].stop]
    in_place = len(found) == len(_WIND_ENDS) and all(
        end in ends and _WIND.fullmatch(cell) for (end, cell), ends in zip(found, _WIND_ENDS, strict=True)
    )
    return [cell for _, cell in found] if in_place else []


def _find(cells: dict[int, str], ends: range, pattern: re.Pattern[str]) -> float | None:
    return next(
        (_number(cell) for end, cell in cells.items() if end in ends and pattern.fullmatch(cell)), None
    )


def _is_blank_page_two(cells: dict[int, str]) -> bool:
    pressures = [cell for end, cell in cells.items() if end in _PRESSURE_ENDS]
    return pressures in (["M"] * 2, ["M"] * 3) and any(end in _TEMPERATURE_ENDS for end in cells)


def _observation(
    direction_deg: float | None,
    speed_kt: float | None,
    gust_kt: float | None,
    temperature_f: float | None,
    rain_in: float | None,
    pressure_inhg: float | None,
    kind_of_rain: str,
) -> Observation:
    return Observation(
        int(Kind.MINUTE),
        direction_deg,
        None if speed_kt is None else speed_kt * KNOT_MS,
        None if gust_kt is None else gust_kt * KNOT_MS,
        temperature_c=None if temperature_f is None else round((temperature_f - 32) / 1.8, 2),
        pressure_hpa=None if pressure_inhg is None else round(pressure_inhg * _HPA_PER_INCH_OF_MERCURY, 2),
        rain_mm=None if rain_in is None else round(rain_in * _MM_PER_INCH, 3),
        unit=int(Unit.UNSTATED if speed_kt is None and gust_kt is None else Unit.KT),
        weather=int(Weather.RAIN) if kind_of_rain in ("R", "R-", "R+") else 0,
        notes=int(Note.AUTOMATIC),
    )
