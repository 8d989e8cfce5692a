"""An alert ends only on observed calm, and a gust that returns is paged again."""

from datetime import timedelta

import pytest

from tests.support.alerting import HOUR, MINUTE, NOON, UNSERVED, breeze, metar, squall

CALM = breeze(NOON - HOUR)
STEP = 10 * MINUTE


def light(time, **options):
    number = int(time.timestamp()) // 300
    return metar(
        time, f"{100 + 10 * (number % 7)}{5 + number % 4:02}", f"CAVOK 2{number % 3}/18 Q1014", **options
    )


def mast(first, last, step=STEP):
    return [light(first + number * step) for number in range((last - first) // step + 1)]


def labels(scene, channel="ops"):
    return [message["title"].partition("]")[0][1:] for message in scene.sent(channel)]


def test_a_mast_that_dies_in_a_storm_pages_and_is_never_an_all_clear(scene):
    scene.receive(*mast(NOON - 3 * HOUR, NOON - STEP), squall(NOON, 74))
    scene.wait(30 * MINUTE)
    assert labels(scene) == ["SEVERE"]
    scene.wait(6 * MINUTE)
    scene.wait(4 * HOUR)
    assert labels(scene) == ["SEVERE", "SEVERE, WIND UNKNOWN"]
    assert scene.alerts()[0]["state"] == "firing"

    scene.wait(20 * HOUR)
    lapsed = scene.sent()[2]
    assert lapsed["title"].startswith("[LAPSED, WIND UNKNOWN] ")
    assert (lapsed["state"], lapsed["wind_unknown_since"]) == ("resolved", "2024-03-06T12:00:00Z")
    scene.calm(1)
    assert len(scene.sent()) == 3


def test_an_outage_is_not_calm(scene):
    scene.receive(*CALM, squall(NOON, 74))
    scene.wait(5 * HOUR)
    scene.calm(2)
    assert labels(scene) == ["SEVERE", "SEVERE, WIND UNKNOWN", "SEVERE, RESUMED"]
    scene.calm(1)
    assert labels(scene)[3:] == ["RESOLVED"]


def test_a_storm_whose_end_nobody_saw_lapses_when_reports_resume_days_later(scene):
    scene.receive(*CALM, squall(NOON, 74))
    scene.now += timedelta(days=2)
    scene.calm(4)
    assert labels(scene) == ["SEVERE", "LAPSED, WIND UNKNOWN"]


def test_reports_without_a_wind_are_not_calm(scene):
    scene.receive(*CALM, squall(NOON, 74))
    for hour in range(1, 5):
        scene.receive(metar(NOON + hour * HOUR, "/////"))
        scene.wait(MINUTE)
    assert labels(scene) == ["SEVERE", "SEVERE, WIND UNKNOWN"]


def test_an_aerodrome_that_closes_for_the_night_is_not_paged_and_clears_in_the_morning(scene):
    scene.receive(*(report for report in breeze(NOON - HOUR, 120) if 2 <= report.time.hour <= 12))
    scene.receive(squall(NOON, 60))
    scene.wait(13 * HOUR)
    assert (labels(scene), scene.alerts()[0]["state"]) == (["SEVERE"], "firing")
    scene.calm(3)
    assert labels(scene) == ["SEVERE", "RESOLVED"]


def test_a_logger_that_uploads_once_an_hour_is_not_silent_in_between(scene):
    reports = [*mast(NOON - 8 * HOUR, NOON - STEP), squall(NOON, 60)]
    scene.receive(*(each._replace(fetched_at=NOON - (NOON - each.time) // HOUR * HOUR) for each in reports))
    scene.wait(70 * MINUTE)
    assert labels(scene) == ["SEVERE"]
    scene.wait(2 * HOUR)
    assert labels(scene) == ["SEVERE", "SEVERE, WIND UNKNOWN"]


def test_a_second_squall_is_paged_though_it_is_lower_than_the_first(scene):
    second = NOON + 2 * HOUR + 45 * MINUTE
    scene.receive(*CALM, squall(NOON, 64))
    scene.calm(2)
    scene.receive(squall(second, 62))
    assert labels(scene) == ["SEVERE", "SEVERE, AGAIN"]
    again = scene.sent()[1]
    assert (again["change"], again["report_time"]) == ("fired", "2024-03-06T14:45:00Z")
    assert (again["gust_ms"], again["raw"]) == (pytest.approx(31.9), squall(second, 62).body)

    scene.calm(4)
    [alert] = scene.alerts()
    assert labels(scene)[2:] == ["RESOLVED"]
    assert alert["gust_ms"] == pytest.approx(32.92), "the record keeps the storm's peak"


def test_a_returning_gust_that_is_corrected_away_is_no_escalation(scene):
    scene.receive(*CALM, squall(NOON, 64))
    scene.calm(1)
    scene.receive(squall(NOON + 2 * HOUR, 42))
    scene.receive(metar(NOON + 2 * HOUR, "27012", prefix="METAR COR", fetched_at=scene.now + MINUTE))
    assert labels(scene) == ["SEVERE", "WARNING, AGAIN", "SEVERE, CORRECTED"]


def test_a_pager_for_severe_gusts_hears_only_severe_returns(make_scene):
    scene = make_scene(channels={"ops": UNSERVED | {"min_severity": "severe"}})
    scene.receive(*CALM, squall(NOON, 64))
    scene.calm(1)
    scene.receive(squall(NOON + 2 * HOUR, 42))
    assert labels(scene) == ["SEVERE"]
    scene.receive(squall(NOON + 3 * HOUR, 55))
    assert labels(scene) == ["SEVERE", "SEVERE, AGAIN"]


def test_at_55_km_h_the_all_clear_takes_three_hours(make_scene):
    scene = make_scene(rules=[{"warning": "55 km/h"}])
    scene.receive(*CALM, squall(NOON, 32))
    scene.calm(2)
    assert labels(scene) == ["WARNING"]
    scene.calm(1)
    assert labels(scene) == ["WARNING", "RESOLVED"]


def test_each_rule_has_its_own_all_clear_and_repeat_times(make_scene):
    scene = make_scene(
        channels={"ops": UNSERVED, "crane": UNSERVED, "site": UNSERVED},
        rules=[
            {"name": "ops", "channels": ["ops"]},
            {"name": "crane", "all_clear_minutes": 30, "channels": ["crane"]},
            {"name": "site", "repeat_after_minutes": 20, "channels": ["site"]},
        ],
    )
    scene.receive(*mast(NOON - 3 * HOUR, NOON - STEP), squall(NOON, 46))
    for report in (*mast(NOON + STEP, NOON + 3 * STEP), squall(NOON + 4 * STEP, 44)):
        scene.receive(report)
    assert labels(scene, "ops") == ["WARNING"]
    assert labels(scene, "crane") == ["WARNING", "RESOLVED", "WARNING, AGAIN"]
    assert labels(scene, "site") == ["WARNING", "WARNING, AGAIN"]


def test_a_lower_gust_soon_after_a_short_all_clear_opens_a_new_alert(make_scene):
    scene = make_scene(rules=[{"all_clear_minutes": 60}])
    scene.receive(*CALM, squall(NOON, 46))
    scene.calm(1)
    scene.receive(squall(NOON + 90 * MINUTE, 44))
    assert labels(scene) == ["WARNING", "RESOLVED", "WARNING"]
    assert len(scene.alerts()) == 2


def test_a_gust_that_arrives_with_its_all_clear_is_still_paged(make_scene):
    scene = make_scene(now=NOON + 2 * HOUR, rules=[{"all_clear_minutes": 60}])
    late = (*CALM, squall(NOON, 46), *breeze(NOON + 2 * HOUR, 2))
    scene.receive(*(report._replace(fetched_at=scene.now) for report in late))
    assert labels(scene) == ["WARNING"]
    scene.wait(30 * MINUTE)
    assert labels(scene) == ["WARNING", "RESOLVED"]


@pytest.mark.parametrize("jump", [5 * HOUR, -5 * HOUR])
def test_a_clock_that_jumps_and_comes_back_resolves_no_storm(scene, jump):
    scene.receive(*CALM, squall(NOON, 60))
    scene.wait(jump)
    scene.wait(-jump + MINUTE)
    assert [message["state"] for message in scene.sent() if message["state"] != "firing"] == []
    scene.calm(1)
    scene.wait(timedelta(hours=3, minutes=10))
    assert scene.sent()[-1]["wind_unknown_since"] == "2024-03-06T13:00:00Z", "the monitors still run"


def test_an_alert_stored_by_the_first_release_carries_on(scene):
    scene.receive(*CALM, squall(NOON, 64))
    added = "all_clear_minutes|repeat_after_minutes|cleared|returned_at|wind_unknown_since"
    with scene.database.transaction() as connection:
        connection.execute(
            """UPDATE alerts SET ends_at = %s, content = regexp_replace(content::text, %s, '', 'g')::jsonb""",
            [NOON + 3.5 * HOUR, f', "({added})": [^,}}]+'],
        )
    scene.calm(1)
    scene.wait(2.6 * HOUR)
    scene.receive(squall(scene.now, 62))
    scene.calm(4)
    assert labels(scene) == ["SEVERE", "SEVERE, AGAIN", "RESOLVED"]
