"""The real API on a loopback port, in a thread of the test, with every reply checked against openapi.json."""

import asyncio
import json
import re
import threading
from contextlib import suppress
from functools import cache, partial
from http.client import HTTPConnection
from typing import Any, NamedTuple
from urllib.parse import urlencode, urlsplit

from jsonschema import Draft202012Validator

from tests.support.service import TOKEN, eventually, free_port
from windstream.pipeline.batch import Pipeline
from windstream.pipeline.decisions import decide
from windstream.runtime.intake import receive
from windstream.settings.web import WebSettings
from windstream.web import Backend, openapi, run_api
from windstream.web.endpoints import ROUTES


class Reply(NamedTuple):
    status: int
    headers: Any
    body: Any


def closed(node):
    """The schema, refusing the fields that it does not name. The published one leaves room for new fields."""
    if isinstance(node, list):
        return [closed(item) for item in node]
    if not isinstance(node, dict):
        return node
    strict = {"additionalProperties": False} if "properties" in node and "required" in node else {}
    return {key: closed(value) for key, value in node.items()} | strict


@cache
def _description():
    return closed(json.loads(json.dumps(openapi.document(ROUTES))))


def check_reply(method, path, reply):
    """Fail unless the reply is as openapi.json says. Returns the route's path, or None for no route."""
    description = _description()
    for template, operations in description["paths"].items():
        if method.lower() in operations and re.fullmatch(re.sub(r"{\w+}", "[^/]+", template), path):
            responses = operations[method.lower()]["responses"]
            assert reply.status >= 400 or str(reply.status) in responses
            content = responses.get(str(reply.status), responses["default"])["content"]
            schema = content[reply.headers.get_content_type()]["schema"]
            Draft202012Validator(schema | {"components": description["components"]}).validate(reply.body)
            return template
    return None


class Api:
    """Reports that are sent to it go through the pipeline before the reply comes."""

    def __init__(self, database, settings, **web):
        self.database = database
        self.web = WebSettings(**{"port": free_port(), "token": TOKEN} | web)
        self.settings = settings.model_copy(update={"web": self.web})
        self.url = f"http://127.0.0.1:{self.web.port}"
        self.pipeline = Pipeline(database, self.settings)
        self.problems = []
        self.answered = set()  # the routes that have replied with success

    def start(self, serve=None):
        backend = Backend(self._receive, partial(decide, self.pipeline), lambda: self.problems)
        serving = serve() if serve else run_api(self.database, self.settings, backend)
        self._loop = asyncio.new_event_loop()
        self._task = self._loop.create_task(serving)
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()
        eventually(self._is_up, 20)
        return self

    def stop(self):
        if self._thread.is_alive():
            self._loop.call_soon_threadsafe(self._task.cancel)
            self._thread.join(30)
        assert not self._thread.is_alive()

    def connect(self):
        return HTTPConnection("127.0.0.1", self.web.port, timeout=30)

    def request(self, method, path, body=None, headers=None, token=TOKEN):
        """A path with no leading slash is under /api/v1. A dict or list is sent as JSON."""
        path = path if path.startswith("/") else f"/api/v1/{path}"
        content = json.dumps(body) if isinstance(body, dict | list) else body
        headers = ({"Authorization": f"Bearer {token}"} if token else {}) | (headers or {})
        connection = self.connect()
        try:
            connection.request(
                method, path, content.encode() if isinstance(content, str) else content, headers
            )
            response = connection.getresponse()
            is_picture = response.headers.get_content_maintype() == "image"
            text = response.read().decode("latin-1" if is_picture else "utf-8-sig")
        finally:
            connection.close()
        is_json = response.headers.get_content_type() in ("application/json", "application/geo+json")
        reply = Reply(response.status, response.headers, json.loads(text) if is_json and text else text)
        route = check_reply(method, urlsplit(path).path, reply)
        if reply.status < 400:
            self.answered.add((method, route))
        return reply

    def get(self, path, **query):
        """The body of a reply that must be a success. Write `from_` for `from`."""
        encoded = urlencode({name.rstrip("_"): value for name, value in query.items()})
        reply = self.request("GET", f"{path}?{encoded}" if query else path)
        assert reply.status == 200, reply.body
        return reply.body

    def post(self, path, body):
        reply = self.request("POST", path, body)
        assert reply.status < 300, reply.body
        return reply.body

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()

    def _receive(self, reports):
        new = receive(self.database, reports)
        self.pipeline.drain(live=True)
        return new

    def _run(self):
        with suppress(asyncio.CancelledError):
            self._loop.run_until_complete(self._task)
        self._loop.run_until_complete(self._loop.shutdown_default_executor())
        self._loop.close()

    def _is_up(self):
        if self._task.done():
            self._task.result()
        with suppress(ConnectionError):
            return self.request("GET", "/healthz").status == 200
        return False
