"""Listening on the port, until cancelled."""

import asyncio
import errno
import logging
import os
from collections.abc import Callable
from typing import NoReturn

from aiohttp import web
from aiohttp.http import HttpProcessingError

from windstream.model.errors import WindstreamError
from windstream.settings import Settings
from windstream.settings.web import WebSettings
from windstream.store.database import Database
from windstream.web import dashboard, live
from windstream.web.application import application
from windstream.web.endpoints import ROUTES, probes
from windstream.web.routing import Backend
from windstream.web.token import api_token

log = logging.getLogger(__name__)

_SHUTDOWN_TIMEOUT_S = 2.0  # for the requests in flight at shutdown


def _is_server_error(record: logging.LogRecord) -> bool:
    """A malformed request has had its 400. Its traceback would only fill the log, and might quote a token."""
    error = record.exc_info[1] if record.exc_info else None
    return not isinstance(error, HttpProcessingError | web.RequestPayloadError)


log.addFilter(_is_server_error)


async def run_api(database: Database, settings: Settings, backend: Backend) -> None:
    """Serve the API, the dashboard and the probes."""
    command = "windstream token --demo" if settings.simulated else "windstream token"
    source = "web.token sets it" if settings.web.token else f"`{command}` prints it"
    needs = "reads and writes need" if settings.web.reads_need_token else "writes need"
    startup_message = f"the dashboard is at {settings.web.base_url}/ ({needs} the token: {source})"
    await _serve(api_application(database, settings, backend), settings.web, startup_message)


async def run_probes(database: Database, settings: Settings, problems: Callable[[], list[str]]) -> None:
    """Serve only /healthz, /readyz and /metrics, for a service that is not the API."""
    backend = Backend(receive=_no_writes, decide=_no_writes, problems=problems)
    token = api_token(settings) if settings.web.reads_need_token else ""
    app = application(probes.ROUTES, database, settings, backend, token)
    await _serve(app, settings.web, f"/healthz, /readyz and /metrics are on port {settings.web.port}")


def api_application(database: Database, settings: Settings, backend: Backend) -> web.Application:
    app = application(ROUTES, database, settings, backend, api_token(settings))
    live.attach(app, database)
    dashboard.attach(app)
    return app


async def _serve(app: web.Application, settings: WebSettings, startup_message: str) -> None:
    runner = web.AppRunner(app, logger=log, access_log=None, shutdown_timeout=_SHUTDOWN_TIMEOUT_S)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, settings.host, settings.port).start()
        except (OSError, UnicodeError) as error:
            raise WindstreamError(_bind_error(settings, error)) from None
        log.info("%s", startup_message)
        await asyncio.Future()
    finally:
        await runner.cleanup()


def _bind_error(settings: WebSettings, error: Exception) -> str:
    code = error.errno if isinstance(error, OSError) else None
    if code == errno.EADDRINUSE:
        return f"port {settings.port} is in use: stop what uses it, or set WINDSTREAM_WEB__PORT"
    cause = os.strerror(code) if code and code > 0 else "no such address here"
    return f"cannot listen on {settings.host} port {settings.port} ({cause}): check web.host and web.port"


def _no_writes(_: object) -> NoReturn:
    raise WindstreamError("this service only answers probes")
