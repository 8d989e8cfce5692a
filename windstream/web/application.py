"""An aiohttp application that serves a list of routes."""

import asyncio
from collections.abc import Sequence
from datetime import UTC, datetime

from aiohttp import web
from aiohttp.typedefs import Handler

from windstream.model.errors import OptionError
from windstream.model.options import Options
from windstream.model.parameters import Arguments, read_arguments
from windstream.settings import Settings
from windstream.store.database import Database
from windstream.web import compression, replies
from windstream.web.analysis_pool import AnalysisPool
from windstream.web.bodies import YEARS
from windstream.web.guard import Guard
from windstream.web.routing import API, Access, Backend, Call, CsvDownload, Route, Streamed

# Reads and writes queue apart, and together leave most of the database's connections to the pipeline.
_READS_AT_ONCE = 4
_WRITES_AT_ONCE = 3


def application(
    routes: Sequence[Route], database: Database, settings: Settings, backend: Backend, token: str
) -> web.Application:
    guard = Guard(settings.web, token)
    reads, writes = asyncio.Semaphore(_READS_AT_ONCE), asyncio.Semaphore(_WRITES_AT_ONCE)
    analyses = AnalysisPool(database.url, settings)
    probes = {route.path for route in routes if not route.path.startswith(API)}

    @web.middleware
    async def check_site(request: web.Request, handler: Handler) -> web.StreamResponse:
        # An orchestrator or Prometheus calls the probes by whatever name it has for this service.
        if settings.web.is_loopback or request.path not in probes:
            guard.check_site(request)
        return await handler(request)

    def handler_of(route: Route) -> Handler:
        turns = writes if route.access == Access.WRITE else reads

        async def handle(request: web.Request) -> web.StreamResponse:
            guard.check_token(request, route.access)
            written = [*request.match_info.items(), *request.query.items()]
            arguments = read_arguments(route.parameters, written, settings.defaults)
            _check_years(arguments)
            body = await compression.read_unpacked(request) if route.body or route.accepts else b""
            call = Call(database, settings, backend, datetime.now(UTC), body, arguments)
            if isinstance(route.answer, Streamed):
                values = await asyncio.to_thread(replies.resolved, call, arguments.values)
                return await route.answer.respond(request, call, **values)
            if route.heavy:
                result = await analyses.answer(request, route, call, written)
            else:
                async with turns:
                    result = await asyncio.to_thread(replies.answer, route, call)
            warnings = [
                ("Windstream-Warning", f"{name} is ignored: {why}") for name, why in arguments.ignored.items()
            ]
            if isinstance(result, CsvDownload):
                return await replies.send_csv(request, result, turns, warnings)
            result.headers.extend(warnings)
            return result

        return handle

    app = web.Application(
        middlewares=[replies.explain_errors, check_site],
        client_max_size=replies.MAX_BODY_BYTES,
        handler_args=compression.HANDLER_ARGS,
    )
    app.on_response_prepare.append(replies.add_headers)
    app.on_shutdown.append(analyses.close)
    for route in routes:
        app.router.add_route(route.method, route.path, handler_of(route))
        if route.method == "GET" and route.path in probes:
            app.router.add_route("HEAD", route.path, handler_of(route))
    return app


def _check_years(arguments: Arguments) -> None:
    for argument, value in arguments.values.items():
        for field, time in (vars(value) if isinstance(value, Options) else {argument: value}).items():
            if isinstance(time, datetime) and time.year not in YEARS:
                raise OptionError(arguments.given[field], f"write a time from {YEARS[0]} to {YEARS[-1]}")
