"""Server-sent events that say what has changed."""

import asyncio
import re

from aiohttp import web

from windstream.model.errors import OptionError
from windstream.store.database import DatabaseUnavailableError
from windstream.web.guard import RefusedError
from windstream.web.live import CHANGE_LOG, ChangeLog, frame
from windstream.web.replies import hang_up
from windstream.web.routing import API, Call, Route, Streamed

MAX_CLIENTS = 500
HEARTBEAT_S = 10.0
SLOW_CLIENT_S = 10.0  # a client that blocks a write for this long is dropped


async def stream_changes(request: web.Request, call: Call) -> web.StreamResponse:
    """Server-sent events that say what has changed.

    The events are `hello`, `observations`, `alert`, `sites`, `fits`, `ping` and `reload`. With a `Last-Event-ID`
    header the stream first gives what was missed, or `reload` if that is too much.
    """
    last_id = request.headers.get("Last-Event-ID")
    if last_id and not re.fullmatch(r"[0-9]{1,19}", last_id):
        raise OptionError("Last-Event-ID", "give the id of the last event received, a whole number")
    changes = request.app[CHANGE_LOG]
    await changes.first_read.wait()
    if not changes.following:
        raise DatabaseUnavailableError("the database is not available, so there are no changes to follow")
    if changes.clients >= MAX_CLIENTS:
        raise RefusedError(429, f"the stream already has {MAX_CLIENTS} clients")

    reply = web.StreamResponse(headers={"Content-Type": "text/event-stream", "X-Accel-Buffering": "no"})
    changes.clients += 1
    try:
        await reply.prepare(request)
        await _follow(reply, changes, int(last_id) if last_id else changes.newest)
    except (TimeoutError, ConnectionError):
        hang_up(request)
    finally:
        changes.clients -= 1
    return reply


async def _follow(reply: web.StreamResponse, changes: ChangeLog, last_id: int) -> None:
    async def send(content: bytes) -> None:
        async with asyncio.timeout(SLOW_CLIENT_S):
            await reply.write(content)

    await send(frame("hello", {}, last_id))
    while await changes.wait(last_id, HEARTBEAT_S):
        missed = changes.since(last_id)
        if missed is None:
            last_id = changes.newest
            await send(frame("reload", {}, last_id))
        elif not missed:
            await send(frame("ping", {}))
        for change in missed or ():
            await send(change.content)
            last_id = change.id


ROUTES = (Route(f"{API}/stream", Streamed(stream_changes), str, media_type="text/event-stream"),)
