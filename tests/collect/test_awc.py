from datetime import UTC, datetime, timedelta
from itertools import product

import pytest

from tests.support.collecting import MemorySink, awc_row, collecting, hour_ago, until
from tests.support.feed_server import Reply, in_turn
from windstream.collect import awc
from windstream.model.times import format_time, parse_time

ROUTE = "/api/data/metar"


def like_awc(rows):
    """Select as the real server does, and cut as silently."""

    def answer(request):
        query = request.query
        if set(query) - {"ids", "bbox", "format", "hours", "date"}:
            return Reply(status=400)
        end = (parse_time(query["date"]) if "date" in query else datetime.now(UTC)).timestamp()
        south, west, north, east = map(float, query.get("bbox", "-90,-180,90,180").split(","))
        chosen = [
            row
            for row in rows
            if end - 3600 * float(query["hours"]) <= row["obsTime"] <= end
            and south <= row["lat"] <= north
            and west <= row["lon"] <= east
            and row["icaoId"] in query.get("ids", row["icaoId"])
        ]
        return chosen[:400] or Reply(status=204)

    return answer


def aerodromes(count):
    return ["S" + "".join(letters) for letters in product("ABCDEFGHIJ", repeat=3)][:count]


def collected(sink):
    return {(report.station, report.time.timestamp()) for report in sink.readable}


def served(rows):
    return {(row["icaoId"], row["obsTime"]) for row in rows}


async def test_a_cut_reply_is_split_by_area_and_the_split_is_kept(server):
    rows = [awc_row(name, hour_ago(), -55 + n % 67, -81 + n % 47) for n, name in enumerate(aerodromes(1000))]
    server.answer(ROUTE, like_awc(rows))
    async with collecting(server.tables("awc")) as sink:
        await until(lambda: len(sink.states) >= 2)
    assert collected(sink) == served(rows)
    assert len(sink.reports) == len(rows)
    assert [request.query["bbox"] for request in server.requests].count("-56,-92,13,-32") == 1
    assert "windstream" in server.requests[0].headers["User-Agent"]


async def test_a_cut_reply_is_split_by_station(server):
    now = datetime.now(UTC).replace(second=0, microsecond=0)
    rows = [awc_row(name, now - timedelta(minutes=back)) for name in aerodromes(6) for back in range(100)]
    server.answer(ROUTE, like_awc(rows))
    async with collecting(server.tables("awc", awc={"stations": aerodromes(6)})) as sink:
        await until(lambda: sink.states)
    assert collected(sink) == served(rows)


async def test_a_cut_reply_from_one_spot_is_split_by_time(server):
    now = datetime.now(UTC).replace(second=0, microsecond=0)
    rows = [awc_row(name, now - timedelta(minutes=back)) for name in aerodromes(6) for back in range(100)]
    server.answer(ROUTE, like_awc(rows))
    async with collecting(server.tables("awc", awc={"bbox": [-30.1, -51.1, -29.9, -50.9]})) as sink:
        await until(lambda: sink.states)
    assert collected(sink) == served(rows)


async def test_a_server_that_always_cuts_is_reported_and_what_it_gave_is_kept(server):
    server.answer(ROUTE, [awc_row(name, hour_ago()) for name in aerodromes(399)])
    async with collecting(server.tables("awc", awc={"bbox": [-30.1, -51.1, -29.9, -50.9]})) as sink:
        await until(lambda: sink.states)
    assert "cuts its reply" in sink.states[0]
    assert len(sink.readable) == 399
    assert not sink.cursors


async def test_the_gap_after_downtime_is_filled_newest_first_across_a_restart(server):
    rows = [awc_row("SBPA", hour_ago(back)) for back in range(60)]
    stopped = hour_ago(40)
    sink = MemorySink(awc={"polled": format_time(stopped), "settled": format_time(hour_ago(42))})
    server.answer(ROUTE, in_turn(*[like_awc(rows)] * 5, Reply(status=500)))
    async with collecting(server.tables("awc"), sink):
        await until(lambda: sink.errors)
    assert sink.reports[0].time == hour_ago()
    assert sink.cursors["awc"]["gaps"]

    server.answer(ROUTE, like_awc(rows))
    async with collecting(server.tables("awc"), sink):
        await until(lambda: not sink.cursors["awc"]["gaps"])
    assert served(rows[:43]) <= collected(sink) < served(rows)


async def test_a_stretch_that_cannot_be_fetched_holds_up_neither_the_feed_nor_the_rest(server, caplog):
    working = like_awc([awc_row("SBPA", hour_ago(20))])
    bad = (format_time(hour_ago(6)), format_time(hour_ago(4)))
    server.answer(
        ROUTE, lambda ask: Reply(status=400) if bad[0] <= ask.query.get("date", "") < bad[1] else working
    )
    async with collecting(server.tables("awc", awc={"first_start_hours": 24})) as sink:
        await until(lambda: sink.readable and len(sink.cursors["awc"]["gaps"]) == 1)
    assert not sink.errors
    assert caplog.text.count("will try older reports again") == 1


async def test_downtime_beyond_the_servers_history_is_named(server, caplog):
    long_ago = format_time(hour_ago(24 * 40))
    server.answer(ROUTE, Reply(status=204))
    async with collecting(
        server.tables("awc"), MemorySink(awc={"polled": long_ago, "settled": long_ago})
    ) as sink:
        await until(lambda: len(sink.states) >= 3)
    assert caplog.text.count("no longer offers") == 1
    assert f"no longer offers {long_ago}" in caplog.text


async def test_the_cursor_waits_for_the_archive(server):
    server.answer(ROUTE, [awc_row("SBPA", hour_ago())])
    sink = MemorySink()
    sink.is_open.clear()
    async with collecting(server.tables("awc"), sink):
        await until(lambda: sink.waiting)
        assert not sink.cursors
        sink.is_open.set()
        await until(lambda: sink.cursors)


@pytest.mark.realdata
async def test_a_recorded_reply(server, shared):
    server.answer(ROUTE, (shared / "data/metar/feeds/awc_api_metar_3stations_2026-07-29.json").read_bytes())
    async with collecting(server.tables("awc")) as sink:
        await until(lambda: len(sink.states) >= 2)
    assert len(sink.reports) == len(sink.stations) == 3
    assert {"KLAX", "KJFK"} < {report.station for report in sink.readable}


@pytest.mark.parametrize("overloaded", [Reply(status=504), Reply(hangs=True)])
@pytest.mark.parametrize("count", [1, 8])
async def test_after_a_time_out_less_is_asked_for(server, overloaded, count):
    rows = [awc_row(name, hour_ago()) for name in aerodromes(count)]

    def answer(request):
        load = len(request.query["ids"].split(",")) * float(request.query["hours"])
        return overloaded if load > count / 2 else like_awc(rows)

    server.answer(ROUTE, answer)
    async with collecting(
        server.tables("awc", awc={"stations": aerodromes(count), "timeout_s": 0.3})
    ) as sink:
        await until(lambda: collected(sink) == served(rows))
    assert len(sink.errors) >= 2  # each failure halves the request, and it had to be quartered


async def test_whole_requests_are_tried_again_after_a_quiet_hour(server, monkeypatch):
    monkeypatch.setattr(awc, "RECOVERY_S", 0.3)
    server.answer(ROUTE, in_turn(Reply(status=504), Reply(status=204)))
    async with collecting(server.tables("awc", awc={"stations": ["SBGR", "SBPA"]})):
        await until(lambda: sum(request.query["ids"] == "SBGR,SBPA" for request in server.requests) > 1)
    assert server.requests[1].query["ids"] in ("SBGR", "SBPA")
