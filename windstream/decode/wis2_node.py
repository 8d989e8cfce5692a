"""An automatic station's hour as a WIS2 node's API gives it: the values that the node decoded from BUFR."""

import json
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from windstream.model.errors import UnreadableReportError
from windstream.model.observations import Kind, Note, Observation
from windstream.model.units import Unit

_HOUR = timedelta(hours=1)
_SPEED = {"m/s": (1.0, 0.0)}
_TEMPERATURE = {"Celsius": (1.0, 0.0), "K": (1.0, -273.15)}


class _Variable(NamedTuple):
    field: str
    units: dict[str, tuple[float, float]]  # a factor and an offset for each
    period: timedelta | None = None  # the node also gives these over other periods


VARIABLES = {
    "wind_direction": _Variable("direction_deg", {"deg": (1.0, 0.0)}),
    "wind_speed": _Variable("speed_ms", _SPEED),
    "maximum_wind_gust_speed": _Variable("gust_ms", _SPEED, _HOUR),
    "air_temperature": _Variable("temperature_c", _TEMPERATURE),
    "maximum_temperature_at_height_and_over_period_specified": _Variable(
        "temperature_max_c", _TEMPERATURE, _HOUR
    ),
    "minimum_temperature_at_height_and_over_period_specified": _Variable(
        "temperature_min_c", _TEMPERATURE, _HOUR
    ),
    "non_coordinate_pressure": _Variable("pressure_hpa", {"hPa": (1.0, 0.0), "Pa": (0.01, 0.0)}),
    "total_precipitation_or_total_water_equivalent": _Variable("rain_mm", {"kg m-2": (1.0, 0.0)}, _HOUR),
}


def decode_node_hour(body: str, layout: str = "") -> Observation:
    """Decode a JSON array of measurements, each with its `name`, `value`, `units` and `phenomenonTime`."""
    values: dict[str, Any] = {}
    try:
        for measurement in json.loads(body):
            variable, value = VARIABLES[measurement["name"]], measurement["value"]
            if value is None or variable.period not in (None, _period(measurement["phenomenonTime"])):
                continue
            factor, offset = variable.units[measurement["units"]]
            values.setdefault(variable.field, round(value * factor + offset, 2))
    except (ValueError, KeyError, TypeError):
        raise UnreadableReportError("a measurement has an unknown unit or form") from None
    if not values:
        raise UnreadableReportError("no wind, temperature or pressure in the report")
    values["direction_deg"] = values.get("direction_deg") or None  # 0 is calm or variable
    if "rain_mm" in values:
        values["rain_mm"] = max(values["rain_mm"], 0.0)  # -0.1 is a trace
    return Observation(Kind.HOURLY.value, **values, unit=Unit.MPS.value, notes=Note.THIRD_PARTY_DECODED.value)


def _period(interval: object) -> timedelta | None:
    start, slash, end = str(interval).partition("/")
    return datetime.fromisoformat(end) - datetime.fromisoformat(start) if slash else None
