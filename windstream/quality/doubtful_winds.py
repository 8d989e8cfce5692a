"""Choose between the readings of a damaged wind group, by the reports around it (Vallis Figure 6.2)."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from windstream.model.observations import Note, Wind
from windstream.model.series import IntArray, Series, as_stored
from windstream.model.times import HOUR_S
from windstream.model.units import MS_PER_UNIT, Unit
from windstream.quality.gusts import OPEN_TERRAIN_GUST_FACTOR, STRONG_GUST_MS
from windstream.quality.outflow import storm_possible
from windstream.quality.windows import Windows

REACH_S = 3 * HOUR_S  # one SYNOP interval
# How far a reading may lie outside the speeds on either side: first 2 kt, and if none is that near, 8 kt.
_TOLERANCES_MS = (1.1, 4.2)
_DOUBTFUL, _SETTLED, _CORRECTED = int(Note.DOUBTFUL), int(Note.SETTLED), int(Note.OPERATOR_CORRECTED)


class _Surroundings(NamedTuple):
    """What the clearly written reports around a damaged one say."""

    before_ms: float
    after_ms: float
    unit: int  # UNSTATED unless they agree
    storm_possible: bool


def settle_doubtful_winds(series: Series) -> tuple[Series, dict[int, str]]:
    """Work out afresh the wind of each row that has candidates, and say by row why one was chosen."""
    unclear = sorted(row for row, detail in series.details.items() if detail.candidates)
    rows = np.array([row for row in unclear if not series.notes[row] & _CORRECTED], np.int64)
    if not len(rows):
        return series, {}

    notes, winds, reasons = series.notes.copy(), [], {}
    notes[rows] &= ~_SETTLED
    for row, around in zip(rows.tolist(), _surroundings(series, rows, unclear), strict=True):
        readings = _in_local_unit(series.details[row].candidates, around.unit)
        if not notes[row] & _DOUBTFUL:
            wind = readings[0]
            if wind.unit == around.unit != Unit.UNSTATED:
                reasons[row] = f"no unit was given; the reports around it are in {Unit(wind.unit).name}"
        elif chosen := _only_fitting(readings, around):
            wind = chosen
            notes[row] |= _SETTLED
            reasons[row] = (
                f"only the reading of {wind.speed_ms:.1f} m/s fits between the {around.before_ms:.1f} m/s "
                f"before and the {around.after_ms:.1f} m/s after"
            )
        else:
            direction_deg, _, gust_ms, _ = (_agreed(values) for values in zip(*readings, strict=True))
            wind = Wind(direction_deg, None, gust_ms)  # a gust that every reading has is in no doubt
        winds.append(wind[:3])

    columns = np.array((series.direction_deg, series.speed_ms, series.gust_ms))
    columns[:, rows] = as_stored(np.array(winds, np.float64)).T
    return replace(
        series, direction_deg=columns[0], speed_ms=columns[1], gust_ms=columns[2], notes=notes
    ), reasons


def _agreed(values: tuple[float | None, ...]) -> float | None:
    return values[0] if len(set(values)) == 1 else None


def _surroundings(series: Series, rows: IntArray, unclear: list[int]) -> list[_Surroundings]:
    clear = ~np.isnan(series.speed_ms) & (series.notes & int(Note.OPERATOR_REJECTED) == 0)
    clear[unclear] = False
    positions = np.where(clear, np.arange(len(series)), np.nan)
    last_before = Windows.before(series, rows, REACH_S).highest(positions)
    first_after = Windows.after(series, rows, REACH_S).lowest(positions)
    speeds_ms = np.append(series.speed_ms, np.nan)
    before_ms, after_ms = speeds_ms[np.nan_to_num((last_before, first_after), nan=-1).astype(np.int64)]

    stated = np.where(clear & (series.unit != int(Unit.UNSTATED)), series.unit, np.nan)
    nearby = Windows.around(series, rows, REACH_S, REACH_S)
    lowest = nearby.lowest(stated)
    units = np.where(lowest == nearby.highest(stated), lowest, int(Unit.UNSTATED)).astype(np.int64)
    columns = (before_ms, after_ms, units, storm_possible(series, rows))
    return list(map(_Surroundings, *(column.tolist() for column in columns)))


def _in_local_unit(candidates: tuple[Wind, ...], unit: int) -> list[Wind]:
    """The readings in the unit used nearby, or else in the likeliest one."""
    known = unit in MS_PER_UNIT and any(wind.unit == unit for wind in candidates)
    chosen = unit if known else candidates[0].unit
    return list(dict.fromkeys(wind for wind in candidates if wind.unit in (chosen, Unit.UNSTATED)))


def _only_fitting(readings: list[Wind], around: _Surroundings) -> Wind | None:
    if np.isnan(around.before_ms + around.after_ms):
        return None
    low_ms, high_ms = sorted((around.before_ms, around.after_ms))
    for tolerance_ms in _TOLERANCES_MS:
        fitting = [
            wind
            for wind in readings
            if wind.speed_ms is not None and low_ms - tolerance_ms <= wind.speed_ms <= high_ms + tolerance_ms
        ]
        if fitting:
            break
    if len(fitting) != 1:
        return None
    # A downburst does not show in the reports on either side, so they cannot rule one out.
    may_lose_a_storm = around.storm_possible and any(
        _is_strong(wind) for wind in readings if wind != fitting[0]
    )
    return None if may_lose_a_storm else fitting[0]


def _is_strong(wind: Wind) -> bool:
    return max(wind.gust_ms or 0, OPEN_TERRAIN_GUST_FACTOR * (wind.speed_ms or 0)) >= STRONG_GUST_MS
