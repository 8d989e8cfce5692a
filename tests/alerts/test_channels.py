"""Alertmanager, MQTT and Apprise, against the real things."""

import asyncio
import json
from contextlib import aclosing

import pytest

from tests.support import sites
from tests.support.alerting import HOUR, MINUTE, NOON, breeze, notifier, squall
from tests.support.alertmanager import Alertmanager
from tests.support.mosquitto import Mosquitto
from tests.support.receiver import Receiver
from tests.support.service import eventually
from windstream.alerts.channels import sender_for
from windstream.alerts.channels.alertmanager import Alertmanager as AlertmanagerSender
from windstream.alerts.channels.sender import DeliveryError
from windstream.model.errors import WindstreamError
from windstream.model.stations import Station
from windstream.settings.channels import AppriseSettings, MqttSettings
from windstream.store import stations

CALM = breeze(NOON - HOUR)


def test_alertmanager_holds_one_entry_for_a_storm_even_through_its_own_restart(
    make_scene, tmp_path, monkeypatch
):
    monkeypatch.setattr(AlertmanagerSender, "remind_every_s", 0.2)

    def only(severity):
        return eventually(lambda: [each["labels"]["severity"] for each in server.active()] == [severity])

    with Alertmanager(tmp_path) as server:
        scene = make_scene(
            channels={"am": {"type": "alertmanager", "url": server.url, "labels": {"team": "wind"}}}
        )
        with notifier(scene):
            scene.receive(*CALM, squall(NOON, 44))
            only("warning")
            scene.receive(squall(NOON + MINUTE, 60))
            only("severe")
            server.stop()
            server.start()
            only("severe")
            [entry] = server.active()
            scene.calm(4)
            eventually(lambda: server.active() == [])

    assert entry["labels"] == {
        "alertname": "high_gust",
        "alert_id": scene.alerts()[0]["id"],
        "severity": "severe",
        "station": "SBGR",
        "service": "windstream",
        "team": "wind",
    }
    assert (entry["annotations"]["gust_ms"], entry["annotations"]["raw"]) == (
        "30.87",
        squall(NOON + MINUTE, 60).body,
    )


def test_alertmanager_gets_new_labels_when_a_gust_returns_and_when_its_station_stops(make_scene, tmp_path):
    def active():
        return sorted(
            (each["labels"]["alertname"], "returned_at" in each["labels"]) for each in server.active()
        )

    with Alertmanager(tmp_path) as server:
        scene = make_scene(channels={"am": {"type": "alertmanager", "url": server.url}})
        scene.receive(*CALM, squall(NOON, 64))
        scene.calm(1)
        scene.receive(squall(NOON + 2 * HOUR, 62))
        scene.wait(4 * HOUR)
        with notifier(scene):
            eventually(lambda: active() == [("high_gust", True), ("wind_unknown", True)])
            scene.calm(1)
            eventually(lambda: active() == [("high_gust", True)])


async def test_a_broker_gets_alerts_and_checked_observations(make_scene, tmp_path):
    with Mosquitto(tmp_path, login=("wind", "pass")) as broker:
        channel = {
            "type": "mqtt",
            "url": broker.url,
            "username": "wind",
            "password": "pass",
            "observations": True,
        }
        scene = make_scene(channels={"bus": channel})
        scene.receive(*breeze(NOON - 9 * HOUR), live=False)
        scene.receive(*breeze(NOON - HOUR, 12)[4:], squall(NOON, 44))
        async with broker.client() as client, asyncio.timeout(60):
            await client.subscribe("windstream/#", qos=1)
            with notifier(scene):
                received = [await anext(client.messages) for _ in range(10)]

    def on(topic):
        return [json.loads(message.payload) for message in received if message.topic.value == topic]

    assert on("windstream/alerts/SBGR") == scene.sent("bus")[:1]
    assert [each["raw"] for each in on("windstream/observations/SBGR")] == [
        r.body for r in (*CALM, squall(NOON, 44))
    ]
    assert on("windstream/observations/SBGR")[-1]["quality"] == "good"


def crane_in_a_squall(make_scene, channel):
    """Six masts under a channel that wants one alert a storm. The top gust moves to another mast."""
    scene = make_scene(channels={"ops": channel | {"per": "storm"}})
    sites.start_masts(scene)
    sites.add_site(scene)
    sites.blow(scene, NOON, M1=21)
    sites.blow(scene, NOON + 10 * MINUTE, M2=22, M3=28)
    return scene


def test_alertmanager_holds_one_entry_for_a_site_and_one_for_a_whole_storm(make_scene, tmp_path):
    def active():
        labels = (each["labels"] for each in server.active())
        return sorted((each.get("site", ""), each["severity"], "station" in each) for each in labels)

    with Alertmanager(tmp_path) as server:
        scene = crane_in_a_squall(make_scene, {"type": "alertmanager", "url": server.url})
        with notifier(scene):
            eventually(lambda: active() == [("", "severe", False), ("crane-7", "severe", False)])
            sites.calm(scene, 240)
            eventually(lambda: active() == [])


async def test_a_broker_gets_a_sites_alerts_under_its_name_and_a_storms_under_its_top_station(
    make_scene, tmp_path
):
    with Mosquitto(tmp_path) as broker:
        scene = crane_in_a_squall(make_scene, {"type": "mqtt", "url": broker.url})
        async with broker.client() as client, asyncio.timeout(60):
            await client.subscribe("windstream/alerts/#", qos=1)
            with notifier(scene):
                received = [await anext(client.messages) for _ in scene.sent()]
    topics = [message.topic.value.removeprefix("windstream/alerts/") for message in received]
    assert sorted(topics) == ["M1", "M3", "sites/crane-7", "sites/crane-7"]


async def test_mqtt_fails_while_the_broker_is_away_and_then_reconnects(tmp_path):
    message = {"station": None, "feed": "awc"}
    with Mosquitto(tmp_path) as broker:
        async with aclosing(sender_for("bus", MqttSettings(url=broker.url))) as sender:
            await sender.deliver(message)
            broker.stop()
            await asyncio.sleep(0.1)
            with pytest.raises(DeliveryError, match="no connection to"):
                await sender.deliver(message)
            broker.start()
            await sender.deliver(message)


def test_apprise_delivers_and_report_text_stays_text(make_scene):
    with Receiver(lambda body: 200) as receiver:
        scene = make_scene(
            channels={"chat": {"type": "apprise", "url": receiver.url.replace("http", "json")}}
        )
        scene.database.run(stations.register, [Station("SBGR", name="<b>GRU</b>\r\nBcc: x")], overwrite=True)
        report = squall(NOON, 44)
        scene.receive(*CALM, report._replace(body=f"{report.body} RMK <!channel> @everyone [a](b)"))
        with notifier(scene):
            [request] = eventually(lambda: receiver.requests)

    title, text = request.json["title"], request.json["message"]
    assert title == "[WARNING] SBGR ‹b›GRU‹/b›  Bcc: x: gust of 22.6 m/s (82 km/h, 44 kt)"
    assert text.startswith("Time: 2024-03-06T12:00:00Z\nVerdict: non-synoptic (provisional)\n- ")
    assert text.endswith(
        f"Report: {report.body} RMK ‹!channel› ＠everyone [a] (b)\n{scene.alerts()[0]['link']}"
    )


async def test_apprise_reports_a_refusal(scene):
    scene.receive(squall(NOON, 44))
    with Receiver(lambda body: 500) as receiver:
        sender = sender_for("chat", AppriseSettings(url=receiver.url.replace("http", "json")))
        with pytest.raises(DeliveryError, match="Apprise could not deliver"):
            await sender.deliver(scene.sent()[0])


def test_a_url_that_apprise_does_not_know_is_named_but_not_quoted():
    with pytest.raises(WindstreamError, match=r"alerts\.channels\.chat: Apprise does not know") as refusal:
        sender_for("chat", AppriseSettings(url="slak://hunter2"))
    assert "hunter2" not in str(refusal.value)


def test_a_message_from_a_simulated_database_says_so(scene):
    with scene.database.transaction() as connection:
        connection.execute("UPDATE identity SET simulated = true")
    scene.receive(squall(NOON, 44))
    [message] = scene.sent()
    assert message["simulated"]
    assert message["title"].startswith("[SIMULATED, WARNING]")
