"""Lasting steps in the mean wind, as from a new mast, site or instrument (Gatey 2011, 3.1.2)."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from windstream.model.series import FloatArray, IntArray
from windstream.quality.health.climate import LEAST_DAYS, Means
from windstream.quality.health.days import Days

_LEAST_MONTHS = 12  # on either side, so that no season can pass for a step
_LEAST_STEP = math.log(1.1)
_LEAST_LONE_STEP = math.log(1.2)  # with no neighbour, as a windy year can be a tenth above the last
_MOST_STEPS = 10
_LEAST_SHARED_MONTHS = 2 * _LEAST_MONTHS
LEAST_COMPARED_DAYS = _LEAST_SHARED_MONTHS * LEAST_DAYS  # a neighbour with fewer cannot be a witness


class Anomalies(NamedTuple):
    """The months that have a mean and a climate, and the logarithm of the one over the other."""

    month: IntArray
    value: FloatArray


class ChangePoint(NamedTuple):
    month: str  # the first of the new level, as 2010-01
    ratio: float  # of the mean after to the mean before, with the neighbours' change taken out
    neighbours: int  # how many it was compared with
    reason: str


def change_points(days: Days, neighbours: Mapping[str, Days]) -> list[ChangePoint]:
    """Find the steps in `days`, which must hold only days that count. The neighbours' anomaly is removed first."""
    return change_points_in(anomalies(days), {name: anomalies(other) for name, other in neighbours.items()})


def change_points_in(station: Anomalies, neighbours: Mapping[str, Anomalies]) -> list[ChangePoint]:
    month, own = station
    if len(month) < 2 * _LEAST_MONTHS:
        return []
    nearby = {name: _anomalies_in(month, other) for name, other in neighbours.items()}
    table = np.reshape(list(nearby.values()), (len(nearby), len(month)))
    compared = np.isfinite(table).any(axis=0)
    relative = own.copy()
    if compared.any():
        relative[compared] -= np.nanmedian(table[:, compared], axis=0)

    found = []
    for (first, middle), (_, stop) in pairwise(pairwise([0, *best_breaks(relative), len(month)])):
        step, own_step = (
            values[middle:stop].mean() - values[first:middle].mean() for values in (relative, own)
        )
        witnesses = tuple(
            name
            for name, values in nearby.items()
            if min(np.isfinite(values[first:middle]).mean(), np.isfinite(values[middle:stop]).mean()) >= 0.5
        )
        # Ignore a step relative to the neighbours that the station's own series lacks: it is theirs.
        if abs(step) >= (_LEAST_STEP if witnesses else _LEAST_LONE_STEP) and own_step / step >= 0.5:
            found.append(_change_point(int(month[middle]), math.exp(step), witnesses))
    return found


def anomalies(days: Days) -> Anomalies:
    means = Means.of(days)
    usual_ms = means.usual_ms()
    known = (means.month_weight >= LEAST_DAYS) & (means.month_ms > 0) & ~np.isnan(usual_ms)
    return Anomalies(means.month[known], np.log(means.month_ms[known] / usual_ms[known]))


def _anomalies_in(month: IntArray, neighbour: Anomalies) -> FloatArray:
    """A neighbour's anomalies in these months, centred so that its coming and going makes no step."""
    their_month, theirs = neighbour
    _, here, there = np.intersect1d(month, their_month, return_indices=True)
    aligned = np.full(len(month), np.nan)
    if len(here) >= _LEAST_SHARED_MONTHS:
        aligned[here] = theirs[there] - theirs[there].mean()
    return aligned


def best_breaks(values: FloatArray) -> list[int]:
    """The best split into level stretches, their number chosen by Caussinus and Lyazrhi's penalty."""
    count = len(values)
    sums, squares = (np.concatenate([[0], np.cumsum(column)]) for column in (values, values**2))
    ends = np.arange(count + 1)
    length = ends[:, None] - ends  # from the column's index to the row's
    error = squares[:, None] - squares - (sums[:, None] - sums) ** 2 / np.maximum(length, 1)
    error[length < _LEAST_MONTHS] = np.inf

    least_error = error[:, 0]  # for the values up to each index
    last_breaks: list[IntArray] = []  # likewise, with one step, with two, and so on
    best_score, best_steps = math.inf, 0
    totals = np.empty_like(error)
    for steps in range(min(_MOST_STEPS + 1, count // _LEAST_MONTHS)):
        score = math.log(max(least_error[count], 1e-9)) + 2 * steps / (count - 1) * math.log(count)
        if score < best_score:
            best_score, best_steps = score, steps
        last_breaks.append(np.add(least_error, error, out=totals).argmin(axis=1))
        least_error = totals[ends, last_breaks[-1]]
    breaks = [count]
    for last_break in reversed(last_breaks[:best_steps]):
        breaks.insert(0, int(last_break[breaks[0]]))
    return breaks[:-1]


def _change_point(month: int, ratio: float, neighbours: tuple[str, ...]) -> ChangePoint:
    against = f"against {', '.join(neighbours)}" if neighbours else "with no neighbour to compare"
    reason = f"the mean wind {'rises' if ratio > 1 else 'falls'} by {abs(ratio - 1):.0%}, {against}"
    return ChangePoint(str(np.datetime64(month, "M")), round(ratio, 2), len(neighbours), reason)
