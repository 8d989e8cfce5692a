"""A turned vane: for months on end the wind rose has its usual shape, but points elsewhere (Vallis 6.4)."""

import numpy as np

from windstream.model.series import FloatArray, IntArray
from windstream.quality.health.climate import LEAST_DAYS, same_months
from windstream.quality.health.days import SECTORS, Days, date_of, month_of
from windstream.quality.health.periods import Fault, Period, chains

_LEAST_MONTHS = 4  # a blocked winter can blow from the wrong side for three
_BRIDGED_MONTHS = 2
_LEAST_TURN = 2  # sectors
_LEAST_GAIN = 0.25  # how much more of the rose must match the usual one once it is turned back
_LEAST_MINUTES = LEAST_DAYS * 24 * 60 / 2  # half of the time may be too still to turn a vane

_TURNS = np.arange(SECTORS)
_TURNED_BACK = (_TURNS[:, None] + _TURNS) % SECTORS
_LARGE = np.minimum(_TURNS, SECTORS - _TURNS) >= _LEAST_TURN


def turned_vanes(days: Days) -> list[Period]:
    month, firsts = np.unique(month_of(days["day"]), return_index=True)
    minutes = np.add.reduceat(days["sector_minutes"], firsts, dtype=np.float64)
    totals = minutes.sum(axis=1, keepdims=True)
    roses, usual = minutes / np.maximum(totals, 1), np.zeros_like(minutes)
    observed = totals[:, 0] >= _LEAST_MINUTES
    for alike in same_months(month, observed):
        season = (month - month[alike[0]] + 1) % 12 <= 2  # with the month before and the month after
        usual[alike] = _typical(roses[observed & season])
    judged = np.flatnonzero(usual.any(axis=1))
    matches = _overlap(roses[judged][:, _TURNED_BACK], usual[judged][:, None])  # by month and turn
    turned = np.flatnonzero(matches[:, _LARGE].max(axis=1) - matches[:, 0] >= _LEAST_GAIN)

    periods = []
    stops = np.append(firsts[1:], len(days))
    for chain in chains(turned, _BRIDGED_MONTHS + 1):
        match = matches[chain[0] : chain[-1] + 1].mean(axis=0)  # one turn must suit them all
        turn = int(match.argmax())
        if len(chain) >= _LEAST_MONTHS and _LARGE[turn] and match[turn] - match[0] >= _LEAST_GAIN:
            running = bool(chain[-1] == len(judged) - 1)
            stop = len(days) if running else stops[judged[chain[-1]]]
            periods.append(_period(days["day"][firsts[judged[chain[0]]] : stop], turn, match, running))
    return periods


def _overlap(rose: FloatArray, other: FloatArray) -> FloatArray:
    shared: FloatArray = np.minimum(rose, other).sum(axis=-1)
    return shared


def _typical(roses: FloatArray) -> FloatArray:
    """The mean of the most central rose and those most like it. Of two clusters, this follows the larger."""
    likeness = _overlap(roses[:, None], roses)
    nearest = np.argsort(-likeness[likeness.sum(axis=1).argmax()], kind="stable")
    typical: FloatArray = roses[nearest[: len(roses) // 2 + 1]].mean(axis=0)
    return typical


def _period(day: IntArray, turn: int, match: FloatArray, running: bool) -> Period:
    turn_deg = 180 - (180 - turn * 360 // SECTORS) % 360
    evidence = {
        "turn_deg": turn_deg,
        "match": round(float(match[0]), 2),
        "match_turned_back": round(float(match[turn]), 2),
    }
    reason = (
        f"the wind rose is turned by {turn_deg:+d}°: {match[0]:.0%} of it matches the usual one, "
        f"and {match[turn]:.0%} once turned back"
    )
    return Period(Fault.TURNED_VANE, date_of(day[0]), date_of(day[-1]), running, reason, evidence)
