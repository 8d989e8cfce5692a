"""Waiting out an absent database or broker, and saying so meanwhile."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from typing import TypeVar

from windstream.model.errors import WindstreamError
from windstream.store.database import DatabaseUnavailableError
from windstream.stream.errors import BrokerUnavailableError

log = logging.getLogger(__name__)
T = TypeVar("T")

_FIRST_PAUSE_S = 0.25
_LONGEST_PAUSE_S = 5.0


class Readiness:
    """What each part of this process is waiting for. /readyz reports it, and the log notes each change."""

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
    """Do blocking work on a thread, as many times as it takes for the database to come back."""
    return await retry_while_unavailable(readiness, part, lambda: asyncio.to_thread(work))


async def retry_while_unavailable(readiness: Readiness, part: str, work: Callable[[], Awaitable[T]]) -> T:
    """Await work, as many times as it takes for the database or the broker to come back."""
    pause_s = _FIRST_PAUSE_S
    while True:
        try:
            result = await work()
        except (DatabaseUnavailableError, BrokerUnavailableError) as error:
            readiness.waiting(part, str(error))
            await asyncio.sleep(pause_s)
            pause_s = min(2 * pause_s, _LONGEST_PAUSE_S)
        else:
            readiness.working(part)
            return result


async def supervised(part: str, run: Callable[[], Awaitable[None]]) -> None:
    """Start a part again whenever it fails, so that it takes no other down. A wrong set-up stops the service."""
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
