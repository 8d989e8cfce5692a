"""A station's observations, reduced to what a chart can show."""

import math
from datetime import datetime

from windstream.model.observations import Note, flag_names
from windstream.model.serialise import Json
from windstream.quality.registry import Quantity, check_names, checks_invalidating
from windstream.store import overview
from windstream.store.database import Connection

STEPS = 1500
# Twelve, because aerodromes report in tens of degrees: with sixteen, some sectors would get three and some two.
SECTORS = 12
SPEED_EDGES_MS = (0.5, 2.5, 5.0, 7.5, 10.0, 15.0)  # below the first is calm

_FIELDS = {
    "direction_deg": checks_invalidating(Quantity.DIRECTION),
    "temperature_c": checks_invalidating(Quantity.TEMPERATURE),
    "pressure_hpa": checks_invalidating(Quantity.PRESSURE),
}
_ROUTINE = int(Note.SPECIAL | Note.AUTOMATIC | Note.VARIABLE_DIRECTION | Note.THIRD_PARTY_DECODED)


def series(connection: Connection, station: str, start: datetime, end: datetime) -> Json:
    """Observations thinned to a chart's width. No step loses its top gust, nor its top flagged one."""
    step_s = max(1, math.ceil((end - start).total_seconds() / STEPS))
    points = [_point(row) for row in overview.strongest_by_step(connection, station, start, end, step_s)]
    return {"station": station, "from": start, "to": end, "step_s": step_s, "points": points}


def rose(connection: Connection, station: str, start: datetime, end: datetime) -> Json:
    """Counts of the mean winds that passed the checks, by direction and speed."""
    counts = [[0] * len(SPEED_EDGES_MS) for _ in range(SECTORS)]
    calm = variable = 0
    spoiling = _FIELDS["direction_deg"]
    for sector, speed_class, count in overview.wind_counts(
        connection, station, start, end, SECTORS, SPEED_EDGES_MS, spoiling
    ):
        if speed_class == 0:
            calm += count
        elif sector is None:
            variable += count
        else:
            counts[sector][speed_class - 1] += count
    return {
        "station": station,
        "from": start,
        "to": end,
        "observations": calm + variable + sum(map(sum, counts)),
        "calm": calm,
        "variable": variable,
        "speeds_from_ms": list(SPEED_EDGES_MS),
        "sectors": [{"direction_deg": i * 360 / SECTORS, "counts": row} for i, row in enumerate(counts)],
    }


def _point(row: Json) -> Json:
    usable, failed, notes = row.pop("usable"), row.pop("failed"), row.pop("notes") & ~_ROUTINE
    doubted = [name for name, checks in _FIELDS.items() if failed & checks]
    doubted += [] if usable else ["speed_ms", "gust_ms"]
    return row | {
        "flags": (flag_names(Note, notes) if notes else []) + check_names(failed),
        "suspect": [name for name in doubted if row[name] is not None],
    }
