"""Results and errors as HTTP replies."""

import asyncio
import logging
import re
from collections.abc import Mapping
from itertools import islice
from typing import Annotated, Any

from aiohttp import web
from aiohttp.typedefs import Handler

from windstream.exports import spreadsheet
from windstream.model.errors import NotFoundError, OptionError, WindstreamError
from windstream.model.replies import TypedDict, noted
from windstream.model.serialise import to_json
from windstream.model.written_ids import with_main_ids
from windstream.store import aliases
from windstream.store.database import DatabaseUnavailableError
from windstream.web.bodies import read_body
from windstream.web.guard import RefusedError
from windstream.web.routing import Call, CsvDownload, Route

log = logging.getLogger(__name__)

MAX_BODY_BYTES = 2**20
_ROWS_PER_CHUNK = 2000
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
        " base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_RETRY = {"Retry-After": "5"}
_REFUSAL_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 429: _RETRY, 503: _RETRY}


class Error(TypedDict):
    error: str
    parameter: Annotated[str | None, noted("The parameter at fault, if one is.")]


def answer(route: Route, call: Call) -> web.Response | CsvDownload:
    """Call a route's function, which blocks."""
    body = {"body": read_body(route.body, call.body)} if route.body else {}
    result = route.function(call, **resolved(call, call.written.values | body))
    return json_reply(result, route.status) if isinstance(result, dict) else result


def resolved(call: Call, arguments: dict[str, Any]) -> dict[str, Any]:
    """The arguments, with stations' main ids in place of aliases. It blocks."""
    return with_main_ids(arguments, lambda ids: call.database.run(aliases.stations_of, ids))


def json_reply(value: Mapping[str, Any], status: int = 200) -> web.Response:
    return web.Response(
        body=to_json(value).encode(errors="replace"), status=status, content_type="application/json"
    )


async def send_csv(
    request: web.Request, table: CsvDownload, turns: asyncio.Semaphore, headers: list[tuple[str, str]]
) -> web.StreamResponse:
    """Stream a table as CSV. No connection to the database is held while the client reads."""
    rows = iter(table.rows)

    def read_chunk() -> bytes:
        return spreadsheet.row_lines(table.columns, islice(rows, _ROWS_PER_CHUNK))

    async def next_chunk() -> bytes:
        async with turns:
            return await asyncio.to_thread(read_chunk)

    chunk = spreadsheet.heading(table.columns) + await next_chunk()
    reply = web.StreamResponse(headers=[*file_header("attachment", table.name, "csv").items(), *headers])
    reply.content_type, reply.charset = "text/csv", "utf-8"
    await reply.prepare(request)
    try:
        while chunk:
            await reply.write(chunk)
            chunk = await next_chunk()
    except Exception as error:
        if not isinstance(error, ConnectionError):
            log.warning("the download of %s failed: %s", request.path, error)
        hang_up(request)  # so that half a file cannot pass for the whole
    return reply


def hang_up(request: web.Request) -> None:
    if request.transport is not None:
        request.transport.abort()


async def add_headers(request: web.Request, reply: web.StreamResponse) -> None:
    for name, value in _HEADERS.items():
        reply.headers.setdefault(name, value)
    reply.headers["Server"] = "windstream"


@web.middleware
async def explain_errors(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Every failure is one JSON object, with a line that names the cause."""
    try:
        return await handler(request)
    except OptionError as error:
        return _failure(400, error, parameter=error.name)
    except RefusedError as error:
        return _failure(error.status, error, _REFUSAL_HEADERS.get(error.status))
    except NotFoundError as error:
        return _failure(404, error)
    except DatabaseUnavailableError as error:
        return _failure(503, error, _RETRY)
    except WindstreamError as error:
        return _failure(400, error)
    except web.HTTPNotFound:
        return _failure(404, f"there is no route {request.path}: /api/v1/openapi.json lists them")
    except web.HTTPMethodNotAllowed as error:
        allowed = error.headers["Allow"]
        return _failure(405, f"{request.path} takes {allowed}, not {request.method}", {"Allow": allowed})
    except web.HTTPRequestEntityTooLarge:
        return _failure(413, f"the body is over {MAX_BODY_BYTES} bytes: send it in parts")
    except (web.RequestPayloadError, ConnectionError):
        return _failure(400, "the body is cut short, or is not in its Content-Encoding")
    except Exception:
        log.exception("%s %s failed", request.method, request.path)
        return _failure(500, "windstream failed to answer; its log says why")


def _failure(
    status: int, cause: object, headers: dict[str, str] | None = None, parameter: str | None = None
) -> web.Response:
    reply = json_reply(Error(error=str(cause), parameter=parameter), status)
    reply.headers.update(headers or {})
    return reply


def file_header(disposition: str, name: str, extension: str) -> dict[str, str]:
    """Name the file that a reply is saved as, with nothing in the name that a header would act on."""
    safe_name = re.sub(r"[^A-Za-z0-9_-]", "_", name)
    return {"Content-Disposition": f'{disposition}; filename="{safe_name}.{extension}"'}
