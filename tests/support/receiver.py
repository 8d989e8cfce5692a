"""A real HTTP receiver on loopback, which keeps what it is sent."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

from tests.support.service import eventually, free_port

SECRET = "whsec_d2luZHN0cmVhbS1zZWNyZXQtZm9yLXRlc3RzLW9ubHk="


class Request(NamedTuple):
    path: str
    headers: dict
    body: bytes
    status: int
    arrived_s: float  # by time.time()

    @property
    def json(self):
        return json.loads(self.body)


class _Server(ThreadingHTTPServer):
    # With the default of 5, one of a channel's 8 connections at once would retry after 1 s.
    request_queue_size = 64


class Receiver:
    """Use as `with Receiver() as receiver`. It keeps its URL through `stop` and `start`.

    `answer` is a function of the body that gives a status, or a status and headers.
    """

    def __init__(self, answer=lambda body: 204):
        self.answer = answer
        self.requests = []
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}/hook"
        self._server = None

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()

    def start(self):
        receiver = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                arrived_s = time.time()
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                answer = receiver.answer(body)
                status, headers = answer if isinstance(answer, tuple) else (answer, {})
                given = {name.lower(): value for name, value in self.headers.items()}
                receiver.requests.append(Request(self.path, given, body, status, arrived_s))
                self.send_response(status)
                for name, value in (headers | {"Content-Length": "0"}).items():
                    self.send_header(name, value)
                self.end_headers()

            def do_GET(self):
                self.do_POST()

            def log_message(self, *_):
                pass

        self._server = _Server(("127.0.0.1", self.port), Handler)
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def stop(self):
        server, self._server = self._server, None
        if server is not None:
            server.shutdown()
            server.server_close()

    @property
    def messages(self):
        """The alert messages of the webhooks that it accepted."""
        return [request.json["data"] for request in self.requests if request.status < 300]

    def wait_for(self, count, timeout_s=60):
        eventually(lambda: len(self.messages) >= count, timeout_s, f"{count} messages")
        return self.messages
