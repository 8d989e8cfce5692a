"""The processor: a task each for urgent reports, all live reports, rechecks, and the rest of the queue."""

import asyncio
from collections.abc import Callable
from datetime import timedelta

from windstream.pipeline.batch import Pipeline
from windstream.runtime.retry import Readiness, retry_in_thread
from windstream.store import changes, events, pending
from windstream.store.pending import Run
from windstream.store.spans import Span
from windstream.store.wakeups import Channel, listening

_IDLE_POLL_S = 2
_HOUSEKEEPING_S = 20
_LEFT_BEHIND = timedelta(minutes=1)  # by then a running import has had its chance to process its own reports
_CHANGES_KEPT = timedelta(hours=1)  # a dashboard that was away for longer reloads


async def process_live(pipeline: Pipeline, readiness: Readiness) -> None:
    def step() -> int:
        return pipeline.step(live=True) or pipeline.follow_up(live=True)  # what a crash or a lock left

    await _serve_queue(pipeline, readiness, "processor", step)


async def process_urgent(pipeline: Pipeline, readiness: Readiness) -> None:
    """Judge the reports that could alert, even while `process_live` is in a long batch."""
    await _serve_queue(pipeline, readiness, "urgent reports", pipeline.step_urgent)


async def _serve_queue(pipeline: Pipeline, readiness: Readiness, name: str, step: Callable[[], int]) -> None:
    async with listening(pipeline.database, Channel.REPORTS) as wakeup:
        while True:
            if not await retry_in_thread(readiness, name, step):
                await wakeup.wait(_IDLE_POLL_S)


async def recheck_quiet(pipeline: Pipeline, readiness: Readiness) -> None:
    while True:
        if not await retry_in_thread(readiness, "rechecks", pipeline.recheck):
            await asyncio.sleep(_IDLE_POLL_S)


async def housekeeping(pipeline: Pipeline, readiness: Readiness) -> None:
    """Process what an interrupted import left, and finalise the verdicts of stations that stopped reporting."""

    def take_over() -> int:
        return pipeline.step(
            live=False, received_before=pipeline.clock() - _LEFT_BEHIND
        ) or pipeline.follow_up(live=False)

    while True:
        await retry_in_thread(readiness, "housekeeping", lambda: queue_overdue_verdicts(pipeline))
        if not await retry_in_thread(readiness, "housekeeping", take_over):
            await asyncio.sleep(_HOUSEKEEPING_S)


def queue_overdue_verdicts(pipeline: Pipeline) -> None:
    """Queue overdue verdicts, so that they become final by the same path as any other."""
    now = pipeline.clock()
    with pipeline.database.transaction() as connection:
        overdue = [
            Run(Span(station, time, time), 1, now) for station, time in events.overdue(connection, now)
        ]
        pending.add(connection, overdue, live=True)
        changes.prune(connection, now - _CHANGES_KEPT)
