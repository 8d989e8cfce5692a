"""Retry while the database or broker is unavailable, and show that in the readiness probe."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from typing import TypeVar

from windstream.model.backoff import Backoff
from windstream.model.errors import WindstreamError
from windstream.store.database import DatabaseUnavailableError
from windstream.stream.errors import BrokerUnavailableError

log = logging.getLogger(__name__)
T = TypeVar("T")

_FIRST_PAUSE_S = 0.25
_LONGEST_PAUSE_S = 5.0


class Readiness:
    """What each part of this process is waiting for. /readyz shows it, and the log notes each change."""

    def __init__(self) -> None:
        self._problems: dict[str, str] = {}

    def problems(self) -> list[str]:
        return sorted(set(self._problems.values()))

    def waiting(self, part: str, problem: str) -> None:
        if problem not in self._problems.values():
            log.warning("waiting: %s", problem)
        self._problems[part] = problem

    def working(self, part: str) -> None:
        if self._problems.pop(part, None) and not self._problems:
            log.info("working again")


async def retry_in_thread(readiness: Readiness, part: str, work: Callable[[], T]) -> T:
    """Run blocking work on a thread, retrying while the database is unavailable."""
    return await retry_while_unavailable(readiness, part, lambda: asyncio.to_thread(work))


async def retry_while_unavailable(readiness: Readiness, part: str, work: Callable[[], Awaitable[T]]) -> T:
    """Await work, retrying with back-off while the database or the broker is unavailable."""
    backoff = Backoff(_FIRST_PAUSE_S, _LONGEST_PAUSE_S, jitter=False)
    while True:
        try:
            result = await work()
        except (DatabaseUnavailableError, BrokerUnavailableError) as error:
            readiness.waiting(part, str(error))
            await asyncio.sleep(backoff.next_wait_s())
        else:
            readiness.working(part)
            return result


async def supervised(part: str, run: Callable[[], Awaitable[None]]) -> None:
    """Restart a part whenever it fails, without affecting the others. A configuration error stops the service."""
    while True:
        try:
            return await run()
        except DatabaseUnavailableError as error:
            log.warning("the %s is waiting: %s", part, error)
        except WindstreamError:
            raise
        except Exception:
            log.exception("the %s failed, and will start again", part)
        await asyncio.sleep(_LONGEST_PAUSE_S)
