"""Checks for a true value in the wrong place: another hour, another day or another unit."""

import numpy as np

from windstream.model.observations import Kind, Note
from windstream.model.series import Series
from windstream.model.times import DAY_S, HOUR_S
from windstream.model.units import MS_PER_UNIT, Unit
from windstream.quality.checks.outcome import Outcome
from windstream.quality.gusts import STRONG_GUST_MS, gusts_ms
from windstream.quality.windows import Windows, adjacent, highest_beside

REPEATED_GUST_MS = 10.0  # lighter gusts often repeat by chance
_OWN_GUST_FACTOR = 3.0  # up to this, an hour's own wind can account for its gust
_SAME_WEATHER_S = 2 * HOUR_S  # for this long a steady gale can give the same report twice
_COPY_AHEAD_S = 5 * HOUR_S
_BORNE_OUT = 2.0  # by a gust within an hour that is at least half as strong
_IN_STEP_HPA, _IN_STEP_C = 3.0, 8.0
_UNIT_WINDOW_S = 6 * HOUR_S
_UNIT_MAJORITY = 2  # times as many reports


def repeated_gust(series: Series) -> Outcome:
    """Mark a gust that a logger carried over from the hour before (Vallis 4.2). The first one is kept."""
    gust_ms = np.where(series.kind == int(Kind.HOURLY), series.gust_ms, np.nan)
    previous_ms, _ = adjacent(series, gust_ms, HOUR_S)
    unexplained = (gust_ms >= REPEATED_GUST_MS) & (gust_ms > _OWN_GUST_FACTOR * series.speed_ms)
    return Outcome(~np.isnan(previous_ms), (gust_ms == previous_ms) & unexplained)


def repeated_report(series: Series) -> Outcome:
    """Mark a strong wind whose whole report is also filed hours away, or a day before. One of them is kept.

    A copy is false if the adjacent reports show no such wind. If that is true of both, the later one is marked.
    """
    tested, gust_ms = series.fingerprint != 0, gusts_ms(series)
    rows = (tested & (gust_ms >= STRONG_GUST_MS)).nonzero()[0]
    alone = np.zeros(len(series), np.bool_)
    alone[rows] = ~(gust_ms[rows] < _BORNE_OUT * highest_beside(series, gust_ms, rows, HOUR_S))
    rows = alone.nonzero()[0]
    if not len(rows):
        return Outcome(tested, alone)

    owners, members, windows = Windows.around(series, rows, DAY_S, _COPY_AHEAD_S).members()
    same = series.fingerprint[members] == series.fingerprint[rows[owners]]
    later_s = series.clock[members] - series.clock[rows[owners]]
    original = (later_s <= -_SAME_WEATHER_S) | ((later_s >= _SAME_WEATHER_S) & ~alone[members])
    return Outcome.failing(tested, rows[windows.total(same & original) > 0])


def time_mismatch(series: Series) -> Outcome:
    """Mark a report that came with two different times, unless its weather fits where it is filed."""
    tested = series.fingerprint != 0
    mismatched = series.notes & int(Note.TIME_MISMATCH) != 0
    if not mismatched.any():
        return Outcome(tested, mismatched)
    in_step = np.ones(len(series), np.bool_)
    for values, tolerance in (series.pressure_hpa, _IN_STEP_HPA), (series.temperature_c, _IN_STEP_C):
        previous, following = adjacent(series, values, 3 * HOUR_S)
        in_step &= np.fmin(np.abs(values - previous), np.abs(values - following)) <= tolerance
    return Outcome(tested | mismatched, mismatched & ~in_step)


def unit_mix_up(series: Series) -> Outcome:
    """Mark a wind in another unit than the reports around it, whose figure fits them better in theirs."""
    stated = (series.unit != int(Unit.UNSTATED)) & ~np.isnan(series.speed_ms)
    rows = stated.nonzero()[0]
    clock, units = series.clock[rows], series.unit[rows]
    near = clock[1:] - clock[:-1] <= _UNIT_WINDOW_S
    tested, failed = np.zeros((2, len(series)), np.bool_)
    tested[rows[1:][near]] = tested[rows[:-1][near]] = True
    changes = rows[1:][near & (units[1:] != units[:-1])]
    if not len(changes):
        return Outcome(tested, failed)

    rows = rows[np.isin(series.track[rows], series.track[changes])]
    windows, speed_ms = Windows.around(series, rows, _UNIT_WINDOW_S, _UNIT_WINDOW_S), series.speed_ms[rows]
    hundredths = np.rint(np.fmax(series.speed_ms, 0) * 100).astype(np.int64)
    counts = {unit: windows.total(stated & (series.unit == unit)) for unit in MS_PER_UNIT}
    own = [series.unit[rows] == unit for unit in MS_PER_UNIT]
    own_count, figure = (
        np.select(own, list(counts.values())),
        speed_ms / np.select(own, list(MS_PER_UNIT.values()), 1),
    )
    for unit, count in counts.items():
        usual_ms = windows.total(hundredths * (series.unit == unit)) / (100 * np.maximum(count, 1))
        fits_better = np.abs(figure * MS_PER_UNIT[unit] - usual_ms) < np.abs(speed_ms - usual_ms)
        failed[rows] |= (count >= _UNIT_MAJORITY * own_count) & fits_better
    return Outcome(tested, failed)
