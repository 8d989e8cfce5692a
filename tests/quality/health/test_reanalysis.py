"""A reanalysis as a witness for drift."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support.health import between, scaled, sound_days
from tests.support.reanalysis import first_alarm, porto_alegre, until, worn
from windstream.analysis.record.reanalysis import comparison
from windstream.model.reference_series import ReferenceSeries
from windstream.quality.health import Fault, Gusts, find_periods
from windstream.quality.health.reanalysis import MonthlyMeans, Reanalysis

NO_GUSTS = Gusts(np.zeros(0, np.int64), np.zeros(0), np.zeros(0, bool))
END = "2019-12-31"


def modelled(days):
    """A reanalysis with the station's weather, at another level and with errors of its own."""
    error = np.exp(np.random.default_rng(5).normal(0, 0.08, len(days)))
    mean_ms = 1.25 * days["mean_cms"].mean(axis=1) / 100 * error
    return Reanalysis(days["day"].astype(np.int64), mean_ms, 1.5 * mean_ms)


def faults(days, reanalysis=None):
    return [period.fault for period in find_periods(days, NO_GUSTS, reanalysis=reanalysis)]


def test_a_loss_too_small_to_show_alone_is_found():
    days = sound_days()
    worn = scaled(days, "2018-01-01", END, 0.74)
    assert faults(worn) == []
    assert faults(worn, modelled(days)) == [Fault.READS_LOW]


def test_still_years_that_the_reanalysis_shares_are_weather():
    days = scaled(sound_days(), "2015-01-01", "2016-12-31", 0.6)
    assert faults(days) == [Fault.READS_LOW]
    assert faults(days, modelled(days)) == []
    assert modelled(days).own_steps(days) == []


@pytest.mark.parametrize("ratio", [0.6, 1.25, 1.6])
def test_a_step_of_the_reanalysis_is_its_own(ratio):
    days = sound_days()
    reanalysis = modelled(scaled(days, "2016-01-01", END, ratio))
    [step] = reanalysis.own_steps(days)
    assert step.ratio == pytest.approx(ratio, rel=0.06)
    assert faults(days, reanalysis) == []


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("start", ["2016-01-01", "2019-06-01"])
def test_its_step_is_not_added_to_a_small_loss_at_the_station(start, seed):
    days = sound_days(seed=seed)
    reanalysis = modelled(scaled(days, start, END, 1.18))
    assert faults(scaled(days, start, END, 0.86), reanalysis) == []


def test_a_step_too_recent_to_be_found_is_not_blamed_either():
    days = sound_days()
    assert faults(days, modelled(scaled(days, "2019-08-01", END, 2))) == []


def test_a_reanalysis_of_other_years_changes_nothing():
    days = scaled(sound_days(), "2017-01-01", "2017-12-31", 0.5)
    early = modelled(days[between(days, "2010-01-01", "2010-03-01")])
    assert find_periods(days, NO_GUSTS, reanalysis=early) == find_periods(days, NO_GUSTS) != []


def test_the_differences_are_weighted_by_valid_time():
    means = MonthlyMeans(np.arange(2), np.array([30.0, 10.0]), np.array([2.4, 5.6]), np.array([3.0, 4.0]))
    assert means.differences() == pytest.approx((-0.05, 0.25))


def test_means_are_compared_on_the_days_that_both_have():
    days = sound_days(years=1)
    means = modelled(days).beside(days[days["day"] % 3 == 0])
    assert means.differences()[0] == pytest.approx(1 / 1.25 - 1, abs=0.02)


def test_part_of_a_day_is_left_out():
    hour = np.arange(3, 24 * 2 + 6)
    series = ReferenceSeries("ERA5", None, None, 10, hour, hour / 10)
    assert Reanalysis.of(series).top_ms.tolist() == [2.3, 4.7]


@pytest.mark.realdata
@pytest.mark.slow
def test_a801_is_not_blamed_for_its_reanalysis_and_a_drift_is_found_sooner():
    record = porto_alegre()
    [step] = comparison(record)["steps"]
    assert (step["month"][:4], step["ratio"]) == ("2017", pytest.approx(3.30 / 2.96, abs=0.02))
    assert first_alarm(record, "2016-07") is None
    # A loss of 10% by the end of 2017 is within the limit, unless the reanalysis's step is added to it.
    assert not until(worn(record, "2016-01", 0.05), np.datetime64("2018-01")).periods
    faulty = worn(record, "2013-01", 0.05)
    assert first_alarm(faulty, "2016-01") + 6 <= first_alarm(replace(faulty, reanalysis=None), "2016-01")
