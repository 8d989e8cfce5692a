"""Feeds and stations in trouble, under a clock that the test moves."""

from datetime import date, timedelta

import pytest

from tests.support.alerting import HOUR, MINUTE, NOON, UNSERVED, breeze, slip
from windstream.alerts.monitors import Monitors
from windstream.quality.health import Fault, Period
from windstream.store import feeds, periods

OTHERS = ("SBPA", "SBCT", "SBFL", "SBGL", "SBRF")


def start_feed(scene):
    scene.database.run(feeds.enable_only, {"awc": 60}, scene.now - MINUTE)
    poll(scene)


def poll(scene, error=None):
    scene.database.run(feeds.record_attempt, "awc", error, 0, scene.now)


def pass_hours(scene, hours, *, reporting=(), error=None):
    for _ in range(hours):
        scene.now += HOUR
        poll(scene, error)
        if reporting:
            scene.receive(*(breeze(scene.now, 1, station)[0] for station in reporting))
        scene.wait(timedelta(0))


def four_days(*stations):
    return [report for station in stations for report in breeze(NOON, 96, station)]


def states(scene):
    return [(alert["kind"], alert["station"] or alert["feed"], alert["state"]) for alert in scene.alerts()]


def test_a_feed_is_down_after_ten_minutes_and_stays_one_alert_across_a_restart(scene):
    start_feed(scene)
    for minutes, expected in ((9, []), (2, ["fired firing feed_down warning"])):
        scene.now += minutes * MINUTE
        poll(scene, "HTTP 502")
        scene.wait(timedelta(0))
        assert scene.story() == expected
    assert scene.sent()[0]["reasons"] == ["HTTP 502"]

    scene.monitors = Monitors(scene.database, scene.settings, scene.now)
    scene.database.run(feeds.enable_only, {"awc": 60}, scene.now)
    scene.wait(MINUTE)
    pass_hours(scene, 1, error="HTTP 504")
    pass_hours(scene, 1)
    assert scene.story(fields=("change", "summary")) == [
        "fired down since 2024-03-06T12:00:00Z",
        "resolved working again",
    ]


def test_a_silent_station_pages_only_where_a_rule_picks_it_out(make_scene):
    scene = make_scene(
        channels={"ops": UNSERVED, "log": UNSERVED | {"min_severity": "info"}, "site": UNSERVED},
        rules=[{"channels": ["ops", "log"]}, {"name": "site", "states": ["sp"], "channels": ["site"]}],
    )
    start_feed(scene)
    scene.receive(*four_days("SBGR"))
    scene.receive(*four_days("SBSP"), live=False)
    pass_hours(scene, 3)
    poll(scene, "HTTP 502")  # one failed poll excuses nobody
    scene.wait(MINUTE)
    pass_hours(scene, 3)
    assert states(scene) == []
    pass_hours(scene, 1)
    assert states(scene) == [("station_silent", "SBGR", "firing")]
    pass_hours(scene, 1, reporting=["SBGR"])

    assert scene.story("ops") == []
    assert scene.story("log", ("change", "severity")) == ["fired info", "resolved info"]
    assert scene.story("site", ("change", "severity")) == ["fired warning", "resolved warning"]


@pytest.mark.parametrize("trouble", ["fails", "answers with old reports", "has no collector"])
def test_a_feed_that_stops_is_one_alert_and_its_stations_none(scene, trouble):
    if trouble != "has no collector":
        start_feed(scene)
    scene.receive(*four_days("SBGR", *OTHERS))
    pass_hours(scene, 9, error="HTTP 502" if trouble == "fails" else None)
    assert states(scene) == [("feed_down", "awc", "firing")]
    pass_hours(scene, 1, reporting=OTHERS)
    assert states(scene) == [("feed_down", "awc", "resolved")]


def test_our_own_downtime_is_held_against_nobody(scene):
    start_feed(scene)
    scene.receive(*four_days("SBGR", *OTHERS))
    scene.now += timedelta(days=2)
    scene.monitors = Monitors(scene.database, scene.settings, scene.now)
    scene.wait(timedelta(0))
    start_feed(scene)
    scene.wait(MINUTE)
    assert states(scene) == []


def test_an_unhealthy_station_has_one_alert_in_place_of_one_for_each_false_gust(scene):
    def find(*found):
        scene.database.run(periods.replace, {"SBGR": found, "SBSP": found})
        scene.wait(MINUTE)

    scene.receive(*breeze(NOON))
    scene.receive(*breeze(NOON, station="SBSP"), live=False)
    period = Period(Fault.FALSE_GUSTS, date(2024, 3, 1), date(2024, 3, 6), True, "9 false gusts", {})
    find(period)
    find(period._replace(first_day=date(2024, 2, 27)))
    scene.receive(slip(NOON + HOUR))
    assert states(scene) == [("station_unhealthy", "SBGR", "firing")]
    assert scene.alerts()[0]["reasons"] == ["9 false gusts"]
    find(period._replace(running=False))
    assert states(scene) == [("station_unhealthy", "SBGR", "resolved")]
    find(period)
    assert states(scene) == [("station_unhealthy", "SBGR", "firing")]
