"""The loop of every polled feed: the newest reports first, and older work in the time left over."""

import asyncio
from abc import ABC, abstractmethod
from datetime import UTC, datetime, timedelta
from time import monotonic
from typing import ClassVar

from pydantic import SecretStr

from windstream.collect.coverage import Coverage, Window
from windstream.collect.failures import FeedError, describe
from windstream.collect.http import FeedClient
from windstream.collect.publisher import Publisher
from windstream.model.backoff import Backoff
from windstream.settings.feeds import PolledFeed

FIRST_RETRY_S = 10
LONGEST_RETRY_INTERVALS = 5


class Poller(ABC):
    def __init__(self, settings: PolledFeed, publisher: Publisher, key: SecretStr | None = None) -> None:
        self.publisher = publisher
        self.client = FeedClient(settings, key)
        self.first_start = timedelta(hours=settings.first_start_hours)
        self._interval_s = settings.interval_s

    @abstractmethod
    async def poll(self, now: datetime) -> None:
        """Fetch and publish the newest reports."""

    async def catch_up(self, now: datetime) -> bool:
        """Do one small piece of older work. False if there was none."""
        return False

    async def run(self) -> None:
        retry, catch_up_retry = self._backoff(), self._backoff()
        catch_up_at = 0.0
        async with self.client:
            while True:
                next_poll_at = monotonic() + self._interval_s
                try:
                    await self.poll(datetime.now(UTC))
                except Exception as error:
                    await self.publisher.mark_down(describe(error, self.client.secrets))
                    await asyncio.sleep(retry.next_wait_s())
                    continue
                retry.reset()
                await self.publisher.mark_up()
                try:
                    while catch_up_at <= monotonic() and await self.catch_up(datetime.now(UTC)):
                        catch_up_retry.reset()
                        if monotonic() >= next_poll_at:
                            break
                except Exception as error:  # a failed catch-up must not delay live polls
                    cause = describe(error, self.client.secrets)
                    self.publisher.warn(f"will try older reports again: {cause}")
                    catch_up_at = monotonic() + catch_up_retry.next_wait_s()
                await asyncio.sleep(max(0.0, next_poll_at - monotonic()))

    def _backoff(self) -> Backoff:
        return Backoff(min(FIRST_RETRY_S, self._interval_s), LONGEST_RETRY_INTERVALS * self._interval_s)


class WindowPoller(Poller):
    """A feed that can be asked for a window of time, and so can fill its own gaps."""

    overlap: ClassVar[timedelta]  # how late a report may come and still be seen
    step: ClassVar[timedelta]  # how much of a gap one piece of work fills
    reach: ClassVar[timedelta]  # how far back the server's data goes

    _coverage: Coverage | None = None
    _now: datetime | None = None

    @abstractmethod
    async def fetch(self, window: Window) -> None:
        """Fetch and publish every report in the window."""

    def is_newest(self, window: Window) -> bool:
        """Whether the window ends now, and so should take in reports that come ahead of their time."""
        return window.end == self._now

    async def poll(self, now: datetime) -> None:
        self._now = now
        if self._coverage is None:
            first = now - min(self.first_start, self.reach)
            self._coverage = Coverage(await self.publisher.load_cursor(), first)
        window = Window(now - self.overlap, now)
        await self.fetch(window)
        for lost in self._coverage.advance(window, oldest=now - self.reach):
            self.publisher.warn(f"no longer offers {lost}: `windstream backfill` can fetch it elsewhere")
        await self.publisher.save_cursor(self._coverage.cursor())

    async def catch_up(self, now: datetime) -> bool:
        if self._coverage is None or (window := self._coverage.next_gap(self.step)) is None:
            return False
        try:
            await self.fetch(window)
        except FeedError:
            self._coverage.postpone(window)
            raise
        self._coverage.fill(window)
        await self.publisher.save_cursor(self._coverage.cursor())
        return True
