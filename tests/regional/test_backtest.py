"""Split-sample scores, on records whose truth is known."""

from dataclasses import replace

import pytest

from tests.support.climates import simulated_record, simulated_region
from windstream.extremes import FitOptions, fit_record, independent_storms, return_level
from windstream.extremes.inputs import draw_inputs
from windstream.regional.backtest import Trial, in_common, is_odd, mixed_samples, score, split, try_halves

BR_MIS, REGIONAL = FitOptions(resamples=200), FitOptions(method="regional")


def halves(record):
    return tuple(draw_inputs(half, REGIONAL) for half in split(record, is_odd))


def trials(record, options, neighbours=None):
    around = {each: halves(other) for each, other in (neighbours or {}).items()}
    return try_halves(halves(record), around, mixed_samples(halves(record)), options)


def test_a_trial_counts_the_storms_of_the_years_that_the_fit_did_not_see():
    record = simulated_record(9)
    odd, even = split(record, is_odd)
    assert {peak.time.year for peak in odd.peaks} == {2001, 2003, 2005, 2007}
    level_ms = return_level(fit_record(odd, BR_MIS)[-1].as_json(), 2)
    above = [storm.gust_ms - level_ms for storm in independent_storms(even.peaks) if storm.gust_ms > level_ms]
    first, _ = trials(record, BR_MIS)
    assert above
    assert (first.test_years, first.passed[0]) == (5, len(above))
    assert first.losses[0] == pytest.approx(5 * level_ms + 2 * sum(above))


def test_donors_give_only_the_half_that_is_fitted():
    record, _, neighbours = simulated_region(6, stations=5)

    def stormier_even_years(other):
        peaks = (p if is_odd(p.time.year) else p._replace(gust_ms=1.5 * p.gust_ms) for p in other.peaks)
        return replace(other, peaks=tuple(peaks))

    before = trials(record, REGIONAL, neighbours)
    after = trials(record, REGIONAL, {each: stormier_even_years(other) for each, other in neighbours.items()})
    assert after[0] == before[0]
    assert after[1].design_ms > before[1].design_ms


def test_the_better_method_has_the_better_scores():
    regions = [simulated_region(6, seed, stations=10) for seed in range(40)]
    alone, regional = (
        score([trials(record, options, neighbours) for record, _, neighbours in regions])
        for options in (BR_MIS, REGIONAL)
    )
    assert (regional["fits"], regional["pairs"], regional["levels"][1]["expected"]) == (80, 40, 24)
    assert 0.7 < regional["levels"][1]["ratio"] < 1.4
    assert regional["score_ms"] < alone["score_ms"]
    assert regional["halves_differ_ms"] < 0.7 * alone["halves_differ_ms"]


def test_methods_are_compared_on_the_same_halves():
    first, second = (Trial(half, 2, 30, [0], [1]) for half in (0, 1))
    assert in_common({"one": [first, second], "other": [second]}) == {"one": [second], "other": [second]}
    assert score([[]])["score_ms"] is None
