"""Users' own stations, and with them the MQTT session that every pushed feed shares."""

import json

import pytest

from tests.support.collecting import MemorySink, collecting, hour_ago, metar, until
from windstream.collect import mqtt
from windstream.model.times import format_time

TOPIC = "windstream/reports"


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr(mqtt, "FIRST_RETRY_S", 0.05)


@pytest.fixture
def tables(server, broker):
    return server.tables("own", own={"url": broker.url, "username": "everyone", "password": "everyone"})


def reading(hours_ago=0, **fields):
    return json.dumps({"time": format_time(hour_ago(hours_ago)), "speed_ms": 9.5, "gust_ms": 15.0, **fields})


async def test_the_station_comes_from_the_message_or_the_topic(tables, broker):
    async with collecting(tables) as sink:
        await until(lambda: sink.states)
        await broker.publish(f"{TOPIC}/mast-1", reading())
        await broker.publish(TOPIC, reading(station="MAST-2"), metar("SBPA", hour_ago()))
        await until(lambda: len(sink.reports) == 3)
    assert [report.station for report in sink.readable] == ["MAST-1", "MAST-2", "SBPA"]


async def test_bad_messages_are_archived_and_block_nothing(tables, broker):
    async with collecting(tables) as sink:
        await until(lambda: sink.states)
        await broker.publish(f"{TOPIC}/MAST", b"\xff\x00", b"", b"{" * 2_000_000, reading())
        await until(lambda: sink.readable)
    assert [report.body[:8] for report in sink.unreadable] == ["\\xff\\x00", "{" * 8]


async def test_the_lines_after_a_broken_one_are_read(tables, broker):
    lines = [reading(3), reading(2).replace("15.0}", "}"), reading(1, gust_ms=35), reading(gust_ms=35)]
    async with collecting(tables) as sink:
        await until(lambda: sink.states)
        await broker.publish(f"{TOPIC}/MAST", "\n".join(lines))
        await until(lambda: sink.reports)
    assert [report.body for report in sink.readable] == [lines[0], *lines[2:]]
    assert [report.body for report in sink.unreadable] == [lines[1]]


async def test_nothing_is_lost_when_the_collector_stops_before_archiving_or_is_away(tables, broker):
    sink = MemorySink()
    async with collecting(tables, sink):
        await until(lambda: sink.states)
        sink.is_open.clear()
        await broker.publish(f"{TOPIC}/MAST", *map(reading, range(50)))
        await until(lambda: sink.waiting)
    await broker.publish(f"{TOPIC}/MAST", *map(reading, range(50, 100)))
    sink.is_open.set()
    async with collecting(tables, sink):
        await until(lambda: len(sink.readable) >= 100)
    assert len({report.time for report in sink.readable}) == len(sink.readable) == 100


async def test_a_broker_outage_is_reported_and_outlived(tables, broker):
    async with collecting(tables) as sink:
        await until(lambda: sink.states)
        broker.stop()
        await until(lambda: len(sink.errors) >= 2)
        broker.start()
        await broker.publish(f"{TOPIC}/MAST", reading())
        await until(lambda: sink.readable)
    assert all(error.startswith(f"no connection to 127.0.0.1:{broker.port}") for error in sink.errors)
    assert sink.states[-1] is None


async def test_a_wrong_password_is_named_and_not_shown(tables, caplog):
    tables["own"]["password"] = "hunter2"
    async with collecting(tables) as sink:
        await until(lambda: sink.errors)
    assert "not authorized" in sink.errors[0].lower()
    assert "hunter2" not in caplog.text + sink.errors[0]


async def test_a_quiet_connection_still_beats(tables, monkeypatch):
    monkeypatch.setattr(mqtt, "HEARTBEAT_S", 0.01)
    async with collecting(tables) as sink:
        await until(lambda: len(sink.states) >= 4)
    assert not sink.errors
