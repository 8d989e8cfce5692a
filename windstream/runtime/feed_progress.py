"""Feeds' cursors and states, written behind, so that a collector never waits for the database to save them."""

import asyncio
from datetime import datetime

from windstream.model.serialise import Json
from windstream.runtime.retry import Readiness, retry_while_unavailable
from windstream.store import feeds
from windstream.store.database import Database, DatabaseUnavailableError
from windstream.store.feeds import Attempts


class FeedProgress:
    """Holds one cursor and one summary of attempts for each feed, however long an outage lasts.

    A cursor only ever covers what is published. So if one is lost, or overwrites a later one from the collector
    that took over the feed, some reports are fetched twice and none is skipped.
    """

    def __init__(self, database: Database, readiness: Readiness) -> None:
        self._database = database
        self._readiness = readiness
        self._last_cursors: dict[str, Json] = {}
        self._unsaved_cursors: dict[str, Json] = {}
        self._unsaved_attempts: dict[str, Attempts] = {}
        self._has_unsaved = asyncio.Event()

    async def load_cursor(self, feed: str) -> Json:
        """The stored cursor, which another collector may have advanced, unless ours is newer or all there is."""

        async def load() -> Json:
            if feed not in self._unsaved_cursors:
                try:
                    self._last_cursors[feed] = await self._database.call(feeds.load_cursor, feed)
                except DatabaseUnavailableError:
                    if feed not in self._last_cursors:
                        raise
            return self._last_cursors[feed]

        return await retry_while_unavailable(self._readiness, "cursors", load)

    def note_cursor(self, feed: str, cursor: Json) -> None:
        self._last_cursors[feed] = self._unsaved_cursors[feed] = cursor
        self._has_unsaved.set()

    def note_attempt(self, feed: str, error: str | None, reports: int, now: datetime) -> None:
        attempt, earlier = Attempts.one(error, reports, now), self._unsaved_attempts.get(feed)
        self._unsaved_attempts[feed] = earlier.then(attempt) if earlier else attempt
        self._has_unsaved.set()

    async def keep_saving(self) -> None:
        """Save what is noted as soon as the database takes it, until cancelled."""
        while True:
            self._has_unsaved.clear()
            await retry_while_unavailable(self._readiness, "feeds", self._save)
            await self._has_unsaved.wait()

    async def _save(self) -> None:
        for feed, cursor in list(self._unsaved_cursors.items()):
            await self._database.call(feeds.save_cursor, feed, cursor)
            if self._unsaved_cursors[feed] is cursor:
                del self._unsaved_cursors[feed]
        for feed in list(self._unsaved_attempts):
            attempts = self._unsaved_attempts.pop(feed)
            try:
                await self._database.call(feeds.record_attempts, feed, attempts)
            except Exception:
                later = self._unsaved_attempts.get(feed)
                self._unsaved_attempts[feed] = attempts.then(later) if later else attempts
                raise
