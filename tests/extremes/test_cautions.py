"""The notes that say when not to trust a level."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support.climates import DOWNBURSTS, level, simulated_record
from windstream.extremes import FitOptions, fit_maxima, fit_record
from windstream.model.events import Verdict

MAXIMA = (27 + 2.5 * -np.log(-np.log((np.arange(24) + 0.56) / 24.12))).round(1).tolist()
QUICK = FitOptions(resamples=200)


def notes(fit, words):
    return [note for note in fit.notes if words in note]


def test_a_short_record_says_which_levels_it_cannot_support():
    for fit in fit_record(simulated_record(2.5), QUICK):
        assert fit.as_json()["supported_years"] == 25
        assert notes(fit, "too short for levels beyond 25 years")
        assert notes(fit, "2.5 valid years, and a design speed needs 3")
    assert not fit_record(simulated_record(10), replace(QUICK, return_periods=(10, 100)))[1].notes


@pytest.mark.parametrize("method", ["gringorten", "moments", "least-squares", "harris", "gev"])
def test_a_value_that_sways_the_result_is_named(method):
    options = replace(QUICK, method=method)
    sound, swayed = fit_maxima(MAXIMA, options), fit_maxima([*MAXIMA, 99.9], options)
    assert not notes(sound, "One value")
    moved = f"from {level(sound).gust_ms:.1f} to {level(swayed).gust_ms:.1f} m/s"
    assert notes(swayed, f"One value, 99.9 m/s, moves the 50-year gust {moved}")


def test_the_smallest_sample_and_a_low_value_are_checked_too():
    assert notes(fit_maxima([*MAXIMA[::3], 30, 99.9], replace(QUICK, method="blue")), "One value, 99.9")
    assert notes(fit_maxima([*MAXIMA, 0], replace(QUICK, method="mle")), "One value, 0.0")


@pytest.mark.parametrize("mixing", ["pooled", "combined", "envelope"])
@pytest.mark.parametrize("method", ["br-mis", "regional"])
def test_a_storm_that_sways_a_station_is_named_with_its_day(method, mixing):
    record = simulated_record(5)
    wild = record.peaks[0]._replace(gust_ms=80.0, verdict=Verdict.NON_SYNOPTIC)
    record = replace(record, peaks=(wild, *record.peaks[1:]))
    gales, *others = fit_record(record, replace(QUICK, method=method, mixing=mixing))
    assert not notes(gales, "One value")
    assert all(len(notes(fit, f"One value, 80.0 m/s on {wild.time:%Y-%m-%d}")) == 1 for fit in others)


def test_a_pooled_level_below_a_type_names_the_remedy():
    found = 0
    for seed in range(8):
        record = simulated_record(5, ((Verdict.SYNOPTIC, 22.0, 1.2), DOWNBURSTS), seed)
        *by_type, pooled = fit_record(record, QUICK)
        below = any(fit.levels[-1].gust_ms > pooled.levels[-1].gust_ms + 0.1 for fit in by_type)
        found += below
        assert notes(pooled, "`combined`") or not below
        assert not notes(fit_record(record, replace(QUICK, mixing="combined"))[-1], "lies below")
    assert found
    assert not notes(fit_record(simulated_record(5, (DOWNBURSTS,)), QUICK)[-1], "lies below")
