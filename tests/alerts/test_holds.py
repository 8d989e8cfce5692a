"""A receiver's Retry-After, and a clock that jumps, must not keep a severe alert waiting."""

import pytest

from tests.support.alerting import HOUR, NOON, breeze, notifier, squall
from tests.support.receiver import Receiver
from tests.support.service import eventually
from windstream.alerts import operations
from windstream.store import outbox

BUSY = (503, {"Retry-After": "3600"})
SOON_S = 10


@pytest.fixture
def receiver():
    with Receiver(lambda body: BUSY) as started:
        yield started


@pytest.fixture
def held(make_scene, receiver):
    """A running notifier whose channel was asked to wait an hour, by a receiver that has since recovered."""
    scene = make_scene(channels={"ops": {"url": receiver.url}})
    with notifier(scene):
        gust(scene, "SBGR", 44)
        eventually(lambda: scene.database.run(operations.failed_deliveries))
        receiver.answer = lambda body: 204
        yield scene


def gust(scene, station, gust_kt):
    scene.receive(*breeze(NOON - HOUR, station=station), squall(NOON, gust_kt, station=station))


def execute(scene, statement):
    with scene.database.transaction() as connection:
        connection.execute(statement)


def test_a_severe_alert_is_tried_in_a_held_channel_and_its_success_lifts_the_hold(held, receiver):
    gust(held, "SBPA", 70)
    assert [message["station"] for message in receiver.wait_for(2, SOON_S)] == ["SBPA", "SBGR"]


def test_a_held_warning_that_turns_severe_is_tried_again_within_a_minute(held, receiver):
    held.receive(squall(NOON + HOUR / 6, 70))
    execute(held, "UPDATE outbox SET attempted_at = attempted_at - interval '56 seconds'")
    assert [message["severity"] for message in receiver.wait_for(2, SOON_S)] == ["warning", "severe"]


def test_failures_lists_what_a_hold_keeps_waiting(held):
    gust(held, "SBPA", 44)
    failures = held.database.run(operations.failed_deliveries)
    assert [failure["attempts"] for failure in failures] == [0, 1]
    assert {failure["held_until"] for failure in failures} == {failures[1]["attempted_at"] + HOUR}
    assert held.database.run(outbox.due, "ops", [], 10) == []


def test_resend_lifts_a_hold(held, receiver):
    gust(held, "SBPA", 44)
    newest = held.database.run(operations.failed_deliveries)[0]
    assert held.database.run(operations.resend, [newest["id"]]) == 1
    receiver.wait_for(2, SOON_S)


def test_messages_queued_and_tried_while_the_clock_was_ahead_are_due_once_it_is_back(scene):
    gust(scene, "SBGR", 44)
    [tried] = scene.database.run(outbox.due, "ops", [], 10)
    scene.database.run(outbox.record_failure, tried, "refused", HOUR / 60)
    gust(scene, "SBPA", 44)
    ahead = (f"{name} = {name} + interval '5 hours'" for name in ("queued_at", "due_at", "attempted_at"))
    execute(scene, f"UPDATE outbox SET {', '.join(ahead)}")
    assert len(scene.database.run(outbox.due, "ops", [], 10)) == 2

    scene.database.run(outbox.record_failure, tried, "refused", HOUR / 60)
    assert len(scene.database.run(outbox.due, "ops", [], 10)) == 1, "a new pause is honoured"


def test_a_clock_that_jumps_a_day_ahead_gives_no_message_up(scene):
    gust(scene, "SBGR", 44)
    execute(scene, "UPDATE outbox SET queued_at = queued_at - interval '2 days', attempts = 2")
    [queued] = scene.database.run(outbox.due, "ops", [], 10)
    scene.database.run(outbox.record_failure, queued, "refused", HOUR / 60)
    assert scene.database.run(outbox.depth) == {"waiting": 1, "failed": 0}
