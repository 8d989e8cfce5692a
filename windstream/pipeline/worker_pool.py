"""Worker processes, so that history uses every core."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass
from multiprocessing.sharedctypes import Synchronized
from multiprocessing.synchronize import Event
from queue import SimpleQueue
from typing import Any, TypeVar

from windstream.logs import start_logging
from windstream.model.errors import WindstreamError
from windstream.pipeline.batch import Pipeline
from windstream.pipeline.gc_tuning import tune_gc
from windstream.settings import Settings
from windstream.store.database import Database

T = TypeVar("T")

MOST_WORKERS = 3  # each takes some 100 MB, and beyond this they mostly wait for the database
_TICK_S = 0.2
_SPAWN = multiprocessing.get_context("spawn")  # a fork would copy the connection pool and its threads' locks


@dataclass(frozen=True)
class WorkerContext:
    """The first argument of every job."""

    pipeline: Pipeline
    counter: "Synchronized[int]"  # of reports, for the progress bar
    stopping: Event  # set when jobs should stop


_context: WorkerContext  # of this process, when it is a worker


class WorkerPool:
    """This process and `size - 1` others. This one starts work at once, while the others take a second to load."""

    def __init__(self, context: WorkerContext, processes: Sequence[Executor]) -> None:
        self.context = context
        self.size = 1 + len(processes)
        self.threads = ThreadPoolExecutor(self.size)
        self._idle: SimpleQueue[Executor | None] = SimpleQueue()
        for worker in (None, *processes):
            self._idle.put(worker)

    def submit(self, job: Callable[..., T], *args: Any) -> Future[T]:
        """Run `job(context, *args)` on the next idle worker."""

        def hand_over() -> T:
            worker = self._idle.get()
            try:
                if worker is None:
                    return job(self.context, *args)
                return worker.submit(_work, job, *args).result()
            finally:
                self._idle.put(worker)

        return self.threads.submit(hand_over)

    def gather(self, futures: Sequence[Future[T]], on_tick: Callable[[], object]) -> list[T]:
        """Wait for jobs. The first to fail ends the wait."""
        while True:
            done, running = wait(futures, _TICK_S, "FIRST_EXCEPTION")
            on_tick()
            for future in done:
                future.result()
            if not running:
                return [future.result() for future in futures]


def default_size() -> int:
    return min(MOST_WORKERS, os.cpu_count() or 1)


@contextmanager
def start_pool(pipeline: Pipeline, size: int) -> Iterator[WorkerPool]:
    context = WorkerContext(pipeline, _SPAWN.Value("q", 0), _SPAWN.Event())
    setup = (pipeline.database.url, pipeline.settings, context.counter, context.stopping)
    processes = [ProcessPoolExecutor(1, _SPAWN, _init_worker, setup) for _ in range(size - 1)]
    pool = WorkerPool(context, processes)
    try:
        yield pool
    except BrokenProcessPool:
        raise WindstreamError(
            "a worker was killed, perhaps for want of memory: run the command again"
        ) from None
    finally:
        context.stopping.set()
        for executor in (pool.threads, *processes):
            executor.shutdown(cancel_futures=True)


def _init_worker(url: str, settings: Settings, counter: "Synchronized[int]", stopping: Event) -> None:
    global _context
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent handles Ctrl-C, and sets `stopping`
    threading.Thread(target=_die_with_parent, daemon=True).start()
    tune_gc()
    start_logging(settings)
    _context = WorkerContext(Pipeline(Database(url), settings), counter, stopping)


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(job: Callable[..., T], *args: Any) -> T:
    return job(_context, *args)
