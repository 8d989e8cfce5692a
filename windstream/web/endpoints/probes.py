"""Liveness, readiness and metrics. They run on the event loop, so they never queue behind other requests."""

import asyncio
from typing import Annotated

from aiohttp import web
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from windstream.alerts.operations import held_channels
from windstream.model.errors import WindstreamError
from windstream.model.replies import TypedDict, noted
from windstream.store import schema as migrations
from windstream.store.database import Connection
from windstream.web.replies import json_reply
from windstream.web.routing import Call, Route, Streamed

_DATABASE_TIMEOUT_S = 4.0


class _Liveness(TypedDict):
    alive: bool


class Readiness(TypedDict):
    ready: bool
    problems: list[str]
    warnings: Annotated[
        list[str], noted("Held alert channels. Reports are still taken, so the service is ready.")
    ]


async def get_liveness(request: web.Request, call: Call) -> web.Response:
    """Whether the process answers at all."""
    return json_reply(_Liveness(alive=True))


async def get_readiness(request: web.Request, call: Call) -> web.Response:
    """Whether the service can work; if not, 503 and what it is waiting for."""
    problems = set(call.backend.problems())
    warnings = []
    try:
        warnings = await asyncio.wait_for(call.database.call(_warnings), _DATABASE_TIMEOUT_S)
    except WindstreamError as error:
        problems.add(str(error))
    except TimeoutError:
        problems.add(f"the database did not answer in {_DATABASE_TIMEOUT_S:g} s")
    readiness = Readiness(ready=not problems, problems=sorted(problems), warnings=warnings)
    return json_reply(readiness, 503 if problems else 200)


def _warnings(connection: Connection) -> list[str]:
    is_migrated = migrations.applied_migrations(connection) >= migrations.migrations().keys()
    return held_channels(connection) if is_migrated else []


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
