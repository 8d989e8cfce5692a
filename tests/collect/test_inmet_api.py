from collections import defaultdict
from datetime import UTC, datetime, timedelta

from tests.support.collecting import blank_inmet_row, collecting, hour_ago, inmet_hour, inmet_row, until
from tests.support.feed_server import Reply
from windstream.collect.coverage import HOUR
from windstream.collect.refetch import REREAD_AGES, RefetchSchedule

ROUTE = "/token/estacao/dados/"
START = datetime(2024, 3, 1, tzinfo=UTC)


def tables(server, **changes):
    return server.tables("inmet-api", inmet_api={"token": "a-token", **changes})


async def test_a_row_that_appears_empty_is_filled_and_is_blanked_gives_a_version_each(server):
    hour = hour_ago()
    server.answer(ROUTE, [blank_inmet_row("A880", hour)])
    async with collecting(tables(server)) as sink:
        await until(lambda: sink.states)
        assert not sink.reports
        server.answer(ROUTE, [inmet_row("A880", hour, VEN_RAJ="41.7")])
        await until(lambda: sink.reports)
        server.answer(ROUTE, [inmet_row("A880", hour, VEN_RAJ=None)])
        await until(lambda: len(sink.reports) == 2)
        server.answer(ROUTE, [blank_inmet_row("A880", hour)])
        await until(lambda: len(sink.reports) == 3)
    assert ["41.7" in report.body for report in sink.readable] == [True, False, False]


async def test_an_older_row_that_is_blank_is_published(server):
    server.answer(ROUTE, lambda request: [blank_inmet_row("A880", inmet_hour(request))])
    async with collecting(tables(server, first_start_hours=30)) as sink:
        await until(lambda: len(sink.cursors.get("inmet-api", {}).get("read_at", ())) >= 30)
    assert sink.readable
    assert all(report.fetched_at - report.time >= timedelta(days=1) for report in sink.readable)


async def test_an_hour_that_cannot_be_fetched_holds_up_no_other(server):
    bad, older = hour_ago(5), hour_ago(8)
    server.answer(
        ROUTE,
        lambda ask: Reply(status=500) if inmet_hour(ask) == bad else [inmet_row("A880", inmet_hour(ask))],
    )
    async with collecting(tables(server, first_start_hours=10)) as sink:
        await until(lambda: older in [report.time for report in sink.reports])
    assert not sink.errors


def read_all_due(schedule, now):
    hours = schedule.due(now)
    for hour in hours:
        schedule.note_read(hour, now)
    assert not schedule.due(now)
    return hours


def test_an_hour_is_read_at_each_age_for_thirty_days_and_then_forgotten():
    schedule, ages = RefetchSchedule({}, first=START), defaultdict(list)
    for hours in (1, 2, 3, 5, 6, 12, 24, 30, *range(48, 24 * 34, 24)):
        now = START + hours * HOUR
        schedule = RefetchSchedule(schedule.cursor(), first=now)
        assert schedule.forget_old(now) is None
        for hour in read_all_due(schedule, now):
            ages[hour].append(now - hour)
    assert ages[START] == [HOUR, *REREAD_AGES]
    assert len(schedule.cursor()["read_at"]) <= 31 * 24


def test_after_downtime_the_missed_hours_come_first_and_each_hour_once():
    schedule = RefetchSchedule({}, first=START)
    read_all_due(schedule, START + 5 * HOUR)
    assert read_all_due(schedule, START + 100 * HOUR) == [START + n * HOUR for n in reversed(range(100))]


def test_downtime_beyond_the_schedule_is_named_once():
    schedule = RefetchSchedule({}, first=START)
    read_all_due(schedule, START + 5 * HOUR)
    later = START + timedelta(days=40)
    assert schedule.forget_old(later) == (START + 4 * HOUR, START + timedelta(days=9))
    assert schedule.forget_old(later) is None
