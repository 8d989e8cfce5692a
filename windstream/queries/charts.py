"""A station's observations, reduced to what a chart can show."""

import math
from datetime import datetime, timedelta
from typing import Annotated, cast

from windstream.model.errors import OptionError
from windstream.model.observations import Note, flag_names
from windstream.model.options import TimeRange
from windstream.model.replies import TypedDict, noted
from windstream.model.serialise import Json
from windstream.quality.registry import Quantity, check_names, checks_invalidating
from windstream.store import overview, stations
from windstream.store.database import Connection

STEPS = 1500
# Twelve, because aerodromes report in tens of degrees: with sixteen, some sectors would get three and some two.
SECTORS = 12
SPEED_EDGES_MS = (0.5, 2.5, 5.0, 7.5, 10.0, 15.0)  # below the first is calm

_LONGEST = timedelta(days=366)
_INVALIDATED_BY = {
    "direction_deg": checks_invalidating(Quantity.DIRECTION),
    "temperature_c": checks_invalidating(Quantity.TEMPERATURE),
    "pressure_hpa": checks_invalidating(Quantity.PRESSURE),
}
_ROUTINE = int(
    Note.SPECIAL | Note.AUTOMATIC | Note.VARIABLE_DIRECTION | Note.THIRD_PARTY_DECODED | Note.WEATHER_UNKNOWN
)

_Span = TypedDict("_Span", {"station": str, "from": datetime, "to": datetime})


class _Point(TypedDict):
    time: datetime
    direction_deg: float | None
    speed_ms: float | None
    gust_ms: float | None
    temperature_c: float | None
    pressure_hpa: float | None
    flags: list[str]
    suspect: Annotated[list[str], noted("The fields that do not count.")]


class Series(_Span):
    step_s: int
    points: list[_Point]


class _Sector(TypedDict):
    direction_deg: float
    counts: list[int]


class Rose(_Span):
    observations: int
    calm: int
    variable: Annotated[int, noted("Winds with no usable direction.")]
    speeds_from_ms: Annotated[list[float], noted("Where each speed class starts.")]
    sectors: list[_Sector]


def series(connection: Connection, station: str, period: TimeRange, now: datetime) -> Series:
    """Observations thinned to a chart's width. No step loses its top gust, nor its top flagged one."""
    span = _span(connection, station, period, now, timedelta(days=2))
    start, end = span["from"], span["to"]
    step_s = max(1, math.ceil((end - start).total_seconds() / STEPS))
    points = [_point(row) for row in overview.strongest_by_step(connection, station, start, end, step_s)]
    return {**span, "step_s": step_s, "points": points}


def rose(connection: Connection, station: str, period: TimeRange, now: datetime) -> Rose:
    """Counts of the mean winds that passed the checks, by direction and speed."""
    span = _span(connection, station, period, now, timedelta(days=365))
    counts = [[0] * len(SPEED_EDGES_MS) for _ in range(SECTORS)]
    calm = variable = 0
    for sector, speed_class, count in overview.wind_counts(
        connection,
        station,
        span["from"],
        span["to"],
        SECTORS,
        SPEED_EDGES_MS,
        _INVALIDATED_BY["direction_deg"],
    ):
        if speed_class == 0:
            calm += count
        elif sector is None:
            variable += count
        else:
            counts[sector][speed_class - 1] += count
    return {
        **span,
        "observations": calm + variable + sum(map(sum, counts)),
        "calm": calm,
        "variable": variable,
        "speeds_from_ms": list(SPEED_EDGES_MS),
        "sectors": [{"direction_deg": i * 360 / SECTORS, "counts": row} for i, row in enumerate(counts)],
    }


def _span(
    connection: Connection, station: str, period: TimeRange, now: datetime, default: timedelta
) -> _Span:
    """Fill in the ends that were not given. With neither, it ends at the station's last observation."""
    stations.require(connection, station)
    start, end = period.start, period.end
    if end is None:
        _, last_time = stations.extent(connection, station) or (None, now)
        end = min(last_time, now) if start is None else start + default
    if start is not None and end - start > _LONGEST:
        raise OptionError("from", f"is more than {_LONGEST.days} days before `to`")
    return {"station": station, "from": start or end - default, "to": end}


def _point(row: Json) -> _Point:
    usable, failed, notes = row.pop("usable"), row.pop("failed"), row.pop("notes") & ~_ROUTINE
    invalid = [name for name, checks in _INVALIDATED_BY.items() if failed & checks]
    invalid += [] if usable else ["speed_ms", "gust_ms"]
    return {
        **cast(_Point, row),
        "flags": (flag_names(Note, notes) if notes else []) + check_names(failed),
        "suspect": [name for name in invalid if row[name] is not None],
    }
