"""How many gusts a model's watches foresee, beside two simple rules that issue as many watches."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from windstream.model.replies import TypedDict
from windstream.model.series import BoolArray, FloatArray, IntArray, clock_of
from windstream.model.times import HOUR_S
from windstream.watch.features import Scene
from windstream.watch.outcomes import HORIZON_S, Outcomes

RULE_RADIUS_KM = 100.0
COMPARED_PROBABILITIES = (0.05, 0.1, 0.15, 0.2, 0.3, 0.5)
_HOURS_A_YEAR = 8766
_BIN_EDGES = (0, 0.005, 0.02, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 1)


class Skill(TypedDict):
    watches: int
    came_true: float | None  # the share of the watches
    foreseen: float  # the share of the onsets
    foreseen_by_lead: list[int]  # onsets that were reported up to 1, 2 and 3 hours after their watch began


class Comparison(TypedDict):
    probability: float  # from which the model issues a watch
    watches_per_station_year: float
    model: Skill
    own_gust: Skill
    nearby_gust: Skill
    ratio: float | None  # the onsets that the model foresaw, over those of the better rule


class ReliabilityBin(TypedDict):
    reports: int
    forecast: float
    observed: float


class Score(TypedDict):
    threshold_ms: float
    stations: int
    station_years: float
    onsets: int
    brier_skill: float  # against always forecasting the scored reports' own rate
    comparisons: list[Comparison]
    reliability: list[ReliabilityBin]


class Trial(NamedTuple):
    """One station's forecasts and their outcomes, at most one an hour."""

    time: IntArray
    probability: FloatArray
    own_gust_ms: FloatArray
    nearby_gust_ms: FloatArray
    in_lull: BoolArray  # only then is a watch news
    next_onset: IntArray  # the time of the first gust within the horizon, or -1

    @classmethod
    def of(cls, scene: Scene, probability: FloatArray, outcomes: Outcomes, threshold_ms: float) -> Self:
        """The outcome of each of the scene's times must be known."""
        in_lull = outcomes.top_behind_ms(scene.time) < threshold_ms
        comes = outcomes.top_ahead_ms(scene.time) >= threshold_ms
        gusts = np.append(outcomes.time[outcomes.gust_ms >= threshold_ms], -1)
        nearby = np.append(True, scene.distance_km <= RULE_RADIUS_KM)
        return cls(
            scene.time,
            probability,
            scene.gust_ms[:, 0].copy(),
            np.nanmax(scene.gust_ms[:, nearby], axis=1),
            in_lull,
            np.where(in_lull & comes, gusts[gusts[:-1].searchsorted(scene.time, "right")], -1),
        )

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def score(trials: Sequence[Trial], threshold_ms: float, probabilities: Sequence[float]) -> Score | None:
    """Score one trial for each station. None if they hold no onset."""
    if not any((trial.next_onset >= 0).any() for trial in trials):
        return None
    every = Trial.joined(trials)
    track = np.repeat(np.arange(len(trials)), [len(trial.time) for trial in trials])
    every = every._replace(
        time=clock_of(track, every.time),
        next_onset=np.where(every.next_onset < 0, -1, clock_of(track, every.next_onset)),
    )
    lulls = Trial._make(column[every.in_lull] for column in every)
    comes, years = lulls.next_onset >= 0, len(every.time) / _HOURS_A_YEAR
    return {
        "threshold_ms": threshold_ms,
        "stations": len(trials),
        "station_years": round(years, 2),
        "onsets": _count_onsets(lulls),
        "brier_skill": round(float(1 - np.mean((lulls.probability - comes) ** 2) / (comes.var() or 1)), 3),
        "comparisons": [_compare(lulls, probability, years) for probability in probabilities],
        "reliability": _reliability(lulls.probability, comes),
    }


def _compare(trial: Trial, probability: float, years: float) -> Comparison:
    watches = _watches(trial.time, trial.probability >= probability)
    model = _skill(trial, watches)
    own, nearby = (
        _skill(trial, _as_many_watches(trial.time, gust_ms, len(watches)))
        for gust_ms in (trial.own_gust_ms, trial.nearby_gust_ms)
    )
    by_rule = max(sum(own["foreseen_by_lead"]), sum(nearby["foreseen_by_lead"]))
    return {
        "probability": probability,
        "watches_per_station_year": round(len(watches) / years, 1),
        "model": model,
        "own_gust": own,
        "nearby_gust": nearby,
        "ratio": round(sum(model["foreseen_by_lead"]) / by_rule, 2) if by_rule else None,
    }


def _watches(clock: IntArray, raised: BoolArray) -> IntArray:
    """The rows at which a watch begins. It lasts for the horizon, and renewing it counts as another."""
    rows = np.flatnonzero(raised)
    following = clock[rows].searchsorted(clock[rows] + HORIZON_S).tolist()
    starts, place = [], 0
    while place < len(rows):
        starts.append(place)
        place = following[place]
    return rows[starts]


def _as_many_watches(clock: IntArray, gust_ms: FloatArray, wanted: int) -> IntArray:
    """The watches of the highest cut that gives at least so many, so that a tie favours the rule."""
    cuts_ms = np.append(np.inf, np.unique(gust_ms)[::-1])
    place = bisect_left(cuts_ms[:-1], wanted, key=lambda cut_ms: len(_watches(clock, gust_ms >= cut_ms)))
    return _watches(clock, gust_ms >= cuts_ms[place])


def _skill(trial: Trial, watches: IntArray) -> Skill:
    true = watches[trial.next_onset[watches] >= 0]
    lead_hours = (trial.next_onset[true] - trial.time[true] - 1) // HOUR_S
    return {
        "watches": len(watches),
        "came_true": round(len(true) / len(watches), 3) if len(watches) else None,
        "foreseen": round(
            len(true) / _count_onsets(trial), 3
        ),  # watches do not overlap, so none shares an onset
        "foreseen_by_lead": np.bincount(lead_hours, minlength=HORIZON_S // HOUR_S).tolist(),
    }


def _count_onsets(trial: Trial) -> int:
    return len(np.unique(trial.next_onset[trial.next_onset >= 0]))


def _reliability(probability: FloatArray, comes: BoolArray) -> list[ReliabilityBin]:
    bins = [(probability >= low) & ((probability < high) | (high == 1)) for low, high in pairwise(_BIN_EDGES)]
    return [
        {
            "reports": int(inside.sum()),
            "forecast": round(float(probability[inside].mean()), 4),
            "observed": round(float(comes[inside].mean()), 4),
        }
        for inside in bins
        if inside.any()
    ]
