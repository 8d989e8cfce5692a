"""An observation as the command line and the API show it."""

from datetime import datetime, timedelta

from windstream.model.observations import (
    MEASUREMENTS,
    Detail,
    Kind,
    Note,
    Observation,
    Weather,
    flag_names,
)
from windstream.model.serialise import Json
from windstream.model.units import Unit

_UNIT_NAMES: dict[int, str] = {Unit.KT: "kt", Unit.MPS: "m/s", Unit.KMH: "km/h"}


def describe(station: str, time: datetime, observation: Observation) -> Json:
    """An observation as `windstream decode --json` prints it. Speeds are in m/s; `unit` is the reported one."""
    detail = observation.detail or Detail()
    values = {name: getattr(observation, name) for name in MEASUREMENTS}
    peak_age_s = values.pop("peak_age_s")
    return {
        "station": station,
        "time": time,
        **values,
        "peak_time": None if peak_age_s is None else time - timedelta(seconds=peak_age_s),
        "thunder": bool(observation.weather & Weather.THUNDER.value),
        "weather": flag_names(Weather, observation.weather),
        "kind": Kind(observation.kind).name.lower(),
        "unit": _UNIT_NAMES.get(observation.unit),
        "flags": flag_names(Note, observation.notes),
        "candidates": [{**wind._asdict(), "unit": _UNIT_NAMES.get(wind.unit)} for wind in detail.candidates],
        "remarks": list(detail.remarks),
        "withdrawn": list(detail.withdrawn),
    }
