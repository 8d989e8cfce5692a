"""An observation as the command line and the API show it."""

from datetime import datetime, timedelta
from typing import Annotated, Literal

from windstream.model.observations import Detail, Kind, Note, Observation, Weather, flag_names
from windstream.model.replies import TypedDict, noted
from windstream.model.units import Unit

KindName = Literal["metar", "synop", "hourly", "minute"]

_KIND_NAMES: dict[int, KindName] = {
    Kind.METAR: "metar",
    Kind.SYNOP: "synop",
    Kind.HOURLY: "hourly",
    Kind.MINUTE: "minute",
}
_UNIT_NAMES: dict[int, str] = {Unit.KT: "kt", Unit.MPS: "m/s", Unit.KMH: "km/h"}


class CandidateJson(TypedDict):
    direction_deg: float | None
    speed_ms: float | None
    gust_ms: float | None
    unit: str | None


class ValuesJson(TypedDict):
    station: str
    time: datetime
    direction_deg: float | None
    speed_ms: float | None
    gust_ms: float | None
    peak_ms: float | None
    peak_direction_deg: float | None
    temperature_c: float | None
    temperature_max_c: float | None
    temperature_min_c: float | None
    pressure_hpa: float | None
    pressure_max_hpa: float | None
    pressure_min_hpa: float | None
    rain_mm: float | None
    peak_time: datetime | None
    thunder: bool
    weather: list[str]
    kind: KindName
    unit: Annotated[str | None, noted("The unit that the wind was reported in.")]
    flags: list[str]
    candidates: list[CandidateJson]
    remarks: list[str]
    withdrawn: Annotated[list[str], noted("The fields that the source later blanked.")]


def describe(station: str, time: datetime, observation: Observation) -> ValuesJson:
    """An observation as `windstream decode --json` prints it. Speeds are in m/s; `unit` is the reported one."""
    detail = observation.detail or Detail()
    peak_age_s = observation.peak_age_s
    return {
        "station": station,
        "time": time,
        "direction_deg": observation.direction_deg,
        "speed_ms": observation.speed_ms,
        "gust_ms": observation.gust_ms,
        "peak_ms": observation.peak_ms,
        "peak_direction_deg": observation.peak_direction_deg,
        "temperature_c": observation.temperature_c,
        "temperature_max_c": observation.temperature_max_c,
        "temperature_min_c": observation.temperature_min_c,
        "pressure_hpa": observation.pressure_hpa,
        "pressure_max_hpa": observation.pressure_max_hpa,
        "pressure_min_hpa": observation.pressure_min_hpa,
        "rain_mm": observation.rain_mm,
        "peak_time": None if peak_age_s is None else time - timedelta(seconds=peak_age_s),
        "thunder": bool(observation.weather & Weather.THUNDER.value),
        "weather": flag_names(Weather, observation.weather),
        "kind": _KIND_NAMES[observation.kind],
        "unit": _UNIT_NAMES.get(observation.unit),
        "flags": flag_names(Note, observation.notes),
        "candidates": [
            {"direction_deg": direction, "speed_ms": speed, "gust_ms": gust, "unit": _UNIT_NAMES.get(unit)}
            for direction, speed, gust, unit in detail.candidates
        ],
        "remarks": list(detail.remarks),
        "withdrawn": list(detail.withdrawn),
    }
