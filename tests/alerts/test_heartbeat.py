"""The heartbeat, and the notifier's own view of the clock."""

from tests.support.alerting import HOUR, NOON, breeze, notifier, squall
from tests.support.receiver import Receiver
from tests.support.service import eventually
from windstream.alerts import notifier as notifier_module
from windstream.alerts.heartbeat import Heartbeat


def test_the_notifier_sends_a_heartbeat(make_scene):
    with Receiver() as switch, notifier(make_scene(heartbeat_url=switch.url)):
        eventually(lambda: switch.requests)
    assert switch.requests[0].path == "/hook"


async def test_no_heartbeat_is_sent_while_an_alert_is_stuck_and_its_url_stays_secret(make_scene, caplog):
    with Receiver(lambda body: 500) as switch:
        scene = make_scene(heartbeat_url=switch.url + "/hunter2")
        heartbeat = Heartbeat(scene.settings.alerts.heartbeat_url, 0)
        scene.receive(*breeze(NOON - HOUR), squall(NOON, 44))
        await heartbeat.beat_if_due(scene.database)
        with scene.database.transaction() as connection:
            connection.execute("UPDATE outbox SET queued_at = now() - interval '6 minutes'")
        await heartbeat.beat_if_due(scene.database)
        await heartbeat.aclose()
    assert len(switch.requests) == 1
    assert "HTTP 500" in caplog.text
    assert "alert messages are not being delivered" in caplog.text
    assert "hunter2" not in caplog.text


def test_a_jump_of_the_clock_is_not_taken_for_a_stations_silence(make_scene, monkeypatch, caplog):
    monkeypatch.setattr(notifier_module, "_MONITOR_INTERVAL_S", 0.05)
    with Receiver() as switch:
        scene = make_scene(heartbeat_url=switch.url)
        every_round = scene.settings.alerts.model_copy(update={"heartbeat_interval_s": 0})
        scene.settings = scene.settings.model_copy(update={"alerts": every_round})
        scene.receive(*breeze(NOON - HOUR), squall(NOON, 60))
        with notifier(scene):
            eventually(lambda: switch.requests)
            scene.now += 5 * HOUR
            rounds = len(switch.requests)
            eventually(lambda: len(switch.requests) > rounds + 1)
    assert "the clock has jumped by +1" in caplog.text
    assert scene.story(fields=["change"]) == ["fired"]
