"""Whether months that read above the rest of a record are a fault, or the good years of a sensor that decayed."""

import math

import numpy as np

from windstream.model.series import FloatArray
from windstream.quality.health.levels import Run, middle

_YEAR = 12
_STEP_MONTHS = 6  # on either side, to measure a step
_END_MONTHS = 3  # a run this near an end of the record touches it
_SUDDEN_SHARE = 2 / 3  # of a fall
_NOTICEABLE = math.log(1.15)
_WINDY_SITE = math.log(1.3)
_WRONG_UNIT = math.log(1.6)  # the nearest units are knots and m/s, a factor of 1.94


def are_good_years(level: FloatArray, over_reference: FloatArray, run: Run) -> bool:
    """`level` and `over_reference` are monthly logarithms, NaN where unknown, and `run` is the high months.

    A fault that reads high starts and ends at once. Wear is gradual, only slows a sensor, and ends with a new one.
    """
    known = ~np.isnan(level)
    first, stop = (int(np.count_nonzero(known[:edge])) for edge in run)
    level, over_reference = level[known], over_reference[known]
    if _fades(level, first, stop):
        return True
    if min(first, len(level) - stop) >= _END_MONTHS:
        return False
    high, rest = _during_and_outside(over_reference, first, stop)
    if high < min(_NOTICEABLE, -rest):
        return True  # these months are the ones that are ordinary for the region
    if high > _WINDY_SITE and abs(rest) < _NOTICEABLE:
        return False
    high, rest = _during_and_outside(level, first, stop)
    # Nothing says which side of this step is right. The higher is the safer for design, if it is long enough to fit.
    return stop - first >= 2 * _YEAR and not high - rest >= _WRONG_UNIT


def _fades(level: FloatArray, first: int, stop: int) -> bool:
    """Whether no one step at the run's end makes up most of the fall, and the level goes on falling after it."""
    after = level[stop:]
    if stop - first < _STEP_MONTHS or len(after) < 2 * _YEAR:
        return False
    step = max(
        middle(level[max(at - _STEP_MONTHS, first) : at]) - middle(level[at : at + _STEP_MONTHS])
        for at in range(stop - _STEP_MONTHS // 2, stop + _STEP_MONTHS + 1)
    )
    fall = middle(level[first:stop]) - middle(after)
    lowest = min(middle(after[at : at + _YEAR]) for at in range(_YEAR, len(after) - _YEAR + 1))
    return step < _SUDDEN_SHARE * fall and middle(after[:_YEAR]) - lowest > _NOTICEABLE


def _during_and_outside(values: FloatArray, first: int, stop: int) -> tuple[float, float]:
    return middle(values[first:stop]), middle(np.concatenate([values[:first], values[stop:]]))
