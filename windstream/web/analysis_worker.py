"""The process that answers heavy routes, one request at a time. `analysis_pool` starts it, and writes to its stdin."""

import os
import pickle
import resource
import struct
import sys
import threading
import traceback
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from queue import SimpleQueue
from typing import IO, NamedTuple, NoReturn

from aiohttp import web

from windstream.logs import start_logging
from windstream.model.errors import WindstreamError
from windstream.model.parameters import read_arguments
from windstream.settings import Settings
from windstream.store.database import Database
from windstream.web import replies
from windstream.web.routing import Answer, Backend, Call, CsvDownload, Route

LENGTH = struct.Struct("!Q")  # of the pickle that follows


class Job(NamedTuple):
    function: Answer
    status: int
    written: list[tuple[str, str]]  # the parameters as the client wrote them
    body: bytes
    now: datetime


class Response(NamedTuple):
    """What can be pickled of a web.Response."""

    status: int
    headers: list[tuple[str, str]]
    body: bytes


class Result(NamedTuple):
    reply: Response | CsvDownload
    ignored: dict[str, str]


class _PickledError:
    """Unpickles as the error. The default would call its __init__ with `args`, which many subclasses do not take."""

    def __init__(self, error: WindstreamError) -> None:
        self._error = error

    def __reduce__(self) -> tuple[object, ...]:
        return _bare_error, (type(self._error), self._error.args), vars(self._error)


def _bare_error(kind: type[WindstreamError], args: tuple[object, ...]) -> WindstreamError:
    return kind.__new__(kind, *args)


def frame(message: object) -> bytes:
    data = pickle.dumps(message)
    return LENGTH.pack(len(data)) + data


def main() -> NoReturn:
    """Read the database's URL and the settings, then answer each Job with a Result or an exception."""
    results = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a library that prints must not corrupt the results
    inbox: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_read_until_closed, args=(sys.stdin.buffer, inbox), daemon=True).start()
    url, settings = pickle.loads(inbox.get())
    start_logging(settings)
    database = Database(url)
    with suppress(ValueError):  # the system already sets a lower limit
        resource.setrlimit(resource.RLIMIT_DATA, (settings.web.analysis_memory_mb * 2**20,) * 2)
    while True:
        results.write(_outcome(inbox.get(), database, settings))
        results.flush()


def _read_until_closed(pipe: IO[bytes], inbox: SimpleQueue[bytes]) -> NoReturn:
    """The pipe closes when the service dies, even by kill -9, and this process then ends in mid-analysis."""
    try:
        while header := pipe.read(LENGTH.size):
            inbox.put(pipe.read(*LENGTH.unpack(header)))
    finally:
        os._exit(0)


def _outcome(job: bytes, database: Database, settings: Settings) -> bytes:
    try:
        return frame(_answer(pickle.loads(job), database, settings))
    except WindstreamError as error:
        return frame(_PickledError(error))
    except MemoryError:
        return frame(MemoryError())
    except Exception:
        return frame(RuntimeError(f"in an analysis worker:\n{traceback.format_exc()}"))


def _answer(job: Job, database: Database, settings: Settings) -> Result:
    route = Route("", job.function, status=job.status)
    arguments = read_arguments(route.parameters, job.written, settings.defaults)
    backend = Backend(receive=_no_backend, decide=_no_backend, problems=_no_backend)
    reply = replies.answer(route, Call(database, settings, backend, job.now, job.body, arguments))
    if isinstance(reply, web.Response):
        assert isinstance(reply.body, bytes)
        return Result(Response(reply.status, list(reply.headers.items()), reply.body), arguments.ignored)
    return Result(replace(reply, rows=list(reply.rows)), arguments.ignored)


def _no_backend(*_: object) -> NoReturn:
    raise RuntimeError("a heavy route cannot use call.backend")
