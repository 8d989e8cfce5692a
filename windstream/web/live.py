"""One task reads the change log into a buffer, which all clients of the event stream share."""

import asyncio
import logging
from bisect import bisect_right
from contextlib import suppress
from typing import NamedTuple

from aiohttp import web

from windstream.model.serialise import Json, to_json
from windstream.store import changes
from windstream.store.database import Connection, Database, DatabaseUnavailableError
from windstream.store.wakeups import Channel, listening

log = logging.getLogger(__name__)

KEPT_CHANGES = 1000  # a client that is further behind does better to load everything again
_POLL_S = 3.0  # besides NOTIFY: it is how an outage is noticed


class Frame(NamedTuple):
    id: int
    content: bytes


def frame(kind: str, payload: Json, change_id: int | None = None) -> bytes:
    """One server-sent event."""
    numbered = "" if change_id is None else f"id: {change_id}\n"
    return f"{numbered}event: {kind}\ndata: {to_json(payload)}\n\n".encode()


class ChangeLog:
    """The latest changes, ready to send. A client holds only its last id, so a slow one costs no memory."""

    def __init__(self) -> None:
        self.newest = 0
        self.clients = 0
        self.following = False  # false while the database is unavailable, and at shutdown
        self.first_read = asyncio.Event()
        self._frames: list[Frame] = []
        self._complete_after = 0  # every change after this id is among the frames
        self._changed = asyncio.Event()

    def since(self, last_id: int) -> list[Frame] | None:
        """The changes after this one, or None if we cannot tell what they were."""
        if not self._complete_after <= last_id <= self.newest:
            return None
        return self._frames[bisect_right(self._frames, last_id, key=lambda kept: kept.id) :]

    async def wait(self, last_id: int, timeout_s: float) -> bool:
        """Wait for a change after this one, or for the timeout. False means that no more will come."""
        if self.following and last_id == self.newest:
            with suppress(TimeoutError):
                async with asyncio.timeout(timeout_s):
                    await self._changed.wait()
        return self.following

    async def follow(self, database: Database) -> None:
        try:
            async with listening(database, Channel.CHANGES) as wakeup:
                while True:
                    await self._read(database)
                    await wakeup.wait(_POLL_S)
        finally:
            self._wake_clients(following=False)

    async def _read(self, database: Database) -> None:
        try:
            after, rows = await database.call(_unread, self.newest)
        except Exception as error:
            if not isinstance(error, DatabaseUnavailableError):  # which /readyz and the other parts report
                log.exception("cannot read the log of changes")
            self._wake_clients(following=False)
            return
        if after != self.newest:
            self._frames, self._complete_after = [], after
        self._frames += [Frame(row["id"], frame(row["kind"], row["payload"], row["id"])) for row in rows]
        if len(self._frames) > KEPT_CHANGES:
            self._complete_after = self._frames[-KEPT_CHANGES - 1].id
            del self._frames[:-KEPT_CHANGES]
        newest = rows[-1]["id"] if rows else after
        if newest != self.newest or not self.following:
            self.newest = newest
            self._wake_clients(following=True)

    def _wake_clients(self, *, following: bool) -> None:
        self.following = following
        self.first_read.set()
        self._changed.set()
        self._changed = asyncio.Event()


CHANGE_LOG = web.AppKey("change_log", ChangeLog)


def attach(app: web.Application, database: Database) -> None:
    """Follow the log while the application runs. Streams close first, so as not to delay shutdown."""
    app[CHANGE_LOG] = ChangeLog()
    readers = []

    async def start(_: web.Application) -> None:
        readers.append(asyncio.create_task(app[CHANGE_LOG].follow(database)))

    async def stop(_: web.Application) -> None:
        readers[0].cancel()
        await asyncio.wait(readers)

    app.on_startup.append(start)
    app.on_shutdown.append(stop)


def _unread(connection: Connection, last_id: int) -> tuple[int, list[Json]]:
    """The changes after `last_id`, or after another id if the log has a gap there. That id comes first."""
    oldest, newest = changes.kept_ids(connection)
    replaced = last_id > newest  # as by a restored backup
    after = newest if replaced else max(last_id, oldest - 1, newest - KEPT_CHANGES)
    return after, changes.after(connection, after, KEPT_CHANGES)
