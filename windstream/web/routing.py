"""What a route is. The server and openapi.json are both built from a list of these."""

import inspect
from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum, auto
from functools import cached_property
from typing import Any

from aiohttp import web

from windstream.model.decisions import Decision
from windstream.model.parameters import Arguments, Parameter, parameters_of
from windstream.model.reports import RawReport
from windstream.settings import Settings
from windstream.store.database import Database
from windstream.web.bodies import Body

API = "/api/v1"


@dataclass(frozen=True)
class Backend:
    """What the API asks of the process that it runs in."""

    receive: Callable[[Sequence[RawReport]], int]  # blocking: archives live reports, and counts the new
    decide: Callable[[Decision], None]  # blocking
    problems: Callable[[], list[str]]  # what the process is waiting for


class Access(Enum):
    PUBLIC = auto()  # holds no data
    READ = auto()  # needs the token if other machines can reach the service
    WRITE = auto()  # always needs the token


@dataclass(frozen=True)
class Call:
    """One request. A route's parameters and body come as further arguments of its function."""

    database: Database
    settings: Settings
    backend: Backend
    now: datetime
    body: bytes
    written: Arguments  # which parameters the client gave, and which of them have no effect


@dataclass(frozen=True)
class CsvDownload:
    """The rows are read as they are sent."""

    name: str
    columns: Sequence[str]
    rows: Iterable[Mapping[str, Any]]


@dataclass(frozen=True)
class Streamed:
    """A reply that is made on the event loop, for one that stays open or must not wait behind other reads."""

    respond: Callable[..., Awaitable[web.StreamResponse]]  # of the request, the call and its parameters


Answer = Callable[..., Mapping[str, Any] | CsvDownload | web.Response]  # blocking: it runs on a thread


@dataclass(frozen=True)
class Route:
    """The function's signature declares the rest: its parameters, its Body if it takes one, and its reply."""

    path: str
    answer: Answer | Streamed  # its function's name and docstring are the operation's id and description
    reply: Any = None  # the reply model, where the function returns a response that it has made itself
    method: str = "GET"
    public: bool = False
    heavy: bool = False  # an analysis of seconds: it runs in a worker process, without `call.backend`
    status: int = 200
    media_type: str = "application/json"
    accepts: Mapping[str, Any] = field(
        default_factory=dict
    )  # for a body read from `call.body`: models by media type
    other_replies: Mapping[int, Any] = field(default_factory=dict)  # where they are not a plain error

    @property
    def access(self) -> Access:
        if self.method != "GET":
            return Access.WRITE
        return Access.PUBLIC if self.public else Access.READ

    @property
    def function(self) -> Callable[..., Any]:
        return self.answer.respond if isinstance(self.answer, Streamed) else self.answer

    @cached_property
    def signature(self) -> inspect.Signature:
        return inspect.signature(self.function)

    @cached_property
    def body(self) -> type[Body] | None:
        """The model of the function's argument `body`."""
        declared = self.signature.parameters.get("body")
        return declared.annotation if declared else None

    @cached_property
    def parameters(self) -> list[Parameter]:
        declared = self.signature.parameters.values()
        return parameters_of(each for each in declared if each.name not in ("request", "call", "body"))
