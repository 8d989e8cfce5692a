"""Liveness, readiness and metrics. They run on the event loop, so they never queue behind other requests."""

import asyncio

from aiohttp import web
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from windstream.model.errors import WindstreamError
from windstream.model.replies import TypedDict
from windstream.store import schema as migrations
from windstream.web.replies import json_reply
from windstream.web.routing import Call, Route, Streamed

_DATABASE_TIMEOUT_S = 4.0


class _Liveness(TypedDict):
    alive: bool


class Readiness(TypedDict):
    ready: bool
    problems: list[str]


async def get_liveness(request: web.Request, call: Call) -> web.Response:
    """Whether the process answers at all."""
    return json_reply(_Liveness(alive=True))


async def get_readiness(request: web.Request, call: Call) -> web.Response:
    """Whether the service can work; if not, 503 and what it is waiting for."""
    problems = set(call.backend.problems())
    try:
        await asyncio.wait_for(call.database.call(migrations.applied_migrations), _DATABASE_TIMEOUT_S)
    except WindstreamError as error:
        problems.add(str(error))
    except TimeoutError:
        problems.add(f"the database did not answer in {_DATABASE_TIMEOUT_S:g} s")
    return json_reply(Readiness(ready=not problems, problems=sorted(problems)), 503 if problems else 200)


async def get_metrics(request: web.Request, call: Call) -> web.Response:
    """Prometheus metrics."""
    return web.Response(
        body=await asyncio.to_thread(generate_latest), headers={"Content-Type": CONTENT_TYPE_LATEST}
    )


ROUTES = (
    Route("/healthz", Streamed(get_liveness), _Liveness, public=True),
    Route("/readyz", Streamed(get_readiness), Readiness, public=True, other_replies={503: Readiness}),
    Route("/metrics", Streamed(get_metrics), str, media_type="text/plain"),
)
