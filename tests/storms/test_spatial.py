"""A gust against its region, and against its station's recent faults."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.support.weather import change, events_by_hour, quiet
from windstream.model.events import Verdict, Witness
from windstream.storms import corroborate, recent_faults, spatial
from windstream.storms.climate import month_of, usual_peak_ms
from windstream.storms.recent_faults import Fault


def gale(gust_ms=30, **air):
    reports = quiet()
    for hour in range(48):
        share = max(0.2, 1 - abs(hour - 24) ** 2 / 200)
        reports = change(
            reports, hour, gust_ms=share * gust_ms + hour % 2 / 10, speed_ms=share * gust_ms / 1.6
        )
    return events_by_hour(change(reports, range(25, 48), **air))[24]


def region(*gusts_ms, usual_ms=16, higher_m=0):
    return [Witness(f"N{n}", 60 + 20 * n, ms, False, ms, usual_ms, higher_m) for n, ms in enumerate(gusts_ms)]


def checked(event, usual_ms, witnesses):
    return spatial.check_gale(event, event.judgement, usual_ms, witnesses)


def test_the_usual_peak_is_the_median_of_the_year_before():
    now = datetime(2024, 3, 10, tzinfo=UTC)
    peaks_ms = {month_of(now) - back: ms for back, ms in {0: 50, 1: 45, 2: 15, 7: 16, 12: 17, 13: 50}.items()}
    assert usual_peak_ms(peaks_ms, now) == 16.5
    del peaks_ms[month_of(now) - 7]
    assert usual_peak_ms(peaks_ms, now) is None


@pytest.mark.parametrize("usual_ms", [17, None])
def test_a_gale_that_no_neighbour_had_is_suspect(usual_ms):
    judgement = checked(gale(), usual_ms, region(6, 8, 7, 9))
    assert judgement[:2] == (Verdict.SUSPECT, "local_gale")
    assert "the 4 stations within 120 km had at most 50% of theirs" in judgement.reasons[1]


def test_one_windy_neighbour_among_many_does_not_save_it():
    assert checked(gale(), 17, region(6, 28, 7, 9, 8)).verdict is Verdict.SUSPECT


@pytest.mark.parametrize(
    ("event", "usual_ms", "witnesses"),
    [
        pytest.param(gale(), 17, region(15, 18, 9, 17), id="a windy region"),
        pytest.param(gale(), 17, region(10, 11, 9, 11, usual_ms=11), id="sheltered neighbours"),
        pytest.param(gale(), 28, region(6, 8, 7, 9), id="a cape's everyday gale"),
        pytest.param(gale(), 17, region(6, 8, 7, 9, higher_m=-900), id="a summit"),
        pytest.param(gale(), 17, region(0, 0, 0, None), id="dead neighbours"),
        pytest.param(gale(48, pressure_hpa=1016), 17, region(12, 11, 9, 12), id="a cyclone's core"),
    ],
)
def test_real_gales_are_kept(event, usual_ms, witnesses):
    assert checked(event, usual_ms, witnesses).verdict is Verdict.SYNOPTIC


@pytest.mark.parametrize("witnesses", [[], region(5)])
def test_a_station_without_neighbours_keeps_its_gale_and_says_so(witnesses):
    judgement = checked(gale(), 17, witnesses)
    assert judgement[:2] == gale().judgement[:2]
    assert judgement.reasons[-1] == "too few neighbours reported to check this gale"


def test_a_storm_of_three_reports_is_no_gale():
    reports = change(quiet(), range(24, 48), temperature_c=16)
    for hour, gust_ms in ((24, 30), (25, 28), (26, 19)):
        reports = change(reports, hour, gust_ms=gust_ms, speed_ms=gust_ms / 3, rain_mm=9)
    assert not spatial.may_be_local_gale(events_by_hour(reports)[24], 14)
    assert spatial.may_be_local_gale(gale(), 14)


def test_a_squall_line_rescues_a_gust_only_if_the_air_changed_there_too():
    spike = change(quiet(), 24, gust_ms=24)
    cooled = events_by_hour(change(spike, range(24, 48), temperature_c=21))[24]
    line = region(19, 9, 21, 16, 8)
    assert corroborate(cooled, region(19, 9, 7, 6, 8), []).verdict is Verdict.SUSPECT
    assert corroborate(events_by_hour(spike)[24], line, []).verdict is Verdict.SUSPECT
    judgement = corroborate(cooled, line, [])
    assert judgement.rule == "rescued_by_neighbour"
    assert judgement.reasons[0].startswith("3 of the 5 stations within 140 km had a squall")


def test_a_summits_everyday_gale_rescues_nothing():
    spike = events_by_hour(change(quiet(), 24, gust_ms=24))[24]
    assert corroborate(spike, [Witness("TOP", 30, 20, False, 20, 31)], []).verdict is Verdict.SUSPECT
    assert corroborate(spike, [Witness("LOW", 30, 20, False, 20, 17)], []).verdict is not Verdict.SUSPECT


def faults(event, *days_before):
    return [Fault(event.report_time - timedelta(days=days), "lone_gust") for days in days_before]


@pytest.mark.parametrize(
    ("days_before", "expected"),
    [((9, 2), True), ((2,), False), ((2.2, 2), False), ((15, 2), False), ((2, -1), False)],
)
def test_probation_takes_separate_faults_in_the_two_weeks_before(days_before, expected):
    assert recent_faults.is_on_probation(gale(), faults(gale(), *days_before)) is expected


def test_after_faults_a_shower_needs_cold_air_or_a_neighbour():
    shower = change(quiet(), 24, gust_ms=22, speed_ms=9, rain_mm=5)
    event, storm = (events_by_hour(r)[24] for r in (shower, change(shower, range(24, 48), temperature_c=17)))
    before = faults(event, 9, 2)
    assert recent_faults.is_on_probation(event, before)
    assert not recent_faults.is_on_probation(storm, before)
    assert recent_faults.weigh_faults(event, event.judgement, before, 17, []).rule == "recent_faults"
    assert (
        recent_faults.weigh_faults(event, event.judgement, before, 17, region(18, 19, 9)) == event.judgement
    )


def test_after_faults_a_gale_is_doubted_only_on_its_neighbours_word():
    def weighed(witnesses):
        return recent_faults.weigh_faults(
            gale(), gale().judgement, faults(gale(), 9, 2), 17, witnesses
        ).verdict

    assert checked(gale(), 17, region(16, 17, 12)).verdict is Verdict.SYNOPTIC
    assert weighed(region(16, 17, 12)) is Verdict.SUSPECT
    assert weighed(region(22, 24, 12)) is weighed([]) is Verdict.SYNOPTIC


@pytest.mark.parametrize(
    ("event", "usual_ms", "neighbours_ms", "is_suspect"),
    [
        pytest.param(gale(), 17, 15, True, id="a breezy region"),
        pytest.param(gale(pressure_hpa=1015), 17, 12, True, id="a passing front"),
        pytest.param(gale(pressure_hpa=1025), 17, 12, False, id="a cyclone's core"),
        pytest.param(gale(48), 17, 17, False, id="a windy region"),
        pytest.param(gale(), 24, 14, False, id="in step with the region"),
        pytest.param(gale(), 34, 6, False, id="a cape's everyday gale"),
    ],
)
def test_a_gale_beside_a_false_one_must_fit_its_region(event, usual_ms, neighbours_ms, is_suspect):
    witnesses = region(*[neighbours_ms] * 4)
    assert checked(event, usual_ms, witnesses).verdict is not Verdict.SUSPECT
    judgement = recent_faults.weigh_local_gale(event, event.judgement, usual_ms, witnesses)
    assert (judgement.rule == "adjoins_local_gale") == is_suspect


def test_a_gale_that_is_excused_is_not_said_to_fit_its_neighbours():
    assert checked(gale(), 28, region(6, 8, 7, 9)).reasons[-1].endswith("may be usual at this station")
    assert checked(gale(48), 17, region(17, 17, 17)).reasons[-1].endswith("a cyclone's core")
