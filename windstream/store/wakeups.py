"""LISTEN and NOTIFY, so that a stage starts the moment that the one before it commits."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from enum import StrEnum

import psycopg

from windstream.store.database import Connection, Database

_RECONNECT_S = 1


class Channel(StrEnum):
    REPORTS = "windstream_reports"
    CHANGES = "windstream_changes"
    OUTBOX = "windstream_outbox"


def notify(connection: Connection, channel: Channel) -> None:
    """Wake the channel's listeners when this transaction commits."""
    connection.execute("SELECT pg_notify(%s, '')", [channel.value])


class Wakeup:
    def __init__(self) -> None:
        self._event = asyncio.Event()

    def set(self) -> None:
        self._event.set()

    async def wait(self, timeout_s: float) -> None:
        """Return when there may be work: at once if the channel was notified since the last wait."""
        with suppress(TimeoutError):
            async with asyncio.timeout(timeout_s):
                await self._event.wait()
        self._event.clear()


@asynccontextmanager
async def listening(database: Database, channel: Channel) -> AsyncIterator[Wakeup]:
    """Listen on a channel, through any outage of the database."""
    wakeup = Wakeup()
    listener = asyncio.create_task(_listen(database.url, channel, wakeup))
    try:
        yield wakeup
    finally:
        listener.cancel()
        await asyncio.wait([listener])


async def _listen(url: str, channel: Channel, wakeup: Wakeup) -> None:
    while True:
        with suppress(psycopg.Error):  # the stage that waits meets the same outage, and logs it
            async with await psycopg.AsyncConnection.connect(url, autocommit=True) as connection:
                await connection.execute(f"LISTEN {channel.value}")
                wakeup.set()  # for whatever came while nobody listened
                async for _ in connection.notifies():
                    wakeup.set()
        await asyncio.sleep(_RECONNECT_S)
