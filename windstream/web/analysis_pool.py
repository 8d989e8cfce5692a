"""Worker processes for heavy routes. Unlike a thread, a process can be stopped, and its memory can be limited."""

import asyncio
import os
import pickle
import sys
from asyncio.subprocess import PIPE, Process
from contextlib import suppress

from aiohttp import web

from windstream.settings import Settings
from windstream.web.analysis_worker import LENGTH, Job, Response, Result, frame
from windstream.web.guard import RefusedError
from windstream.web.routing import Call, CsvDownload, Route

MOST_WAITING = 32
_IDLE_S = 300  # then a worker ends, and gives its memory back
_POLL_S = 0.1
_WORKER = ("-P", "-c", "from windstream.web.analysis_worker import main; main()")
_ASK_LESS = "ask for less, or use the command line, which has no limit"


class AnalysisPool:
    """Workers start when they are first needed, and one that has answered is used again."""

    def __init__(self, database_url: str, settings: Settings) -> None:
        self._setup = (database_url, settings)
        self._limits = settings.web
        self._turns = asyncio.Semaphore(settings.web.analysis_workers)
        self._idle: dict[Process, asyncio.TimerHandle] = {}
        self._analyses: set[asyncio.Task[Result]] = set()  # running or waiting

    async def answer(
        self, request: web.Request, route: Route, call: Call, written: list[tuple[str, str]]
    ) -> web.Response | CsvDownload:
        if len(self._analyses) >= self._limits.analysis_workers + MOST_WAITING:
            raise RefusedError(429, f"{MOST_WAITING} analyses are waiting already: try again later")
        analysis = asyncio.create_task(
            self._run(Job(route.function, route.status, written, call.body, call.now))
        )
        self._analyses.add(analysis)
        analysis.add_done_callback(self._analyses.discard)
        try:
            # aiohttp can cancel a handler whose client leaves, but only for all routes, writes included.
            while not analysis.done() and request.transport is not None:
                await asyncio.wait([analysis], timeout=_POLL_S)
        finally:
            analysis.cancel()
        if not analysis.done() or analysis.cancelled():  # a client that has left never reads this
            raise RefusedError(503, "the service is stopping: try again later")
        reply, ignored = analysis.result()
        call.written.ignored.update(ignored)
        if isinstance(reply, Response):
            return web.Response(status=reply.status, headers=reply.headers, body=reply.body)
        return reply

    async def close(self, _: web.Application) -> None:
        for analysis in self._analyses:
            analysis.cancel()
        await asyncio.gather(*self._analyses, return_exceptions=True)
        await asyncio.gather(*(_kill(self._take(worker)) for worker in list(self._idle)))

    async def _run(self, job: Job) -> Result:
        seconds = self._limits.analysis_timeout_s
        try:
            async with asyncio.timeout(seconds):
                await self._turns.acquire()
        except TimeoutError:
            raise RefusedError(
                429, f"no analysis worker was free for {seconds:g} s: try again later"
            ) from None
        try:
            async with asyncio.timeout(seconds):
                return await self._on_worker(job)
        except TimeoutError:
            cause = f"the analysis took over {seconds:g} s (web.analysis_timeout_s)"
            raise RefusedError(422, f"{cause}: {_ASK_LESS}") from None
        except MemoryError:
            cause = f"the analysis needs over {self._limits.analysis_memory_mb} MB (web.analysis_memory_mb)"
            raise RefusedError(422, f"{cause}: {_ASK_LESS}") from None
        except (asyncio.IncompleteReadError, ConnectionError):
            raise RefusedError(503, "the analysis worker died, perhaps for want of memory") from None
        finally:
            self._turns.release()

    async def _on_worker(self, job: Job) -> Result:
        worker = await self._idle_or_new_worker()
        try:
            outcome = await _exchange(worker, job)
            if isinstance(outcome, MemoryError):
                raise outcome
        except BaseException:
            await _kill(worker)
            raise
        self._idle[worker] = asyncio.get_running_loop().call_later(_IDLE_S, self._retire, worker)
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    async def _idle_or_new_worker(self) -> Process:
        while self._idle:
            worker = self._take(next(reversed(self._idle)))  # the last one used, so that spare ones retire
            if worker.returncode is None:
                return worker
        # Each BLAS thread would take a core, and reserve memory that counts against the limit.
        environment = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
        worker = await asyncio.create_subprocess_exec(
            sys.executable,
            *_WORKER,
            stdin=PIPE,
            stdout=PIPE,
            env=os.environ | environment,
            start_new_session=True,  # Ctrl-C is for the service, which ends its workers
        )
        assert worker.stdin
        worker.stdin.write(frame(self._setup))
        return worker

    def _take(self, worker: Process) -> Process:
        self._idle.pop(worker).cancel()
        return worker

    def _retire(self, worker: Process) -> None:
        assert worker.stdin
        self._take(worker)
        worker.stdin.close()


async def _exchange(worker: Process, job: Job) -> Result | Exception:
    assert worker.stdin
    assert worker.stdout
    worker.stdin.write(frame(job))
    [length] = LENGTH.unpack(await worker.stdout.readexactly(LENGTH.size))
    outcome: Result | Exception = pickle.loads(await worker.stdout.readexactly(length))
    return outcome


async def _kill(worker: Process) -> None:
    with suppress(ProcessLookupError):
        worker.kill()
    await worker.communicate()  # `wait` would hang on a reply that is half read
