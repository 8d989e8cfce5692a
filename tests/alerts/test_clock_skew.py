"""Gusts from stations whose clocks are wrong, and on a server whose own clock is."""

import json
from datetime import timedelta

import pytest
from prometheus_client import REGISTRY

from tests.support.alerting import HOUR, MINUTE, NOON, breeze, squall
from tests.support.database import tables
from tests.support.service import Windstream
from windstream.decode.filing import file_own
from windstream.pipeline.batch import utc_now
from windstream.queries.status import status
from windstream.runtime.gauges import gauges_of
from windstream.store import pending

STEP = 10 * MINUTE
ON_TIME = timedelta(0)


def reading(time, fetched_at, gust_ms=None, station="MAST"):
    """A logger's report, whose time has no offset. A gust comes with a storm's outflow."""
    wobble = time.minute // 10 % 3
    fields = {"station": station, "time": f"{time:%Y-%m-%dT%H:%M:%S}", "direction_deg": 200 + 10 * wobble}
    fields |= {"speed_ms": 5 + wobble, "gust_ms": 8 + wobble, "temperature_c": 28, "pressure_hpa": 1010}
    if gust_ms:
        fields |= {"speed_ms": 20, "gust_ms": gust_ms, "temperature_c": 20, "pressure_hpa": 1013}
    return file_own(json.dumps(fields), "own", fetched_at)[0]


def send(scene, skew, gusts_ms=(None,) * 4, stations=("MAST",)):
    """A report every ten minutes from each station, stamped by a clock that is `skew` ahead of the server's."""
    for gust_ms in gusts_ms:
        now = scene.now + STEP
        scene.receive(*(reading(now + skew, now, gust_ms, station) for station in stations))
        scene.wait(ON_TIME)


def clocks(scene):
    return scene.database.run(status, scene.now)["clocks"]


@pytest.mark.parametrize(
    ("skew", "said"),
    [
        (70 * MINUTE, "1 h 10 min ahead of"),
        (2 * HOUR, "2 h ahead of"),
        (-3 * HOUR - MINUTE, "3 h 1 min behind"),
        (-10 * HOUR, "10 h behind"),
        (timedelta(days=-8000), "8,000 days behind"),
    ],
)
def test_a_gust_is_paged_at_once_and_the_skew_is_said(scene, skew, said):
    send(scene, skew, [None] * 4 + [35])
    assert scene.story() == ["fired firing high_gust severe"]
    assert f"steadily {said} the server's clock" in scene.sent()[0]["reasons"][0]
    assert clocks(scene) == {
        "server_skew_s": None,
        "stations": [{"station": "MAST", "skew_s": skew.total_seconds()}],
    }


@pytest.mark.parametrize("skew", [2 * HOUR, -7 * HOUR])
def test_a_skewed_station_is_not_silent_and_its_alert_ends_on_calm(make_scene, skew):
    scene = make_scene(silent_hours=2)
    send(scene, skew, [None] * 3 + [35] + [None] * 24)
    assert [(each["change"], each["kind"]) for each in scene.sent()] == [
        ("fired", "high_gust"),
        ("resolved", "high_gust"),
    ]
    assert [alert["kind"] for alert in scene.alerts()] == ["high_gust"]


@pytest.mark.parametrize("server_error", [-2 * HOUR, 4 * HOUR])
def test_a_wrong_server_clock_is_named_and_costs_no_gust(scene, server_error):
    stations = ("SBGR", "SBPA", "SBCT")
    for hour in range(3):
        time = NOON + (6 + hour) * HOUR
        reports = [breeze(time, 1, station)[0] for station in stations]
        scene.receive(*(report._replace(fetched_at=time + server_error) for report in reports))
    scene.receive(squall(time + HOUR, 68, fetched_at=time + HOUR + server_error))
    assert scene.story() == ["fired firing high_gust severe"]
    assert "the server's clock may be wrong" in scene.sent()[0]["reasons"][0]
    assert clocks(scene)["server_skew_s"] == server_error.total_seconds()


def test_one_report_from_the_future_is_paged_at_once_as_suspicious(scene):
    send(scene, ON_TIME)
    send(scene, 5 * HOUR, [35])
    send(scene, ON_TIME, [None] * 6)
    assert scene.story() == ["fired firing suspicious_gust warning"]
    assert "clock skew" in scene.sent()[0]["reasons"][0]
    assert clocks(scene)["stations"] == []


def test_a_gust_in_a_slow_clocks_first_report_is_paged_with_the_third(scene):
    send(scene, -4 * HOUR, [35, None])
    assert scene.sent() == []
    send(scene, -4 * HOUR, [None])
    assert [each["gust_ms"] for each in scene.sent()] == [35]


@pytest.mark.parametrize("skew", [2 * HOUR, -4 * HOUR])
def test_a_clock_that_is_put_right_is_believed_at_once(scene, skew):
    send(scene, skew)
    send(scene, ON_TIME, [35])
    assert [each["gust_ms"] for each in scene.sent()] == [35]
    assert clocks(scene)["stations"] == []


@pytest.mark.parametrize("pause", [ON_TIME, MINUTE / 60, 2 * MINUTE, 7 * MINUTE])
def test_a_backlog_is_not_a_slow_clock(scene, pause):
    for number in range(10):
        time = NOON - 9 * HOUR + number * STEP
        scene.receive(reading(time, scene.now + pause, 35 if number == 7 else None))
    assert (scene.sent(), clocks(scene)["stations"]) == ([], [])


def test_old_reports_sent_beside_current_ones_are_not_a_slow_clock(scene):
    for gust_ms in (None, None, None, None, 35):
        send(scene, ON_TIME, [None])
        scene.receive(reading(scene.now - 20 * HOUR, scene.now + MINUTE, gust_ms))
    assert (scene.sent(), clocks(scene)["stations"]) == ([], [])


def test_one_late_station_of_a_public_feed_is_not_a_slow_clock(scene):
    scene.receive(*(report._replace(fetched_at=report.time + 4 * HOUR) for report in breeze(NOON, 4)))
    scene.receive(squall(NOON + HOUR, 68, fetched_at=NOON + 5 * HOUR))
    assert (scene.sent(), clocks(scene)["stations"]) == ([], [])


def test_the_tables_of_a_fast_clock_are_the_same_in_any_order(scene):
    reports = [
        reading(NOON + step * STEP + 2 * HOUR, NOON + step * STEP, 35 if step == 3 else None)
        for step in range(5)
    ]
    for step in (3, 0, 4, 1, 2):
        scene.receive(reports[step])
    one_by_one = tables(scene.database)
    scene.database.run(pending.add_archive, ["MAST"], scene.now)
    scene.pipeline.drain(live=False)
    assert tables(scene.database) == one_by_one
    assert [alert["kind"] for alert in scene.alerts()] == ["high_gust"]


def test_status_doctor_and_the_metrics_show_the_skew(make_scene, tmp_path, database, database_url):
    send(make_scene(now=utc_now().replace(microsecond=0) - HOUR), 70 * MINUTE)
    windstream, said = (
        Windstream(tmp_path, database_url=database_url),
        "MAST is 1 h 10 min ahead of the server",
    )
    assert said in windstream.run("status").stdout
    findings = map(json.loads, windstream.run("doctor", "--json", check=False).stdout.splitlines())
    assert ("warning", said) in [(each["status"], each["detail"]) for each in findings]
    with gauges_of(database):
        names = ("clock_skewed_stations", "clock_skew_seconds", "server_clock_skew_seconds")
        assert [REGISTRY.get_sample_value(f"windstream_{name}") for name in names] == [1, 4200, 0]
