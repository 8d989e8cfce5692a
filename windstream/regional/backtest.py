"""Split-sample scores: fit one half of each record, and count the storms of the other half against its levels."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, NamedTuple

import numpy as np

from windstream.extremes import FitOptions, StormType
from windstream.extremes.estimate import CannotFitError
from windstream.extremes.inputs import Inputs
from windstream.extremes.samples import Sample
from windstream.extremes.station import StationFits
from windstream.model.neighbours import Neighbour
from windstream.model.record import Record
from windstream.model.replies import TypedDict, noted

RETURN_PERIODS = (2, 10, 50)
_COMPARED_YEARS = 50  # the level on which a station's halves should agree
_LEAST_TEST_YEARS = 0.5

Halves = tuple[Inputs, Inputs]


class Trial(NamedTuple):
    """One half's levels, tried on the other half. The sequences have an item for each return period."""

    half: int  # which one was fitted
    test_years: float
    design_ms: float
    passed: Sequence[int]
    losses: Sequence[float]


class LevelScore(TypedDict):
    return_period: float
    passed: Annotated[int, noted("Storms of the other half above the level.")]
    expected: float
    ratio: Annotated[float | None, noted("Passed over expected. Above 1, the levels are too low.")]
    score_ms: float | None


class Score(TypedDict):
    stations: int
    fits: int
    test_years: float
    levels: list[LevelScore]
    score_ms: Annotated[float | None, noted("The mean quantile score of the levels. Lower is better.")]
    pairs: Annotated[int, noted("Stations with a fit of both halves.")]
    halves_differ_ms: Annotated[float | None, noted("The RMS difference of their 50-year gusts.")]


def is_odd(year: int) -> bool:
    return year % 2 == 1


def split(record: Record, in_first: Callable[[int], bool]) -> tuple[Record, Record]:
    """Divide a record by calendar years."""

    def half(wanted: bool) -> Record:
        return replace(
            record,
            peaks=tuple(peak for peak in record.peaks if in_first(peak.time.year) == wanted),
            valid_hours={
                day: hours for day, hours in record.valid_hours.items() if in_first(day.year) == wanted
            },
        )

    return half(True), half(False)


def try_halves(
    own: Halves,
    neighbours: Mapping[Neighbour, Halves],
    tests: Sequence[Sample],
    options: FitOptions,
    return_periods: Sequence[float] = RETURN_PERIODS,
) -> list[Trial]:
    """Fit each half that can be, and try it on the storms of the other, which `tests` has in the halves' order.

    Donors give only the same half, or the storms under test would be in the fit. Every method's level is the gust
    passed once in the period on average, so that those of annual maxima can be compared with the rest.
    """
    periods = np.array(return_periods, dtype=float)
    trials = []
    for half, test in enumerate(reversed(tests)):
        if test.years < _LEAST_TEST_YEARS:
            continue
        try:
            climate = StationFits(
                own[half], options, {each: its[half] for each, its in neighbours.items()}
            ).climate()
        except CannotFitError:
            continue
        *levels_ms, design_ms = climate.gust(np.log([*periods, _COMPARED_YEARS])).tolist()
        excesses_ms = np.maximum(test.arrays.gusts_ms[:, None] - levels_ms, 0)
        # The quantile score for a rate. Its expectation is least at the true level, so hedging cannot improve it.
        losses = test.years * np.array(levels_ms) + periods * excesses_ms.sum(axis=0)
        passed = np.count_nonzero(excesses_ms, axis=0)
        trials.append(Trial(half, test.years, design_ms, passed.tolist(), losses.tolist()))
    return trials


def mixed_samples(halves: Halves) -> list[Sample]:
    return [half.samples[StormType.MIXED] for half in halves]


def in_common(by_method: Mapping[str, Sequence[Trial]]) -> dict[str, list[Trial]]:
    """A station's trials of only the halves that every method could fit, as scores of different storms differ."""
    shared = set.intersection(*({trial.half for trial in trials} for trials in by_method.values()))
    return {method: [each for each in trials if each.half in shared] for method, trials in by_method.items()}


def score(by_station: Collection[Sequence[Trial]], return_periods: Sequence[float] = RETURN_PERIODS) -> Score:
    """Add up one method's trials."""
    trials = [trial for own in by_station for trial in own]
    years = sum(trial.test_years for trial in trials)
    levels: list[LevelScore] = []
    for place, period in enumerate(return_periods):
        passed = sum(trial.passed[place] for trial in trials)
        levels.append(
            {
                "return_period": period,
                "passed": passed,
                "expected": round(years / period, 2),
                "ratio": _quotient(passed * period, years),
                "score_ms": _quotient(sum(trial.losses[place] for trial in trials), years),
            }
        )
    gaps_ms = [own[0].design_ms - own[1].design_ms for own in by_station if len(own) == 2]
    return {
        "stations": sum(map(bool, by_station)),
        "fits": len(trials),
        "test_years": round(years, 2),
        "levels": levels,
        "score_ms": _quotient(sum(sum(trial.losses) for trial in trials), years * len(return_periods)),
        "pairs": len(gaps_ms),
        "halves_differ_ms": round(float(np.sqrt(np.mean(np.square(gaps_ms)))), 3) if gaps_ms else None,
    }


def _quotient(total: float, count: float) -> float | None:
    return round(total / count, 3) if count else None
