"""Bursts of false gusts. Among so many, some fall on a real shower and pass for storms (Vallis 6.4)."""

from typing import NamedTuple

import numpy as np

from windstream.model.series import BoolArray, FloatArray, IntArray
from windstream.model.times import DAY_S
from windstream.quality.gusts import STRONG_GUST_MS
from windstream.quality.health.days import Days, date_of
from windstream.quality.health.periods import Fault, Period, chains

# The longest pause in days, and how many false gusts it takes: a fault that comes and goes, and a dense burst.
_SCALES = ((30, 20), (10, 6))
_MOST_A_DAY = 2  # that count, so that one violent day which fools the checks is never a burst
_LEAST_FALSE_SHARE = 1 / 3  # of the strong gusts: a few errors do not exclude a windy season


class Gusts(NamedTuple):
    """A station's gust events, in time order."""

    time: IntArray  # Unix seconds
    gust_ms: FloatArray
    suspect: BoolArray


def bursts(days: Days, gusts: Gusts) -> list[Period]:
    strong = gusts.gust_ms >= STRONG_GUST_MS
    day, gust_ms, suspect = gusts.time[strong] // DAY_S, gusts.gust_ms[strong], gusts.suspect[strong]
    periods: list[Period] = []
    unexplained = suspect.copy()
    for pause_days, least in _SCALES:
        for chain in chains(day[unexplained], pause_days):
            inside = (day >= chain[0]) & (day <= chain[-1])
            counted = np.minimum(np.unique(chain, return_counts=True)[1], _MOST_A_DAY).sum()
            if counted >= least and len(chain) >= _LEAST_FALSE_SHARE * inside.sum():
                running = bool(np.count_nonzero(days["day"] > chain[-1]) < pause_days)
                periods.append(_period(chain, gust_ms[inside], suspect[inside], running))
                unexplained &= ~inside
    return periods


def _period(false_days: IntArray, gust_ms: FloatArray, suspect: BoolArray, running: bool) -> Period:
    evidence = {
        "false_gusts": len(false_days),
        "strong_gusts": len(gust_ms),
        "top_false_gust_ms": float(gust_ms[suspect].max()),
    }
    reason = (
        f"{len(false_days)} of {len(gust_ms)} gusts of {STRONG_GUST_MS:g} m/s or more are suspect, "
        f"up to {evidence['top_false_gust_ms']:.1f} m/s"
    )
    return Period(
        Fault.FALSE_GUSTS, date_of(false_days[0]), date_of(false_days[-1]), running, reason, evidence
    )
