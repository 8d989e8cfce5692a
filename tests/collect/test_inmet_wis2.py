import base64
import json
import ssl
import subprocess

import pytest

from tests.support.collecting import MemorySink, collecting, until
from tests.support.feed_server import FeedServer, Reply
from tests.support.wis2 import STATION_LIST, TOPIC, WIGOS_ID, recorded_notifications
from windstream.collect import inmet_wis2, mqtt
from windstream.decode import decode_report

pytestmark = pytest.mark.realdata


@pytest.fixture
def tables(server, broker):
    server.answer("/estacoes/T", STATION_LIST)
    return server.tables("inmet-wis2", inmet_wis2={"url": broker.url})


@pytest.fixture
def cache(tmp_path, tables):
    """An HTTPS server to which links may lead."""
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    options = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=cache -addext"
    arguments = [*options.split(), "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run(["openssl", *arguments], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with FeedServer(context) as running:
        tables["inmet_wis2"] |= {"ca_file": certificate, "link_hosts": [running.host]}
        yield running


async def deliver(tables, broker, *notifications, sink=None):
    """The sink after these notifications, which end at a marker so that the last is surely handled."""
    async with collecting(tables, sink) as sink:
        await until(lambda: sink.states)
        await broker.publish(TOPIC, *map(json.dumps, notifications), "the end")
        await until(lambda: sink.reports and sink.reports[-1].body == "the end")
    sink.reports.pop()
    return sink


def by_link(url):
    notification = recorded_notifications()[0]
    content = notification["properties"].pop("content")
    return notification | {"links": [{"rel": "canonical", "href": url}]}, base64.b64decode(content["value"])


async def test_copies_of_the_recorded_notification_give_one_report(tables, broker):
    sink = await deliver(tables, broker, *recorded_notifications())
    [report] = sink.reports
    assert (report.station, f"{report.time:%F %R}") == ("A005", "2026-08-11 10:00")
    assert decode_report(report).gust_ms == pytest.approx(7.7)


async def test_the_station_list_is_kept_across_a_restart(tables, broker, server):
    first = await deliver(tables, broker)
    server.answer("/estacoes/T", Reply(status=500))
    sink = await deliver(tables, broker, *recorded_notifications(), sink=MemorySink(**first.cursors))
    assert [report.station for report in sink.reports] == ["A005"]


async def test_without_the_list_a_station_is_described_from_its_bufr(tables, broker, server, monkeypatch):
    monkeypatch.setattr(mqtt, "HEARTBEAT_S", 0.02)
    server.answer("/estacoes/T", b"<html>maintenance</html>")
    async with collecting(tables) as sink:
        await until(lambda: sink.states)
        await broker.publish(TOPIC, *map(json.dumps, recorded_notifications()))
        await until(lambda: sink.reports)
    assert [report.station for report in sink.reports] == [WIGOS_ID]
    [described] = sink.stations
    assert (described.id, described.name, described.country) == (WIGOS_ID, "PORANGATU", "BR")
    assert (described.latitude, described.longitude) == pytest.approx((-13.31, -49.12), abs=0.01)


async def test_a_failing_list_is_a_warning_until_it_is_fetched(tables, broker, server, monkeypatch):
    monkeypatch.setattr(mqtt, "HEARTBEAT_S", 0.02)
    monkeypatch.setattr(inmet_wis2, "LIST_RETRY_S", 0.02)
    server.answer("/estacoes/T", b"<html>maintenance</html>")
    async with collecting(tables) as sink:
        await until(lambda: sink.states)
        assert "station list cannot be fetched" in sink.cursors["inmet-wis2"]["warning"]
        server.answer("/estacoes/T", STATION_LIST)
        await until(lambda: "warning" not in sink.cursors["inmet-wis2"])
    assert not sink.errors


async def test_the_list_gives_aliases_and_a_chosen_station_is_followed_under_them(tables, broker):
    tables["inmet_wis2"]["stations"] = [WIGOS_ID]
    sink = await deliver(tables, broker, *recorded_notifications())
    assert (sink.stations[0].id, sink.stations[0].aliases) == ("A005", (WIGOS_ID,))
    assert [report.station for report in sink.reports] == ["A005"]


async def test_a_manned_station_is_kept_without_a_gust(tables, broker, shared):
    manned = json.loads((shared / "data/inmet/wis2/br-inmet_notification_20240815_manned.json").read_text())
    sink = await deliver(tables, broker, manned)
    [report], station = sink.readable, sink.stations[-1]
    assert (station.id, station.wmo, station.aliases) == ("83499", "83499", ("0-20000-0-83499",))
    assert None not in (station.name, station.latitude, station.altitude_m)
    assert decode_report(report).gust_ms is None


async def test_content_that_fails_its_hash_is_not_believed(tables, broker):
    damaged = recorded_notifications()[0] | {"links": []}
    content = damaged["properties"]["content"]
    content["value"] = content["value"].replace("8T+x", "8T+y")
    sink = await deliver(tables, broker, damaged)
    assert [json.loads(report.body) for report in sink.unreadable] == [damaged]
    assert not sink.readable


async def test_a_link_to_an_allowed_host_is_followed_once(tables, broker, cache):
    notification, data = by_link(f"{cache.url}/data/urn:wmo:synop.bufr4")
    cache.answer("/data/urn:wmo:synop.bufr4", data)
    sink = await deliver(tables, broker, notification, notification | {"id": "a copy"})
    assert [report.station for report in sink.readable] == ["A005"]
    assert len(cache.requests) == 1


@pytest.mark.parametrize("fault", ["host not allowed", "plain http", "redirect", "wrong data"])
async def test_other_links_give_an_unreadable_report(tables, broker, server, cache, fault):
    notification, data = by_link(f"{server.url if fault == 'plain http' else cache.url}/data")
    server.answer("/data", data)
    redirect = Reply(status=302, headers={"Location": f"{server.url}/data"})
    cache.answer("/data", {"redirect": redirect, "wrong data": data[:-1]}.get(fault, data))
    tables["inmet_wis2"]["link_hosts"] = [server.host] + [cache.host] * (fault != "host not allowed")
    sink = await deliver(tables, broker, notification)
    assert (len(sink.unreadable), sink.readable) == (1, [])
    assert [request.path for request in server.requests] == ["/estacoes/T"]


async def test_a_connection_that_brings_nothing_for_hours_is_down(tables, monkeypatch):
    monkeypatch.setattr(mqtt, "HEARTBEAT_S", 0.01)
    monkeypatch.setattr(inmet_wis2, "LONGEST_SILENCE_S", 0)
    async with collecting(tables) as sink:
        await until(lambda: sink.errors)
    assert "no message has come" in sink.errors[0]
