"""Alerts from the real service to a real receiver."""

import signal
from datetime import UTC, datetime

import pytest
from standardwebhooks import Webhook

from tests.support.alerting import HOUR, MINUTE, recent_breeze, slip, squall
from tests.support.receiver import SECRET, Receiver
from tests.support.service import Windstream, eventually


def send(service, *reports):
    service.post("/api/v1/reports", "\n".join(report.body for report in reports))


@pytest.fixture
def just_now():
    return datetime.now(UTC).replace(second=0, microsecond=0) - 10 * MINUTE


def test_a_suspicious_gust_reaches_a_receiver(tmp_path, database_url, just_now):
    with Receiver() as receiver:
        webhook = {"alerts__webhook_url": receiver.url, "alerts__webhook_secret": SECRET}
        with Windstream(tmp_path, database_url=database_url, **webhook).start() as service:
            send(service, *recent_breeze(just_now - HOUR), slip(just_now))
            [message] = receiver.wait_for(1)
            eventually(
                lambda: 'deliveries_total{channel="webhook",result="delivered"} 1' in service.get("/metrics")
            )
            assert "windstream_receipt_to_alert_seconds_count 1" in service.get("/metrics")
            assert service.get(f"/api/v1/alerts/{message['id']}")["kind"] == "suspicious_gust"
            assert service.stop() == 0

    Webhook(SECRET).verify(receiver.requests[0].body, receiver.requests[0].headers)
    assert (message["kind"], message["verdict"], message["raw"]) == (
        "suspicious_gust",
        "suspect",
        slip(just_now).body,
    )
    assert message["link"].startswith(f"{service.url}/#/events/SBGR/")
    assert "Traceback" not in service.log


@pytest.mark.slow
def test_with_the_receiver_down_and_the_service_killed_every_alert_arrives_under_its_one_id(
    tmp_path, database_url, just_now
):
    receiver = Receiver()
    stations = [f"SB{letter}A" for letter in "ABCDEFGHIJKL"]
    with Windstream(tmp_path, database_url=database_url, alerts__webhook_url=receiver.url).start() as service:
        send(service, *(squall(just_now, 41 + n % 8, station=station) for n, station in enumerate(stations)))
        eventually(lambda: "cannot deliver" in service.log)
        # These are archived when the reply comes, but the kill may fall before, in or after their batch.
        send(
            service,
            *(squall(just_now + MINUTE, 55 + n, station=station) for n, station in enumerate(stations)),
        )
        service.stop(signal.SIGKILL)
        service.start()
        with receiver:
            messages = receiver.wait_for(2 * len(stations))
        stored = {alert["station"]: alert["id"] for alert in service.json("alerts", "list")}

    assert len(messages) == 2 * len(stations)
    for station in stations:
        own = [(each["message_id"], each["change"]) for each in messages if each["station"] == station]
        assert own == [(f"msg_{stored[station]}_1", "fired"), (f"msg_{stored[station]}_2", "escalated")]
