"""Storms through the real pipeline, and the messages that they leave in the outbox."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.support.alerting import HOUR, MINUTE, NOON, UNSERVED, Scene, breeze, metar, slip, squall
from tests.support.database import empty_database
from windstream.alerts.replay import ReplayOptions, replay
from windstream.formats import ReadOptions, read_path
from windstream.model.decisions import Action, Decision, Subject
from windstream.model.events import Verdict
from windstream.model.reports import RawReport
from windstream.pipeline.batch import Pipeline
from windstream.pipeline.decisions import decide
from windstream.pipeline.fitter import refresh_fits
from windstream.settings import Settings
from windstream.store import archive, pending
from windstream.store.opening import open_database

CALM = breeze(NOON - HOUR)


def corrected(report, wind, later=5 * MINUTE):
    weather = report.body.split("KT ")[1]
    return metar(report.time, wind, weather, prefix="METAR COR", fetched_at=report.time + later)


def test_a_gust_alerts_on_arrival_with_all_that_an_operator_needs(scene):
    report = squall(NOON, 44)
    scene.receive(*CALM, report)

    [message] = scene.sent()
    assert message["title"].startswith("[WARNING] SBGR ")
    assert message["title"].endswith("gust of 22.6 m/s (82 km/h, 44 kt)")
    assert (message["time"], message["verdict"], message["final"]) == (
        "2024-03-06T12:00:00Z",
        "non_synoptic",
        False,
    )
    assert message["reasons"]
    assert message["raw"] == report.body
    assert message["link"] == "http://127.0.0.1:8080/#/events/SBGR/2024-03-06T12:00:00Z"


def test_a_storm_is_one_alert_that_escalates_and_resolves(scene):
    scene.receive(*CALM, squall(NOON, 38))
    assert scene.alerts() == []
    for minutes, gust_kt in ((5, 40), (10, 42), (15, 55), (25, 45)):
        scene.receive(squall(NOON + minutes * MINUTE, gust_kt))
        if gust_kt == 42:
            assert scene.alerts()[0]["gust_ms"] == pytest.approx(21.6, abs=0.1), "shown, though not sent"
    scene.calm(3)
    assert len(scene.alerts(state="firing")) == 1
    scene.calm(1)

    assert scene.story() == [
        "fired firing high_gust warning",
        "escalated firing high_gust severe",
        "resolved resolved high_gust severe",
    ]
    [alert] = scene.alerts()
    assert [message["message_id"] for message in scene.sent()] == [
        f"msg_{alert['id']}_{n}" for n in (1, 2, 3)
    ]


def test_a_long_gale_is_one_alert_and_a_storm_after_a_lull_another(scene):
    scene.receive(*CALM)
    for hour, gust_kt in enumerate((48, 45, 43, 42, 41, 44, 47, 42)):
        scene.receive(metar(NOON + hour * HOUR, f"2{hour}0{28 + hour}G{gust_kt}"))
        scene.wait(30 * MINUTE)
        assert [alert["state"] for alert in scene.alerts()] == ["firing"]
    scene.receive(*breeze(NOON + 11 * HOUR, 4), squall(NOON + 12 * HOUR, 45))
    assert [alert["state"] for alert in scene.alerts()] == ["firing", "resolved"]


def test_ids_are_the_same_in_another_database_and_repeats_add_nothing(scene, server_url):
    scene.receive(*CALM, squall(NOON, 44))
    scene.database.run(pending.add, pending.runs_of([squall(NOON, 44)]), live=True)
    scene.pipeline.drain(live=True)
    with empty_database(server_url) as url, open_database(Settings(database_url=url)) as other_database:
        other = Scene(other_database, scene.settings)
        other.receive(*CALM)
        other.receive(squall(NOON, 44))
        assert other.sent() == scene.sent()


def test_a_suspicious_gust_that_a_correction_removes(scene):
    scene.receive(*CALM, slip(NOON))
    scene.receive(corrected(slip(NOON), "08008"))
    scene.wait(4 * HOUR)

    assert scene.story() == [
        "fired firing suspicious_gust warning",
        "corrected resolved suspicious_gust warning",
    ]
    assert "COR" in scene.sent()[1]["raw"]


@pytest.mark.parametrize(
    ("wind", "expected"),
    [("27022G41", "corrected firing high_gust warning"), ("27022G54", "escalated firing high_gust severe")],
)
def test_a_corrected_gust_that_is_still_strong(scene, wind, expected):
    scene.receive(*CALM, squall(NOON, 45))
    scene.receive(corrected(squall(NOON, 45), wind))
    assert scene.story()[1:] == [expected]
    assert scene.sent()[1]["previous"]["gust_ms"] == pytest.approx(23.15)


def test_a_false_spike_does_not_hide_a_real_storm_nor_the_reverse(scene):
    scene.receive(*CALM, slip(NOON))
    scene.receive(*breeze(NOON + HOUR, 1), squall(NOON + 2 * HOUR, 42))
    assert scene.story() == ["fired firing suspicious_gust warning", "escalated firing high_gust warning"]
    assert scene.sent()[1]["suspect_gust_ms"] > 30


def test_an_operator_without_the_settings_updates_the_channels_of_the_alert(scene, settings):
    scene.receive(*CALM, slip(NOON))
    elsewhere = Pipeline(scene.database, settings, lambda: scene.now)

    def overrule(verdict):
        scene.now += MINUTE
        decide(
            elsewhere,
            Decision(
                "SBGR", NOON, Subject.EVENT, Action.OVERRULE, "ops", "radar", scene.now, verdict=verdict
            ),
        )

    overrule(Verdict.NON_SYNOPTIC)
    overrule(Verdict.SUSPECT)
    overrule(Verdict.SYNOPTIC)
    assert scene.story()[1:] == [
        "verdict_changed firing high_gust severe",
        "verdict_changed resolved high_gust severe",
        "verdict_changed resolved high_gust severe",  # history does not open an alert again
    ]


def test_history_pages_nobody_even_when_it_is_recent_and_live_reports_follow(scene):
    scene.receive(*(report._replace(source="iem") for report in (*CALM, squall(NOON, 60))), live=False)
    scene.receive(*breeze(NOON + HOUR, 1))
    assert scene.alerts() == []


def test_a_live_report_that_an_import_derived_first_still_alerts(scene):
    scene.database.run(archive.append, [squall(NOON, 60)], live=True)
    scene.database.run(archive.append, [*CALM, squall(NOON, 60)._replace(source="iem")], live=False)
    scene.pipeline.drain(live=False)
    assert scene.alerts() == []
    scene.pipeline.drain(live=True)
    assert scene.story() == ["fired firing high_gust severe"]


@pytest.mark.parametrize(
    ("age", "alerts"), [(2.9 * HOUR, 1), (3.1 * HOUR, 0), (-2 * HOUR, 1), (-20 * HOUR, 0)]
)
def test_a_feed_catching_up_pages_only_for_a_recent_storm(make_scene, age, alerts):
    scene = make_scene(now=NOON + age)
    scene.receive(*(report._replace(fetched_at=scene.now) for report in (*CALM, squall(NOON, 60))))
    scene.wait(10 * MINUTE)
    assert len(scene.alerts(state="firing")) == len(scene.sent()) == alerts


def test_a_change_long_after_the_storm_is_recorded_and_not_sent(scene):
    scene.receive(*CALM, squall(NOON, 45))
    scene.calm(3)
    scene.receive(corrected(squall(NOON, 45), "27022G41", later=timedelta(days=3)), live=False)
    assert scene.story(fields=["change"]) == ["fired", "resolved"]
    assert scene.alerts()[0]["gust_ms"] == pytest.approx(21.09)


def test_each_channel_hears_by_its_own_rules_of_the_one_alert(make_scene):
    scene = make_scene(
        channels={"ops": UNSERVED, "crane": UNSERVED, "pager": UNSERVED | {"min_severity": "severe"}},
        rules=[
            {"name": "all", "channels": ["ops", "pager"]},
            {
                "name": "crane",
                "stations": ["sbgr"],
                "warning": "30 kt",
                "severe": "72 km/h",
                "channels": ["crane"],
            },
        ],
    )
    scene.receive(
        *CALM, squall(NOON, 30), *breeze(NOON - HOUR, station="SBPA"), squall(NOON, 36, station="SBPA")
    )
    scene.receive(squall(NOON + 10 * MINUTE, 40))
    scene.receive(squall(NOON + 20 * MINUTE, 50))

    assert len(scene.alerts()) == 1
    fields = ("update", "change", "severity")
    assert scene.story("crane", fields) == ["1 fired warning", "2 escalated severe", "3 escalated severe"]
    assert scene.story("ops", fields) == ["2 fired warning", "3 escalated severe"]
    assert scene.story("pager", fields) == ["3 fired severe"]


def test_a_rule_may_leave_out_suspicious_gusts(make_scene):
    scene = make_scene(rules=[{"kinds": ["high_gust"]}])
    scene.receive(*CALM, slip(NOON))
    assert scene.alerts() == []


@pytest.mark.realdata
def test_the_storm_of_2011_at_guarulhos_replayed_live_is_one_alert(make_scene, shared):
    start = datetime(2011, 6, 6, tzinfo=UTC)
    [path] = (shared / "data/metar/isd").rglob("*SBGR*2011*")
    read = (item for item in read_path(path, ReadOptions(start)) if isinstance(item, RawReport))
    reports = sorted(report for report in read if start <= report.time < start + timedelta(days=2, hours=12))
    scene = make_scene(now=start)
    scene.receive(*(report for report in reports if report.time < start + 36 * HOUR), live=False)
    for report in reports:
        if report.time >= start + 36 * HOUR:
            scene.receive(report._replace(fetched_at=report.time + MINUTE))

    [alert] = scene.alerts()
    assert (alert["gust_ms"], alert["verdict"], alert["final"]) == (pytest.approx(35.5), "non_synoptic", True)
    assert {message["id"] for message in scene.sent()} == {alert["id"]}
    assert scene.story() == ["fired firing high_gust severe", "resolved resolved high_gust severe"]


@pytest.mark.realdata
@pytest.mark.slow
def test_ten_imported_years_send_nothing_and_set_the_level_of_a_rare_gust(make_scene, shared):
    scene = make_scene(now=datetime(2019, 1, 1, tzinfo=UTC))
    for year in range(2009, 2019):
        items = read_path(shared / f"data/metar/isd/SBGR_{year}.csv.gz", ReadOptions(scene.now))
        scene.receive(*(item for item in items if isinstance(item, RawReport)), live=False)
    refresh_fits(scene.database, scene.settings)
    scene.wait(timedelta(days=1))
    assert scene.alerts() == scene.sent() == []

    replayed = {
        row["time"].date().isoformat(): row
        for row in replay(scene.database, scene.settings, [], ReplayOptions())
    }
    assert (replayed["2011-06-07"]["kind"], replayed["2011-06-07"]["channels"]) == ("rare_gust", ["ops"])
    assert replayed["2014-01-24"]["kind"] == "suspicious_gust"
    assert scene.alerts() == []

    scene.receive(*breeze(NOON - HOUR), squall(NOON, 52))
    scene.receive(squall(NOON + 10 * MINUTE, 75))
    assert scene.story() == ["fired firing high_gust severe", "escalated firing rare_gust severe"]
    assert scene.sent()[1]["summary"].endswith("above the station's 10-year level")
