"""Running the parts of a service, and the embedded mode, which is all of them in one process."""

import asyncio
import ctypes
import logging
import platform
import signal
from collections.abc import Awaitable, Callable, Coroutine, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from windstream.alerts.notifier import run_notifier
from windstream.pipeline.batch import Pipeline
from windstream.pipeline.decisions import decide
from windstream.runtime.collector import collect_feeds
from windstream.runtime.fitter import run_fitter
from windstream.runtime.gauges import gauges_of
from windstream.runtime.intake import DatabaseSink, receive
from windstream.runtime.processor import housekeeping, process_live, process_urgent, recheck_quiet
from windstream.runtime.retry import Readiness, supervised
from windstream.runtime.startup import await_database
from windstream.settings import Settings
from windstream.store.database import Database
from windstream.store.opening import connect_database
from windstream.web import Backend, run_api

log = logging.getLogger(__name__)

Parts = Mapping[str, Callable[[], Awaitable[None]]]

_M_ARENA_MAX = -8  # from glibc's malloc.h
_THREADS = 32  # they mostly wait on the database; the default of a small machine would make alerts queue


def run_service(settings: Settings) -> None:
    """Run everything until SIGTERM or Ctrl-C."""
    run_parts(settings, embedded_parts)


def run_parts(settings: Settings, wire: Callable[[Database, Settings], Parts]) -> None:
    """Run the parts that `wire` gives, from when the database is ready until SIGTERM or Ctrl-C."""
    _share_one_heap()
    with connect_database(settings) as database:
        asyncio.run(_start_and_run(database, settings, wire(database, settings)))


def _share_one_heap() -> None:
    """By default glibc gives each thread a heap, and each would keep the memory of the largest batch that it ran."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def embedded_parts(database: Database, settings: Settings) -> Parts:
    readiness = Readiness()
    pipeline = Pipeline(database, settings)
    return {
        **api_parts(pipeline, readiness),
        "collector": partial(collect_feeds, database, settings, DatabaseSink(database, readiness), readiness),
        **processor_parts(pipeline, readiness),
        "fitter": partial(run_fitter, database, settings, readiness),
        "notifier": partial(run_notifier, database, settings),
    }


def api_parts(pipeline: Pipeline, readiness: Readiness) -> Parts:
    database = pipeline.database
    backend = Backend(
        receive=partial(receive, database), decide=partial(decide, pipeline), problems=readiness.problems
    )

    async def serve() -> None:
        with gauges_of(database, pipeline.settings.alerts):
            await run_api(database, pipeline.settings, backend)

    return {"api": serve}


def processor_parts(pipeline: Pipeline, readiness: Readiness) -> Parts:
    return {
        "processor": partial(process_live, pipeline, readiness),
        "urgent reports": partial(process_urgent, pipeline, readiness),
        "rechecks": partial(recheck_quiet, pipeline, readiness),
        "housekeeping": partial(housekeeping, pipeline, readiness),
    }


async def run_until_signalled(parts: Parts) -> None:
    """Run the parts together. A transaction in flight at the signal finishes; all else resumes at next start."""
    await _until_signalled(_together(parts))


async def _start_and_run(database: Database, settings: Settings, parts: Parts) -> None:
    async def run() -> None:
        await await_database(database, settings)
        await _together(parts)

    await _until_signalled(run())


async def _together(parts: Parts) -> None:
    async with asyncio.TaskGroup() as group:
        for name, part in parts.items():
            group.create_task(supervised(name, part))
        await asyncio.Future()


async def _until_signalled(work: Coroutine[Any, Any, None]) -> None:
    loop = asyncio.get_running_loop()
    loop.set_default_executor(ThreadPoolExecutor(_THREADS))
    stop = asyncio.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        loop.add_signal_handler(number, stop.set)
    try:
        async with asyncio.TaskGroup() as group:
            task = group.create_task(work)
            await stop.wait()
            log.info("stopping")
            task.cancel()
    except ExceptionGroup as failures:
        first: BaseException = failures
        while isinstance(first, ExceptionGroup):
            first = first.exceptions[0]
        raise first from None
