"""A real notifier between the outbox and real receivers."""

import threading
from contextlib import ExitStack

import pytest
from standardwebhooks import Webhook, WebhookVerificationError

from tests.support.alerting import HOUR, MINUTE, NOON, breeze, notifier, squall
from tests.support.receiver import SECRET, Receiver
from tests.support.service import eventually
from windstream.alerts import operations
from windstream.store import outbox


@pytest.fixture
def receiver():
    with Receiver() as started:
        yield started


def storm(scene, station="SBGR", also_calm=()):
    """Three messages: fired, escalated and resolved."""
    scene.receive(*breeze(NOON - HOUR, station=station), squall(NOON, 44, station=station))
    scene.receive(squall(NOON + MINUTE, 60, station=station))
    scene.calm(4, {station, *also_calm})


def execute(scene, statement):
    with scene.database.transaction() as connection:
        connection.execute(statement)


def is_empty(scene):
    return scene.database.run(outbox.depth) == {"waiting": 0, "failed": 0}


def test_the_reference_library_verifies_our_signature(make_scene, receiver):
    scene = make_scene(
        channels={"ops": {"url": receiver.url, "secret": SECRET, "headers": {"X-Team": "wind"}}}
    )
    storm(scene)
    with notifier(scene):
        receiver.wait_for(3)

    payloads = [Webhook(SECRET).verify(request.body, request.headers) for request in receiver.requests]
    assert [payload["type"] for payload in payloads] == ["alert.fired", "alert.escalated", "alert.resolved"]
    first = receiver.requests[0]
    assert (first.headers["webhook-id"], first.headers["x-team"]) == (
        payloads[0]["data"]["message_id"],
        "wind",
    )
    with pytest.raises(WebhookVerificationError):
        Webhook(SECRET).verify(first.body.replace(b"22.6", b"12.6"), first.headers)


def test_a_refused_message_holds_back_its_own_alert_and_no_other(make_scene, receiver):
    scene = make_scene(channels={"ops": {"url": receiver.url}})
    scene.receive(*breeze(NOON - HOUR, station="SBPA"), squall(NOON, 47, station="SBPA"))
    storm(scene, also_calm=["SBPA"])
    receiver.answer = lambda body: 500 if b'"alert.fired"' in body and b"SBGR" in body else 204
    with notifier(scene):
        assert {message["station"] for message in receiver.wait_for(2)} == {"SBPA"}
        [failure] = eventually(lambda: scene.database.run(operations.failed_deliveries))
        receiver.answer = lambda body: 204
        assert [message["update"] for message in receiver.wait_for(5)[2:]] == [1, 2, 3]

    assert (failure["state"], failure["error"]) == ("waiting", "the receiver answered HTTP 500")
    tries = [
        request for request in receiver.requests if request.headers["webhook-id"] == failure["message_id"]
    ]
    assert len(tries) > 1
    assert len({request.body for request in tries}) == 1


def test_channels_that_hang_or_refuse_hold_up_no_other(make_scene, receiver, caplog):
    released = threading.Event()
    with Receiver(lambda body: released.wait(60) and 204) as hanging:
        scene = make_scene(
            channels={
                "dead": {"url": Receiver().url + "?token=hunter2"},
                "hanging": {"url": hanging.url, "timeout_s": 300},
                "ops": {"url": receiver.url},
            }
        )
        with notifier(scene):
            storm(scene)
            receiver.wait_for(3)
            [failure] = eventually(lambda: scene.database.run(operations.failed_deliveries))
        assert hanging.requests == []
        released.set()
    assert failure["error"] == "cannot connect: Connection refused"
    assert "hunter2" not in caplog.text


def test_after_a_day_a_message_is_given_up_and_can_be_sent_again(make_scene, receiver):
    scene = make_scene(channels={"ops": {"url": receiver.url}})
    storm(scene)
    execute(scene, "UPDATE outbox SET queued_at = now() - interval '25 hours', attempts = 1400")
    receiver.answer = lambda body: (307, {"Location": receiver.url + "/moved"})
    with notifier(scene):
        eventually(lambda: scene.database.run(outbox.depth) == {"waiting": 0, "failed": 3})
        receiver.answer = lambda body: 200
        assert scene.database.run(operations.resend) == 3
        assert receiver.wait_for(3) == scene.sent()
    assert {request.path for request in receiver.requests} == {"/hook"}


def test_retry_after_is_honoured(make_scene, receiver):
    scene = make_scene(channels={"ops": {"url": receiver.url}})
    scene.receive(*breeze(NOON - HOUR), squall(NOON, 44))
    receiver.answer = lambda body: (429, {"Retry-After": "600"})
    with notifier(scene):
        eventually(lambda: scene.database.run(operations.failed_deliveries))
    with scene.database.transaction() as connection:
        [(pause,)] = connection.execute("SELECT due_at - attempted_at FROM outbox WHERE attempts > 0")
    assert pause == 10 * MINUTE


def test_two_notifiers_send_each_message_once_and_one_takes_over_from_the_other(make_scene, receiver):
    scene = make_scene(channels={"ops": {"url": receiver.url}})
    with ExitStack() as first:
        first.enter_context(notifier(scene))
        scene.receive(squall(NOON, 47, station="SBPA"))
        receiver.wait_for(1)
        with notifier(scene):
            storm(scene)
            eventually(lambda: is_empty(scene))
            first.close()
            scene.receive(squall(scene.now.replace(minute=0), 47, station="SBCT"))
            eventually(lambda: is_empty(scene))
    ids = [message["message_id"] for message in receiver.messages]
    assert sorted(ids) == sorted(message["message_id"] for message in scene.sent())


def test_delivery_goes_on_when_the_database_has_dropped_every_connection(make_scene, receiver):
    scene = make_scene(channels={"ops": {"url": receiver.url}})
    with notifier(scene):
        scene.receive(squall(scene.now, 47))
        eventually(lambda: is_empty(scene))
        execute(
            scene,
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
            " WHERE datname = current_database() AND pid <> pg_backend_pid()",
        )
        scene.receive(squall(scene.now + MINUTE, 60))
        assert [message["change"] for message in receiver.wait_for(2)] == ["fired", "escalated"]


def test_letters_to_a_channel_that_was_removed_fail_after_their_day(make_scene):
    storm(make_scene())
    scene = make_scene(channels={})
    execute(scene, "UPDATE outbox SET queued_at = now() - interval '25 hours'")
    scene.wait(MINUTE)
    assert {row["error"] for row in scene.database.run(operations.failed_deliveries)} == {
        "the channel is no longer set up"
    }
