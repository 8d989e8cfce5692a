"""Drift against a reference, decay, and dragging bearings."""

import numpy as np
import pytest

from tests.quality.health.test_periods import assert_spans, gusts
from tests.support.health import between, dragging, scaled, sound_days
from windstream.quality.health import DailyGusts, Fault, find_periods
from windstream.quality.health.reference import NO_REFERENCE, as_neighbour, daily_gusts, reference_from

pytestmark = pytest.mark.filterwarnings("error")


def region(days, *exposures):
    """Neighbours that share the weather of `days`, each with its own exposure and scatter."""
    tops, random = daily_gusts(days), np.random.default_rng(0)
    return [
        DailyGusts(tops.day, exposure * tops.top_ms * random.lognormal(0, 0.1, len(tops.day)))
        for exposure in exposures or (0.8, 1, 1.2)
    ]


def periods_of(days, neighbours=()):
    return find_periods(days, gusts(), reference_from(neighbours))


def faults(days, neighbours=()):
    return [period.fault for period in periods_of(days, neighbours)]


def test_a_still_year_that_the_region_shared_is_weather():
    days = scaled(sound_days(), "2014-01-01", "2015-03-31", 0.62)
    assert faults(days) == [Fault.READS_LOW]
    assert faults(days, region(days)) == []


def test_neighbours_show_a_fault_in_a_record_too_young_to_judge_alone():
    days = scaled(sound_days(1.5), "2010-09-10", "2010-11-10", 0.4)
    assert faults(days) == []
    [period] = periods_of(days, region(sound_days(1.5)))
    assert (period.fault, period.evidence["compared"]) == (Fault.READS_LOW, 1)
    assert period.evidence["mean_ms"] < 0.8 * period.evidence["usual_ms"]
    assert_spans(period, "2010-09-10", "2010-11-10", slack_days=2)


@pytest.mark.parametrize("factor", [0.5, 2])
def test_the_faults_of_all_the_neighbours_are_not_blamed_on_the_station(factor):
    assert faults(sound_days(), region(scaled(sound_days(), "2013-01-01", "2014-12-31", factor))) == []


def test_a_summit_that_closes_makes_no_step_in_the_reference():
    summit, *others = region(sound_days(), 3, 0.8, 1, 1.2)
    top_ms = reference_from([DailyGusts(*(column[:1826] for column in summit)), *others]).top_ms
    ratio = top_ms / daily_gusts(sound_days()).top_ms
    assert ratio[:1826].mean() == pytest.approx(ratio[1826:].mean(), rel=0.03)


def test_two_neighbours_or_young_ones_make_no_reference():
    assert reference_from(region(sound_days(), 1, 1)) is NO_REFERENCE
    assert as_neighbour(sound_days(0.4)) is NO_REFERENCE


@pytest.mark.parametrize("alone", [False, True])
@pytest.mark.parametrize(
    "years_and_factors", [([0, 1, 6], [1, 1, 0.45]), ([0, 2.19, 2.2, 6], [1, 1, 0.68, 0.68])]
)
def test_the_good_years_are_kept_when_decay_fills_most_of_the_record(alone, years_and_factors):
    days = sound_days(6)
    factor = np.interp(np.arange(len(days)) / 365, *years_and_factors)
    days["top_cms"], days["mean_cms"] = days["top_cms"] * factor, days["mean_cms"] * factor[:, None]
    [period] = periods_of(days, () if alone else region(sound_days(6)))
    assert (period.fault, period.running) == (Fault.READS_LOW, True)
    assert 2011 <= period.first_day.year <= 2013


@pytest.mark.parametrize("alone", [False, True])
def test_a_wrong_unit_in_the_first_years_is_not_taken_for_good_years(alone):
    days = scaled(sound_days(6), "2010-01-01", "2011-12-31", 1.94)
    [period] = periods_of(days, () if alone else region(sound_days(6)))
    assert period.fault is Fault.READS_HIGH
    assert_spans(period, "2010-01-01", "2011-12-31")


def test_a_bearing_costs_storms_only_once_it_slows_the_windy_days():
    assert faults(dragging(sound_days(), "2013-01-01", "2014-12-31")) == [Fault.DRAGGING_BEARING]
    assert set(faults(dragging(sound_days(), "2013-01-01", "2014-12-31", stall_ms=8))) == {
        Fault.DRAGGING_BEARING,
        Fault.READS_LOW,
    }


@pytest.mark.parametrize("factor", [0.5, 0.78, 0.9])
def test_a_period_does_not_depend_on_whether_it_held_storms(factor):
    days = scaled(sound_days(), "2013-03-10", "2014-08-20", factor)
    stormy, month = days.copy(), days["day"].astype("M8[D]").astype("M8[M]")
    for each in np.unique(month[between(days, "2013-02-01", "2014-09-30")]):
        rows = np.flatnonzero(month == each)
        stormy["top_cms"][rows[days["top_cms"][rows].argmax()]] = 4000
    neighbours = region(sound_days())
    without, with_storms = (
        [period for period in periods_of(record, neighbours) if period.fault.excludes == "speeds"]
        for record in (days, stormy)
    )
    assert len(without) == len(with_storms) == (factor < 0.8)
    for period, other in zip(without, with_storms, strict=True):
        assert_spans(period, str(other.first_day), str(other.last_day), slack_days=2)


@pytest.mark.parametrize("alone", [False, True])
def test_an_anemometer_that_never_worked_has_no_valid_time(alone):
    days = scaled(sound_days(1), "2010-01-01", "2010-12-31", 0.2)
    neighbours = () if alone else region(sound_days(1))
    assert faults(days, neighbours) == []  # a sheltered site
    days["calm_minutes"] = 0.74 * 24 * 60
    [period] = (period for period in periods_of(days, neighbours) if period.fault is Fault.READS_LOW)
    assert_spans(period, "2010-01-01", "2010-12-31", slack_days=0)


@pytest.mark.parametrize("first", ["2016-01-01", "2019-03-01"])
def test_a_feed_that_reports_more_gusts_is_no_fault(first):
    days = sound_days()
    rows = between(days, first, "2019-12-31")
    days["top_cms"][rows] = days["top_cms"][rows] * 1.5
    assert faults(days) == faults(days, region(sound_days())) == []
