"""The rules that find bad periods and change points."""

from datetime import date

import numpy as np
import pytest

from tests.support.health import between, dragging, scaled, screen_series, sound_days
from tests.support.weather import change, quiet, series_of
from windstream.model.times import DAY_S, HOUR_S
from windstream.quality.health import Fault, Gusts, change_points, find_periods
from windstream.quality.health.days import NO_DAYS, day_of
from windstream.quality.health.reference import daily_gusts

START = day_of(date(2015, 6, 1))


def gusts(false_days=(), real_days=()):
    day = START + np.array([*false_days, *real_days], np.int64)
    order = np.argsort(day, kind="stable")
    return Gusts(day[order] * DAY_S, np.full(len(day), 30.0), order < len(false_days))


def periods_of(days):
    return find_periods(days, gusts())


def assert_spans(period, first, last, slack_days=20):
    """Weather blurs the ends of a drift: a still week beside it looks like part of it."""
    assert abs((period.first_day - date.fromisoformat(first)).days) <= slack_days
    assert abs((period.last_day - date.fromisoformat(last)).days) <= slack_days


@pytest.mark.parametrize("seed", range(10))
def test_a_sound_station_has_no_period_and_no_change_point(seed):
    days = sound_days(3 + 2 * seed, seed)
    assert periods_of(days) == []
    assert change_points(days, {}) == []


@pytest.mark.filterwarnings("error")
def test_empty_and_degenerate_records_raise_nothing():
    calm, blank = sound_days(4), sound_days(4)
    calm["mean_cms"] = calm["top_cms"] = blank["valid_s"] = blank["sector_minutes"] = 0
    for days in (NO_DAYS, sound_days()[:1], sound_days()[::400], calm, blank):
        assert periods_of(days) == []
        assert change_points(days, {"OTHER": days}) == []


@pytest.mark.filterwarnings("error")
def test_periods_of_any_damaged_record_are_well_formed():
    faults = set()
    for seed in range(40):
        random = np.random.default_rng(seed)
        days = sound_days(random.uniform(2, 8), seed)
        for first in random.integers(len(days), size=8):
            part = days[first : first + random.integers(10, 500)]
            for column in ("mean_cms", "top_cms")[: random.integers(1, 3)]:
                part[column] = np.minimum(part[column] * [0, 0.3, 0.7, 2][first % 4], 9000)
            part["calm_minutes"] = random.choice([0, 1400])
            part["valid_s"] *= random.random(part["valid_s"].shape) < random.choice([0, 0.3, 1, 1])
        days = days[random.random(len(days)) < random.choice([0.3, 1])]
        for period in find_periods(days, gusts(), daily_gusts(sound_days(1 + seed % 9, seed))):
            assert days["day"][0] <= day_of(period.first_day) <= day_of(period.last_day) <= days["day"][-1]
            assert np.isfinite(list(period.evidence.values())).all()
            faults.add(period.fault)
        assert all(point.ratio > 0 for point in change_points(days, {"A": sound_days(4)}))
    assert faults >= {Fault.READS_LOW, Fault.READS_HIGH, Fault.DRAGGING_BEARING}


@pytest.mark.parametrize(
    ("last", "factor", "fault"),
    [
        ("2014-05-20", 0.2, Fault.READS_LOW),
        ("2014-09-20", 0.5, Fault.READS_LOW),
        ("2015-09-20", 0.65, Fault.READS_LOW),
        ("2014-07-20", 1.94, Fault.READS_HIGH),
        ("2016-03-20", 1.45, Fault.READS_HIGH),
    ],
)
def test_a_mean_that_leaves_the_climate_is_found_with_its_ends(last, factor, fault):
    [period] = periods_of(scaled(sound_days(), "2014-03-12", last, factor))
    assert (period.fault, period.running) == (fault, False)
    assert period.evidence["ratio"] == pytest.approx(factor, rel=0.15, abs=0.06)
    assert_spans(period, "2014-03-12", last)


@pytest.mark.parametrize(("last", "factor"), [("2014-03-31", 1.4), ("2014-01-31", 1.8), ("2014-02-28", 0.65)])
def test_a_stormy_winter_or_a_still_one_is_weather(last, factor):
    assert periods_of(scaled(sound_days(), "2014-01-01", last, factor)) == []


def test_a_station_that_dies_every_night_is_not_windier():
    days = sound_days()
    days["valid_s"][between(days, "2014-01-01", "2015-12-31"), 4:] = 0
    assert periods_of(days) == []


def test_a_worn_bearing_is_blamed_even_when_it_fills_most_of_the_record():
    [period] = periods_of(dragging(sound_days(7), "2013-01-01", "2017-01-01"))
    assert (period.fault, period.running) == (Fault.DRAGGING_BEARING, True)
    assert_spans(period, "2013-01-01", "2016-12-31")


def test_two_years_cannot_say_which_is_wrong():
    assert periods_of(scaled(sound_days(2), "2011-01-01", "2011-12-31", 0.4)) == []


@pytest.mark.parametrize(
    ("false_days", "real_days", "lengths"),
    [
        (range(0, 30, 5), [], [25]),
        ([0, 0, 1, 1, 2, 2], [], [2]),
        (range(0, 500, 25), [], [475]),  # it comes and goes
        ([*range(0, 500, 25), *range(101, 107)], [], [475]),
        ([0] * 12, [], []),  # one violent day
        (range(0, 900, 60), [], []),  # typing slips
        (range(0, 30, 5), range(30), []),  # a few errors in a windy month
        ([], range(60), []),  # storms are never excluded for being many
    ],
)
def test_bursts_of_false_gusts(false_days, real_days, lengths):
    found = find_periods(sound_days(), gusts(false_days, real_days))
    assert [(period.last_day - period.first_day).days for period in found] == lengths
    assert all(period.fault is Fault.FALSE_GUSTS and not period.running for period in found)


def test_a_burst_runs_until_the_station_has_behaved_for_a_while():
    days = sound_days()
    for after, running in ((3, True), (15, False)):
        [period] = find_periods(days[days["day"] <= START + 5 + after], gusts(range(6)))
        assert period.running is running


def test_the_storm_that_breaks_the_anemometer_stays_in():
    reports = change(quiet(count=24 * 6), 25, speed_ms=16, gust_ms=31, temperature_c=17, rain_mm=20)
    screened = screen_series(series_of(change(reports, range(26, 24 * 6), speed_ms=0, gust_ms=0)))
    [period] = screened.periods
    assert (period.fault, period.running) == (Fault.STUCK_ANEMOMETER, True)
    assert day_of(period.first_day) == screened.days["day"][2]
    assert [peak.gust_ms for peak in screened.counted().record().peaks] == [31]


def test_a_mended_anemometer_ends_its_period():
    screened = screen_series(series_of(change(quiet(count=24 * 8), range(24, 24 * 5), speed_ms=4, gust_ms=6)))
    [period] = screened.periods
    assert not period.running
    assert sum(screened.counted().hours) * HOUR_S == 4 * DAY_S


def turned(days, first, last, sectors):
    rows = between(days, first, last)
    days["sector_minutes"][rows] = np.roll(days["sector_minutes"][rows], sectors, axis=1)
    return days


@pytest.mark.parametrize(("sectors", "turn_deg"), [(6, 180), (3, 90), (-2, -60)])
def test_a_turned_vane_is_found_with_its_angle(sectors, turn_deg):
    [period] = periods_of(turned(sound_days(), "2012-02-01", "2014-06-30", sectors))
    assert (period.fault, period.evidence["turn_deg"]) == (Fault.TURNED_VANE, turn_deg)
    assert_spans(period, "2012-02-01", "2014-06-30", slack_days=0)


def test_a_monsoon_and_a_blocked_winter_turn_no_vane():
    days = turned(sound_days(), "2013-01-01", "2013-03-31", 6)
    for year in range(2010, 2020):
        days = turned(days, f"{year}-06-01", f"{year}-10-31", 6)
    assert periods_of(days) == []


def stepped(seed, factor):
    return scaled(sound_days(seed=seed), "2015-03-01", "2030-01-01", factor)


def test_a_step_in_the_mean_is_dated():
    [point] = change_points(stepped(0, 1.3), {})
    assert abs(np.datetime64(point.month) - np.datetime64("2015-03")).astype(int) <= 2
    assert point.ratio == pytest.approx(1.3, abs=0.07)


def test_neighbours_tell_the_station_from_the_weather():
    assert change_points(stepped(0, 1.3), {"A": stepped(1, 1.3), "B": stepped(2, 1.3)}) == []
    assert change_points(sound_days(), {"A": stepped(0, 1.3)}) == []  # the step is the neighbour's
    assert change_points(stepped(0, 1.14), {}) == []
    [point] = change_points(stepped(0, 1.14), {"A": sound_days(), "NEW": sound_days(1)})
    assert (point.month, point.neighbours) == ("2015-03", 1)
