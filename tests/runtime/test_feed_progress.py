"""A collector's cursors and feed states, through an outage of the database."""

import asyncio
from datetime import timedelta

import pytest

from tests.support.reports import NOON
from windstream.runtime.feed_progress import FeedProgress
from windstream.runtime.retry import Readiness
from windstream.store import feeds
from windstream.store.database import DatabaseUnavailableError

MINUTE = timedelta(minutes=1)


class Interruptible:
    def __init__(self, database):
        self.database = database
        self.is_down = False

    async def call(self, *arguments):
        if self.is_down:
            raise DatabaseUnavailableError("the database is not available")
        return await self.database.call(*arguments)


@pytest.fixture
async def collector(database):
    database.run(feeds.enable_only, {"awc": 60}, NOON)
    link, readiness = Interruptible(database), Readiness()
    progress = FeedProgress(link, readiness)
    saving = asyncio.create_task(progress.keep_saving())
    yield link, readiness, progress
    saving.cancel()


async def until(condition):
    async with asyncio.timeout(20):
        while not condition():
            await asyncio.sleep(0.02)


async def test_what_is_noted_in_an_outage_is_saved_after_it(collector, database):
    link, readiness, progress = collector
    link.is_down = True
    progress.note_attempt("awc", None, 5, NOON)
    await until(readiness.problems)
    for minute, error in enumerate([None, "no answer", "HTTP 503"], 1):
        progress.note_cursor("awc", {"minute": minute})
        progress.note_attempt("awc", error, 2, NOON + minute * MINUTE)
    assert await progress.load_cursor("awc") == {"minute": 3}

    link.is_down = False
    await until(lambda: not readiness.problems())
    [state] = database.run(feeds.states)
    assert (state["reports"], state["failures"], state["error"]) == (11, 2, "HTTP 503")
    assert (state["succeeded_at"], state["attempted_at"]) == (NOON + MINUTE, NOON + 3 * MINUTE)
    assert database.run(feeds.load_cursor, "awc") == {"minute": 3}


async def test_a_feed_resumes_from_the_stored_cursor_or_in_an_outage_from_the_last_one_seen(
    collector, database
):
    link, _, progress = collector
    assert await progress.load_cursor("awc") == {}
    database.run(feeds.save_cursor, "awc", {"by": "another collector"})
    assert await progress.load_cursor("awc") == {"by": "another collector"}
    link.is_down = True
    assert await progress.load_cursor("awc") == {"by": "another collector"}


async def test_a_cursor_that_was_never_read_is_awaited(collector, database):
    link, readiness, progress = collector
    database.run(feeds.save_cursor, "awc", {"minute": 1})
    link.is_down = True
    loading = asyncio.create_task(progress.load_cursor("awc"))
    await until(readiness.problems)
    assert not loading.done()
    link.is_down = False
    assert await loading == {"minute": 1}
