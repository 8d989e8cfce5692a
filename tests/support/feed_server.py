"""A real HTTP server on loopback that stands in for any feed, and can fail as the real ones do."""

import json
import threading
from collections.abc import Mapping
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qs, urlsplit

POLLED_FEEDS = ("awc", "awc_cache", "noaa", "redemet", "inmet_api")
HTTP_SOURCES = (*POLLED_FEEDS, "iem", "inmet_portal", "inmet_node", "ghcnh")


class Request(NamedTuple):
    path: str
    query: dict[str, str]  # a repeated parameter's values are joined by |
    headers: Mapping[str, str]


class Reply(NamedTuple):
    body: bytes = b""
    status: int = 200
    headers: Mapping[str, str] = {}
    is_cut_off: bool = False  # promise the whole body, send half, and hang up
    hangs: bool = False
    hangs_up: bool = False  # close the connection without a word


def in_turn(*answers):
    """Give these answers one after another, and then the last for ever."""
    waiting = list(answers)
    return lambda request: waiting.pop(0) if len(waiting) > 1 else waiting[0]


class FeedServer:
    """`answer(prefix, what)` sets a route. `what` is a Reply, bytes, JSON, or a function of the Request."""

    def __init__(self, tls_context=None):
        self.requests: list[Request] = []
        self._routes = {}
        self._closing = threading.Event()
        owner = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                with suppress(ConnectionError):
                    owner._handle(self)

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        if tls_context:
            self._server.socket = tls_context.wrap_socket(self._server.socket, server_side=True)
        self.host = f"127.0.0.1:{self._server.server_port}"
        self.url = f"{'https' if tls_context else 'http'}://{self.host}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()

    def answer(self, prefix, what):
        self._routes = {**self._routes, prefix: what}

    def tables(self, *only, **changes):
        """The [feeds] table that runs `only` these feeds, quickly, with every address on loopback."""
        tables = {name: {"url": self.url, "request_gap_s": 0} for name in HTTP_SOURCES}
        for name in POLLED_FEEDS:
            tables[name] |= {"interval_s": 0.05, "first_start_hours": 0}
        tables |= {"inmet_wis2": {"url": f"mqtt://{self.host}"}, "own": {}}
        return {"only": list(only)} | {name: table | changes.get(name, {}) for name, table in tables.items()}

    def variables(self, *only, **changes):
        """`tables`, as environment variables."""
        tables = self.tables(*only, **changes)
        return {"WINDSTREAM_FEEDS__ONLY": json.dumps(tables.pop("only"))} | {
            f"WINDSTREAM_FEEDS__{name}__{key}".upper(): value if isinstance(value, str) else json.dumps(value)
            for name, table in tables.items()
            for key, value in table.items()
        }

    def _handle(self, exchange):
        target = urlsplit(exchange.path)
        query = {name: "|".join(values) for name, values in parse_qs(target.query).items()}
        request = Request(target.path, query, dict(exchange.headers))
        self.requests.append(request)
        reply = self._reply(request)
        if reply.hangs_up:
            return
        if reply.hangs:
            self._closing.wait()
            return
        exchange.send_response(reply.status)
        for name, value in {"Content-Length": len(reply.body), **reply.headers}.items():
            exchange.send_header(name, value)
        exchange.end_headers()
        exchange.wfile.write(reply.body[: len(reply.body) // 2] if reply.is_cut_off else reply.body)

    def _reply(self, request):
        prefixes = [prefix for prefix in self._routes if request.path.startswith(prefix)]
        what = self._routes[max(prefixes, key=len)] if prefixes else Reply(status=404)
        while callable(what):
            what = what(request)
        if isinstance(what, Reply):
            return what
        return Reply(what if isinstance(what, bytes) else json.dumps(what).encode())
