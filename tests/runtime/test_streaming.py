"""What a processor does with messages, on a real database."""

import pytest

from tests.support.broker import require_clients
from tests.support.reports import DOWNBURST, NOON, afternoon, event_at, observation_at
from windstream.runtime.retry import Readiness
from windstream.store import archive, pending, unreadable
from windstream.store.spans import Span
from windstream.stream import message


@pytest.fixture
def streaming():
    require_clients()
    from windstream.runtime import streaming

    return streaming


def values_of(reports):
    return [value for _, value in message.pack(reports, [])[0]]


def test_a_batch_is_processed_before_it_returns_and_may_come_twice(streaming, pipeline, database):
    for _ in range(2):
        streaming.process_messages(pipeline, [b"junk", *values_of(afternoon("SBGR", DOWNBURST))])
        assert event_at(database, "SBGR")["verdict"] == "non_synoptic"
        assert database.run(pending.backlog)["live"] == 0
        assert len(database.run(unreadable.latest, None, 10)) == 1


def test_a_message_of_a_newer_format_waits_in_the_archive_for_the_upgrade(streaming, pipeline, monkeypatch):
    with monkeypatch.context() as newer_release:
        newer_release.setattr(message, "VERSION", 2)
        values = values_of(afternoon("SBGR"))
    streaming.process_messages(pipeline, values)
    streaming.retry_dead_letters(pipeline)
    assert [row["reason"] for row in pipeline.database.run(unreadable.latest, None, 10)] == [
        message.NEWER_FORMAT
    ]

    monkeypatch.setattr(message, "VERSION", 2)
    streaming.retry_dead_letters(pipeline)
    pipeline.drain(live=True)
    assert observation_at(pipeline.database, "SBGR")["speed_ms"] == 2.57
    assert pipeline.database.run(unreadable.latest, None, 10) == []


async def test_a_report_too_large_for_kafka_goes_straight_to_the_archive(streaming, database):
    huge = afternoon("SBGR")[12]._replace(body="x" * 2_000_000)
    await streaming.KafkaSink(database, Readiness(), producer=None, progress=None).publish([huge])
    with database.transaction() as connection:
        assert [report for report, _ in archive.read(connection, [Span("SBGR", NOON, NOON)])] == [huge]
