"""Silences, acknowledgements and listings."""

import pytest

from tests.support.alerting import HOUR, MINUTE, NOON, breeze, metar, slip, squall
from windstream.alerts import operations
from windstream.model.errors import NotFoundError, WindstreamError
from windstream.store import changes

CALM = breeze(NOON - HOUR)


def silence(scene, length=HOUR, **matching):
    given = {"starts_at": scene.now, "ends_at": scene.now + length, "who": "ops", "why": "mast work"}
    return scene.database.run(operations.add_silence, **given | matching)


def test_a_silenced_alert_is_recorded_and_sent_if_it_outlasts_the_silence(scene):
    made = silence(scene, station="SBGR")
    scene.receive(*CALM, squall(NOON, 44), squall(NOON, 46, station="SBPA"))
    scene.wait(10 * MINUTE)
    assert scene.story(fields=["station"]) == ["SBPA"]
    assert scene.alerts(station="SBGR")[0]["silenced"]

    scene.database.run(operations.end_silence, made["id"], scene.now)
    scene.wait(MINUTE)
    assert scene.story(fields=["station", "change"]) == ["SBPA fired", "SBGR fired"]
    assert scene.database.run(operations.silences, scene.now) == []


def test_an_alert_that_ends_within_its_silence_is_never_sent(scene):
    silence(scene, 5 * HOUR)
    scene.receive(*CALM, squall(NOON, 44))
    scene.calm(4)
    scene.wait(2 * HOUR)
    assert (scene.sent(), scene.alerts()[0]["state"]) == ([], "resolved")


def test_whoever_heard_the_start_hears_the_end_despite_a_silence(scene):
    scene.receive(*CALM, squall(NOON, 44))
    silence(scene, 5 * HOUR)
    scene.receive(squall(NOON + 10 * MINUTE, 60))
    scene.calm(4)
    assert scene.story(fields=["change"]) == ["fired", "resolved"]


def test_a_silence_of_suspicious_gusts_lets_a_real_one_through(scene):
    silence(scene, 5 * HOUR, kind="suspicious_gust")
    scene.receive(*CALM, slip(NOON))
    scene.receive(*breeze(NOON + HOUR, 1), squall(NOON + 2 * HOUR, 42))
    assert scene.story() == ["fired firing high_gust warning"]


def test_an_acknowledgement_holds_back_all_but_an_escalation(scene):
    scene.receive(*CALM, squall(NOON, 45))
    [alert] = scene.alerts()
    scene.database.run(operations.acknowledge, alert["id"], "ops", "cranes stowed", scene.now)
    scene.receive(metar(NOON, "27022G43", "+TSRA FEW030CB 19/18 Q1016", prefix="METAR COR"))
    assert scene.alerts()[0]["acknowledged_why"] == "cranes stowed"
    scene.receive(squall(NOON + 10 * MINUTE, 60))

    assert scene.story(fields=["change"]) == ["fired", "escalated"]
    found = scene.database.run(operations.get_alert, alert["id"])
    assert [update["change"] for update in found["updates"]] == ["fired", "corrected", "escalated"]
    assert found["acknowledged_by"] is None
    announced = [
        row["payload"]["change"] for row in scene.database.run(changes.after, 0, 99) if row["kind"] == "alert"
    ]
    assert announced == ["fired", "acknowledged", "corrected", "escalated"]


def test_pages_hold_each_alert_once(scene):
    scene.receive(*(squall(NOON, 44 + n, station=f"SB{letter}A") for n, letter in enumerate("ABCDE")))
    first = scene.alerts(limit=3)
    assert first + scene.alerts(after=first[-1]["id"]) == scene.alerts()
    assert len(scene.alerts(kind="high_gust")) == 5
    assert scene.alerts(state="resolved") == scene.alerts(station="SBXX") == []


def test_mistakes_are_named(scene):
    for matching, complaint in (
        ({"station": "SBXX"}, "no station 'SBXX'"),
        ({"feed": "metar"}, "feed must be one of"),
        ({"ends_at": NOON}, "must end after it starts"),
        ({"why": " "}, "who made it and why"),
    ):
        with pytest.raises(WindstreamError, match=complaint):
            silence(scene, **matching)
    for work, *arguments in (
        (operations.get_alert, "\0"),
        (operations.end_silence, 10**30, NOON),
        (operations.resend, [10**30]),
    ):
        with pytest.raises(NotFoundError):
            scene.database.run(work, *arguments)
