"""The regional method, on simulated regions."""

import json
from dataclasses import replace

import numpy as np
import pytest

from tests.support.climates import DOWNBURSTS, GALES, level, simulated_record, simulated_region, true_level
from windstream.extremes import FitOptions, directional_factors, fit_maxima, fit_record, return_level
from windstream.model.events import Verdict
from windstream.model.neighbours import Neighbour
from windstream.regional import fit_pool

REGIONAL = FitOptions(method="regional", resamples=1000)
RECORD, _, NEIGHBOURS = simulated_region(3)
NEAREST = min(NEIGHBOURS, key=lambda neighbour: neighbour.distance_km)


def mixed(record=RECORD, neighbours=NEIGHBOURS):
    return fit_record(record, REGIONAL, neighbours=neighbours)[-1]


def weights(fit):
    return {donor.station: donor.weight for donor in fit.donors}


def stretched(record, factor):
    peaks = (peak._replace(gust_ms=factor * peak.gust_ms) for peak in record.peaks)
    return replace(record, peaks=tuple(peaks))


def test_short_records_come_far_nearer_the_truth_than_by_themselves():
    errors = []
    for seed in range(30):
        record, kinds, neighbours = simulated_region(3, seed, spread=0.1)
        fits = mixed(record, neighbours), fit_record(record, FitOptions(resamples=200))[-1]
        errors.append([level(fit).gust_ms - true_level(kinds) for fit in fits])
    regional, alone = np.sqrt(np.mean(np.square(errors), axis=0))
    assert regional < 0.6 * alone


def test_the_donors_are_named_and_the_nearer_weigh_more():
    stored = json.loads(json.dumps(mixed().as_json()))
    donors = stored["donors"]
    assert {donor["station"] for donor in donors} == {each.station for each in NEIGHBOURS}
    assert stored["own_weight"] + sum(donor["weight"] for donor in donors) == pytest.approx(1)
    assert 0 < stored["own_weight"] < 0.5
    assert donors[0]["distance_km"] < donors[-1]["distance_km"]
    assert return_level(stored, 50) == pytest.approx(level(mixed()).gust_ms, abs=1e-3)
    assert mixed(neighbours=dict(reversed(NEIGHBOURS.items()))) == mixed()


def test_a_long_record_speaks_for_itself():
    kinds = (GALES, (Verdict.NON_SYNOPTIC, 20.0, 4.5))
    own = fit_record(simulated_record(40, kinds), REGIONAL, neighbours=NEIGHBOURS)[1]
    assert own.as_json()["own_weight"] > 0.9
    assert own.parameters["scale"] == pytest.approx(own.parameters["own_scale"], rel=0.05)


def test_copies_of_one_record_count_about_once():
    def with_copies(count):
        return mixed(neighbours={Neighbour(f"C{n}", 50, 0): NEIGHBOURS[NEAREST] for n in range(count)})

    def width(fit):
        return level(fit).upper_ms - level(fit).lower_ms

    assert sum(weights(with_copies(20)).values()) < 0.55
    assert width(with_copies(20)) > 0.7 * width(with_copies(1))
    assert width(with_copies(20)) > 1.3 * width(mixed())


def test_a_donor_with_false_gales_moves_nothing():
    faulty = mixed(neighbours=NEIGHBOURS | {NEAREST: stretched(simulated_record(25), 3)})
    assert weights(faulty).get(NEAREST.station, 0) < 0.005
    assert level(faulty).gust_ms == pytest.approx(level(mixed()).gust_ms, abs=0.4)


@pytest.mark.parametrize(
    "unfit",
    [
        {NEAREST._replace(height_difference_m=900): RECORD},
        {NEAREST._replace(height_difference_m=-900): RECORD},
        {NEAREST._replace(distance_km=510): RECORD},
        {NEAREST: replace(RECORD, doubtful_site=True)},
        {NEAREST: simulated_record(1.5)},
        {NEAREST: replace(RECORD, peaks=RECORD.peaks[:9])},
        None,
    ],
)
def test_with_no_fit_donor_it_falls_back_and_says_so(unfit):
    record = simulated_record(5)
    alone = fit_record(record, replace(REGIONAL, method="br-mis", mixing="combined"))
    for fit, expected in zip(fit_record(record, REGIONAL, neighbours=unfit), alone, strict=True):
        assert (fit.levels, fit.donors) == (expected.levels, ())
        assert any("so this is BR-MIS" in note for note in fit.notes)


def test_plain_numbers_have_no_neighbours_and_are_told_so():
    storms = [peak.gust_ms for peak in RECORD.peaks]
    fit = fit_maxima(storms, REGIONAL, years=3)
    assert fit.levels == fit_maxima(storms, replace(REGIONAL, method="br-mis"), years=3).levels
    assert "needs neighbouring stations" in fit.notes[0]


@pytest.mark.parametrize("case", ["both types", "unknown types", "few gales", "no neighbours"])
def test_the_mixed_level_is_never_below_a_single_type(case):
    for seed in range(10):
        record = simulated_record(3, ((Verdict.SYNOPTIC, 22.0, 1.2), DOWNBURSTS), seed)
        peaks = record.peaks
        if case == "unknown types":
            peaks = [p._replace(verdict=Verdict.UNDETERMINED) if 19 < p.gust_ms < 21 else p for p in peaks]
        if case == "few gales":
            peaks = [p for p in peaks if p.verdict is Verdict.NON_SYNOPTIC or p.gust_ms > 21]
        neighbours = {} if case == "no neighbours" else NEIGHBOURS
        *by_type, both = fit_record(replace(record, peaks=tuple(peaks)), REGIONAL, neighbours=neighbours)
        assert by_type[1].levels
        for fit in by_type:
            assert all(
                own.gust_ms <= each.gust_ms for own, each in zip(fit.levels, both.levels, strict=False)
            )


def test_directions_and_pools_borrow_too():
    [_, east, *_] = directional_factors(simulated_record(5), REGIONAL, sectors=4, neighbours=NEIGHBOURS)
    assert len(east.as_json()["donors"]) == len(NEIGHBOURS)
    members = {"A": RECORD, "B": simulated_record(3)}
    assert len(fit_pool(members, REGIONAL, neighbours=NEIGHBOURS)[-1].fit.donors) == len(NEIGHBOURS)
