"""Every way in which a polled feed is known to fail, against a real server on loopback."""

import gzip
import json
import logging
from contextlib import suppress
from email.utils import format_datetime
from urllib.parse import quote

import pytest

from tests.support.collecting import (
    MemorySink,
    awc_row,
    collecting,
    hour_ago,
    inmet_row,
    redemet_page,
    until,
)
from tests.support.feed_server import Reply, in_turn
from tests.support.service import free_port
from windstream.collect import http, inmet_api
from windstream.collect.failures import FeedError
from windstream.collect.http import FeedClient
from windstream.settings.feeds import HttpSource

KEY = "s3cret/Key+1="
GOOD = {
    "awc": [awc_row("SBPA", hour_ago())],
    "redemet": redemet_page([("SBPA", hour_ago())]),
    "inmet-api": [inmet_row("A880", hour_ago())],
}


def echo(request):
    return f"<html>No route {request.path} {request.query} {quote(KEY)}</html>".encode()


FAILURES = {
    **{str(status): (Reply(status=status), f"answered {status}") for status in (400, 403, 500, 502, 504)},
    "429": (Reply(status=429, headers={"Retry-After": "0"}), "answered 429"),
    "empty": (Reply(), "empty reply"),
    "cut off": (Reply(b"[" + b" " * 999 + b"]", is_cut_off=True), "cut off"),
    "hang": (Reply(hangs=True), "did not answer in time"),
    "too large": (Reply(b" " * 200_000), "more than max_reply_mb"),
    "too large unpacked": (
        Reply(gzip.compress(b" " * 200_000), headers={"Content-Encoding": "gzip"}),
        "more than max_reply_mb",
    ),
    "not the layout": (echo, "cannot read the reply"),
    "redirect loop": (lambda request: Reply(status=302, headers={"Location": request.path}), "no valid HTTP"),
}


def tables(server, feed, **changes):
    common = {"max_reply_mb": 0.1, **changes}
    return server.tables(
        feed,
        awc=common,
        redemet={"api_key": KEY, "stations": ["SBPA"], **common},
        inmet_api={"token": KEY, **common},
    )


def assert_no_key(sink, caplog):
    everything = caplog.text + json.dumps([sink.states, sink.cursors, sink.reports], default=str)
    assert "s3cret" not in everything


@pytest.mark.parametrize("feed", GOOD)
@pytest.mark.parametrize("failure", FAILURES)
async def test_a_failure_is_named_without_the_key_and_the_feed_recovers(server, caplog, feed, failure):
    caplog.set_level(logging.DEBUG)
    answer, expected = FAILURES[failure]
    server.answer("/", answer)
    async with collecting(tables(server, feed, timeout_s=0.3 if failure == "hang" else 30)) as sink:
        await until(lambda: sink.states)
        assert not sink.cursors
        server.answer("/", GOOD[feed])
        await until(lambda: sink.states[-1] is None)
    assert expected in sink.states[0]
    assert len(sink.readable) == 1
    assert bool(sink.unreadable) == (failure == "not the layout")
    assert f"feed {feed} is down: {sink.states[0]}" in caplog.text
    assert f"feed {feed} is up" in caplog.text
    if feed != "awc":
        assert_no_key(sink, caplog)


@pytest.mark.parametrize("feed", GOOD)
async def test_no_data_is_a_success(server, feed):
    server.answer("/", Reply(status=204))
    async with collecting(tables(server, feed)) as sink:
        await until(lambda: sink.states)
    assert (sink.errors, sink.reports) == ([], [])


@pytest.mark.parametrize("feed", ["redemet", "inmet-api"])
async def test_a_server_that_is_away_is_logged_once(server, caplog, feed):
    async with collecting(
        tables(server, feed, url=f"http://127.0.0.1:{free_port()}", interval_s=0.01)
    ) as sink:
        await until(lambda: len(sink.errors) >= 4)
    assert caplog.text.count("cannot connect to 127.0.0.1") == 1
    assert_no_key(sink, caplog)


@pytest.mark.parametrize(
    ("feed", "answer", "expected"),
    [
        ("redemet", {"status": False, "message": f"bad key {KEY}", "data": None}, "refused the request"),
        ("inmet-api", "CHAVE INVÁLIDA!".encode(), "rejects the token"),
        ("inmet-api", "CHAVE INVÁLIDA!".encode("latin-1"), "rejects the token"),
        ("inmet-api", "Você atingiu o limite de requisições.".encode(), "request limit"),
    ],
)
async def test_an_error_inside_a_200_is_a_failure_and_no_report(
    server, caplog, monkeypatch, feed, answer, expected
):
    monkeypatch.setattr(inmet_api, "RATE_LIMIT_WAIT_S", 0)
    server.answer("/", in_turn(answer, GOOD[feed]))
    async with collecting(tables(server, feed)) as sink:
        await until(lambda: len(sink.states) >= 2)
    assert expected in sink.states[0]
    assert (len(sink.readable), sink.unreadable) == (1, [])
    assert_no_key(sink, caplog)


async def test_json_that_stops_short_is_archived_and_asked_for_again(server):
    whole = json.dumps(GOOD["inmet-api"]).encode()
    server.answer("/", in_turn(whole[:-20], whole))
    async with collecting(tables(server, "inmet-api")) as sink:
        await until(lambda: sink.readable)
    assert [report.body for report in sink.unreadable] == [whole[:-20].decode()]
    assert server.requests[0].path == server.requests[1].path


@pytest.mark.parametrize(
    ("reply", "wait_s"),
    [
        (Reply(b"[]"), 7),
        (Reply(status=429), 60),
        (Reply(status=429, headers={"Retry-After": "90"}), 90),
        (Reply(status=503, headers={"Retry-After": format_datetime(hour_ago(-48))}), 3600),
        (Reply(status=429, headers={"Retry-After": "soon"}), 60),
    ],
)
async def test_the_next_request_waits_as_long_as_the_server_asks(server, monkeypatch, reply, wait_s):
    waits = []

    async def note_wait(seconds):
        waits.append(seconds)

    monkeypatch.setattr(http, "monotonic", lambda: 1000.0)
    monkeypatch.setattr(http, "sleep", note_wait)
    server.answer("/", reply)
    async with FeedClient(HttpSource(url=server.url, request_gap_s=7)) as client:
        for _ in range(2):
            with suppress(FeedError):
                await client.get("/")
    assert waits == [0, wait_s]


async def test_a_sink_that_raises_does_not_end_the_feed_or_lose_a_report(server):
    class FlakySink(MemorySink):
        async def publish(self, reports, stations=()):
            if not self.errors:
                raise RuntimeError("disk on fire")
            await super().publish(reports, stations)

    server.answer("/", GOOD["awc"])
    async with collecting(tables(server, "awc"), FlakySink()) as sink:
        await until(lambda: sink.readable)
    assert sink.states[0] == "unexpected RuntimeError: disk on fire"
