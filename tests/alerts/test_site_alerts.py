"""A site gets one alert for each storm, with the guarantees of a station's alert."""

from datetime import timedelta

import pytest

from tests.support.alerting import HOUR, MINUTE, NOON, UNSERVED, breeze, metar, squall
from tests.support.sites import (
    CRANE,
    MASTS,
    STEP,
    add_site,
    blow,
    calm,
    change_site,
    labels,
    place_masts,
    report,
    start_masts,
    states,
)
from windstream.alerts import operations
from windstream.alerts.monitors import Monitors
from windstream.alerts.replay import ReplayOptions
from windstream.alerts.sites import editing, gust_alerts
from windstream.alerts.sites.editing import Editor
from windstream.alerts.sites.replay import replay_site

SQUALL_MS = dict(zip(MASTS, (21, 22.5, 20.5, 24, 23, 22), strict=True))


@pytest.fixture
def crane(make_scene):
    """Six masts and a site, with no rule for stations."""
    scene = make_scene(rules=[])
    start_masts(scene)
    add_site(scene)
    return scene


def cross(scene):
    for step, (mast, gust_ms) in enumerate(SQUALL_MS.items()):
        blow(scene, NOON + step * STEP, **{mast: gust_ms})


def test_a_squall_over_six_masts_pages_the_site_once_and_station_alerts_carry_on(scene):
    start_masts(scene)
    assert add_site(scene)["state"] == "clear"
    cross(scene)
    [page] = [message for message in scene.sent() if message["site"]]
    assert page["title"] == "[WARNING] crane-7: gust of 21.0 m/s (76 km/h, 41 kt) at M1, 12 km W of the site"
    assert (page["station"], page["distance_km"], page["bearing_deg"]) == ("M1", 12.5, 285)
    assert page["link"].endswith("/#/sites/crane-7")
    assert '"gust_ms": 21' in page["raw"]
    assert [m["station"] for m in scene.sent() if m["change"] == "fired" and not m["site"]] == list(MASTS)
    [alert] = scene.alerts(site="crane-7")
    assert (alert["station"], alert["gust_ms"]) == ("M4", 24)
    assert alert["reasons"][0] == "6 stations reached the site's threshold: M1, M2, M3, M4, M5, M6"

    calm(scene, 170)
    assert states(scene) == {"crane-7": "warning"}
    calm(scene, 10)
    assert (labels(scene), states(scene)) == (["WARNING", "RESOLVED"], {"crane-7": "clear"})


def test_stations_that_report_the_same_minute_one_by_one_page_once(crane):
    for mast, gust_ms in SQUALL_MS.items():
        crane.receive(report(mast, NOON, gust_ms))
    assert labels(crane) == ["WARNING"]


def test_an_escalation_and_a_returning_gust_page_again_as_replay_says(crane):
    blow(crane, NOON, M1=17)
    blow(crane, NOON + STEP, M2=28)
    calm(crane, 90)
    blow(crane, crane.now + STEP, M6=18)
    assert labels(crane) == ["WARNING", "SEVERE, ESCALATED", "WARNING, AGAIN"]

    [row], _ = crane.database.run(replay_site, crane.settings, "crane-7", ReplayOptions())
    assert (row["id"], row["pages"], row["stations"]) == (crane.sent()[0]["id"], 3, ["M1", "M2", "M6"])
    [row], _ = crane.database.run(replay_site, crane.settings, "crane-7", ReplayOptions(warning=25))
    assert (row["pages"], row["stations"]) == (1, ["M2"])


def test_silent_stations_make_a_site_blind_even_across_a_restart(crane):
    crane.wait(20 * MINUTE)
    assert states(crane) == {"crane-7": "clear"}
    crane.wait(6 * MINUTE)
    assert (labels(crane), states(crane)) == (["BLIND"], {"crane-7": "blind"})
    crane.monitors = Monitors(crane.database, crane.settings, crane.now)
    crane.wait(MINUTE)
    crane.wait(2 * HOUR)
    assert (labels(crane), states(crane)) == (["BLIND"], {"crane-7": "blind"})
    blow(crane, crane.now + STEP, ["M3"])
    assert (labels(crane), states(crane)) == (["BLIND", "BLIND ENDED"], {"crane-7": "clear"})


def test_silence_in_a_storm_is_never_an_all_clear(crane):
    blow(crane, NOON, M1=30)
    crane.wait(40 * MINUTE)
    crane.wait(5 * HOUR)
    assert (labels(crane), states(crane)) == (["SEVERE", "SEVERE, WIND UNKNOWN"], {"crane-7": "blind"})
    crane.wait(19 * HOUR)
    assert (labels(crane)[2:], states(crane)) == (["LAPSED, WIND UNKNOWN", "BLIND"], {"crane-7": "blind"})


def test_other_stations_can_observe_the_calm_after_one_is_destroyed(crane):
    blow(crane, NOON, M1=30)
    calm(crane, 180, list(MASTS)[1:])
    assert labels(crane) == ["SEVERE", "RESOLVED"]
    assert crane.sent()[1]["reasons"][0] == "the calm was observed by other stations: no report since from M1"


def test_calm_does_not_count_while_too_few_stations_report(crane):
    change_site(crane, min_stations=3, all_clear_minutes=60)
    blow(crane, NOON, M1=22)
    calm(crane, 240, ["M1", "M2"])
    assert (labels(crane), states(crane)) == (["WARNING", "BLIND"], {"crane-7": "warning"})
    calm(crane, 60)
    assert (labels(crane)[2:], states(crane)) == (["RESOLVED", "BLIND ENDED"], {"crane-7": "clear"})


def test_a_calm_mast_does_not_clear_a_gale_between_the_reports_of_an_hourly_station(make_scene):
    scene = make_scene(rules=[])
    start_masts(scene, {"M1": (-23.4, -46.5)})
    add_site(scene, at=(-23.43, -46.47), radius_km=10, all_clear_minutes=30, repeat_after_minutes=20)
    scene.receive(*breeze(NOON - HOUR))
    for hour, gust_kt in enumerate((36, 38, 35)):
        scene.receive(squall(NOON + hour * HOUR, gust_kt))
        calm(scene, 50, ["M1"])
    assert labels(scene) == ["WARNING"]
    scene.calm(1)
    assert labels(scene) == ["WARNING", "RESOLVED"]


@pytest.mark.parametrize("hours", [-3, 3])
def test_a_mast_with_a_wrong_clock_gets_the_whole_all_clear_time(make_scene, hours):
    scene = make_scene(rules=[])
    start_masts(scene, {"M2": MASTS["M2"]})
    place_masts(scene)
    add_site(scene, all_clear_minutes=60)
    for step in range(12):
        time = NOON + step * STEP
        gust_ms = 22 if step == 5 else None
        scene.receive(report("M1", time + hours * HOUR, gust_ms, fetched_at=time), report("M2", time))
        assert states(scene) == {"crane-7": "warning" if 5 <= step < 11 else "clear"}, step
    assert labels(scene) == ["WARNING", "RESOLVED"]
    assert scene.sent()[0]["reasons"][0].startswith("clock skew")
    assert '"gust_ms": 22' in scene.sent()[0]["raw"]


def test_a_correction_takes_the_warning_back(make_scene):
    scene = make_scene(rules=[])
    add_site(scene, at=(-23.43, -46.47), radius_km=10)
    scene.receive(*breeze(NOON - HOUR), metar(NOON, "08058"))
    scene.receive(metar(NOON, "08008", prefix="METAR COR", fetched_at=NOON + MINUTE))
    assert labels(scene) == ["WARNING", "RESOLVED, CORRECTED"]
    first = scene.sent()[0]
    assert (first["kind"], first["estimated"]) == ("suspicious_gust", True)
    assert "35.0 m/s (126 km/h, 68 kt), estimated from the mean wind at SBGR" in first["title"]


def test_edits_apply_to_a_storm_in_progress(make_scene):
    scene = make_scene(rules=[], channels={"ops": UNSERVED, "port": UNSERVED})
    start_masts(scene)
    blow(scene, NOON, M1=18)
    add_site(scene, warning_ms=20, channels=("ops",))
    scene.wait(timedelta(seconds=5))
    assert states(scene) == {"crane-7": "clear"}
    change_site(scene, warning_ms=16)
    assert (labels(scene), labels(scene, "port")) == (["WARNING"], [])
    change_site(scene, warning_ms=19)
    change_site(scene, warning_ms=16, channels=("port",))
    scene.database.run(editing.remove_site, "crane-7", Editor("Ana", "", scene.now))
    assert labels(scene) == ["WARNING", "RESOLVED, VERDICT CHANGED", "WARNING", "RESOLVED"]
    assert labels(scene, "port") == ["WARNING", "RESOLVED"]
    assert scene.sent()[-1]["summary"] == "the site was removed by Ana; this is no all-clear"


def test_history_and_stations_out_of_reach_raise_nothing(crane):
    place_masts(crane, {"FAR": (CRANE[0] + 0.25, CRANE[1] + 0.3)})  # in the corner of the site's box
    crane.receive(report("FAR", NOON, 25))
    crane.receive(report("M1", NOON, 25)._replace(source="own-file"), live=False)
    blow(crane, NOON + STEP)
    assert crane.sent() == []


def test_a_site_without_stations_is_blind_with_a_warning_and_pages_nobody(crane):
    site = add_site(crane, "buoy", at=(-50, -10))
    assert site["warnings"][0].startswith("no station is within 30 km")
    blow(crane, NOON + STEP, M1=20)
    assert list(states(crane).items()) == [("crane-7", "warning"), ("buoy", "blind")]
    assert labels(crane) == ["WARNING"]


def test_an_aerodrome_that_closes_at_night_leaves_its_site_blind_without_a_page(make_scene):
    scene = make_scene(rules=[])
    add_site(scene, at=(-23.43, -46.47), radius_km=10)
    scene.receive(*(each for each in breeze(NOON, 120) if 2 <= each.time.hour <= 12))
    scene.wait(6 * HOUR)
    assert (labels(scene), states(scene)) == ([], {"crane-7": "blind"})
    scene.wait(10 * HOUR)
    assert labels(scene) == ["BLIND"]


def test_a_silence_for_one_site(crane):
    add_site(crane, "crane-8")
    silence = {"starts_at": NOON, "ends_at": NOON + 5 * MINUTE, "who": "ops", "why": "stowed"}
    crane.database.run(operations.add_silence, site="crane-7", **silence)
    blow(crane, NOON, M1=20)
    assert [message["site"] for message in crane.sent()] == ["crane-8"]
    crane.wait(6 * MINUTE)
    assert [message["site"] for message in crane.sent()] == ["crane-8", "crane-7"]


def test_a_quiet_report_does_no_work_for_a_site(crane, monkeypatch):
    blow(crane, NOON, M1=20)
    calm(crane, 190)
    monkeypatch.delattr(gust_alerts, "_Evaluation")
    crane.receive(*(report(mast, crane.now + STEP) for mast in MASTS))
    assert labels(crane) == ["WARNING", "RESOLVED"]
