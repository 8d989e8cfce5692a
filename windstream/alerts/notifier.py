"""The notifier: it delivers the outbox and runs the monitors. Any number may run at once."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Sequence
from datetime import UTC, datetime
from time import monotonic
from typing import NoReturn

from windstream.alerts.channels import sender_for
from windstream.alerts.delivery import DeliveryWorker
from windstream.alerts.heartbeat import Heartbeat
from windstream.alerts.monitors import Monitors
from windstream.settings import Settings
from windstream.store.database import Database, DatabaseUnavailableError
from windstream.store.leases import Lease
from windstream.store.wakeups import Channel, listening

log = logging.getLogger(__name__)

_LEASE_CHECK_S = 2
_MONITOR_INTERVAL_S = 5
_CLOCK_JUMP_S = 60
_POLL_S = 0.5  # for retries that fall due; new messages wake us at once


def _utc_now() -> datetime:
    return datetime.now(UTC)


async def run_notifier(
    database: Database, settings: Settings, clock: Callable[[], datetime] = _utc_now
) -> None:
    """Run until cancelled. Each channel, and the monitors, are run by whichever notifier holds their lease."""
    workers = [
        DeliveryWorker(database, name, sender_for(name, channel))
        for name, channel in settings.alerts.all_channels.items()
    ]
    log.info("alert channels: %s", ", ".join(worker.channel for worker in workers) or "none")
    try:
        async with asyncio.TaskGroup() as tasks:
            for worker in workers:
                tasks.create_task(_leased(database, f"channel {worker.channel}", worker.run))
            tasks.create_task(_wake(database, workers))
            # The lease keeps its released name, so that notifiers of two releases exclude each other.
            tasks.create_task(_leased(database, "watches", lambda: _run_monitors(database, settings, clock)))
    except ExceptionGroup as failures:
        raise failures.exceptions[0] from None


async def _wake(database: Database, workers: Sequence[DeliveryWorker]) -> None:
    if not workers:
        return
    async with listening(database, Channel.OUTBOX) as wakeup:
        while True:
            await wakeup.wait(_POLL_S)
            for worker in workers:
                worker.wakeup.set()


async def _run_monitors(database: Database, settings: Settings, clock: Callable[[], datetime]) -> NoReturn:
    monitors = Monitors(database, settings, clock())
    url = settings.alerts.heartbeat_url
    heartbeat = Heartbeat(url, settings.alerts.heartbeat_interval_s) if url else None
    offset_s = clock().timestamp() - monotonic()
    try:
        while True:
            now, last_offset_s = clock(), offset_s
            offset_s = now.timestamp() - monotonic()
            if abs(jump_s := offset_s - last_offset_s) > _CLOCK_JUMP_S:
                log.warning("the clock has jumped by %+.0f s; silence is counted afresh from now", jump_s)
                monitors = Monitors(database, settings, now)
            await asyncio.to_thread(monitors.check, now)
            if heartbeat:
                await heartbeat.beat_if_due(database)
            await asyncio.sleep(_MONITOR_INTERVAL_S)
    finally:
        if heartbeat:
            await heartbeat.aclose()


async def _leased(database: Database, name: str, work: Callable[[], Awaitable[NoReturn]]) -> NoReturn:
    """Run `work` while this process holds the lease. A failure restarts it, and does not affect other tasks."""
    lease = Lease(database, f"notifier {name}")
    try:
        while True:
            if await asyncio.to_thread(lease.is_ours):
                await _while_ours(lease, name, asyncio.ensure_future(work()))
            await asyncio.sleep(_LEASE_CHECK_S)
    finally:
        lease.release()


async def _while_ours(lease: Lease, name: str, working: asyncio.Future[NoReturn]) -> None:
    try:
        while await asyncio.to_thread(lease.is_ours):
            if (await asyncio.wait([working], timeout=_LEASE_CHECK_S))[0]:
                working.result()
    except* DatabaseUnavailableError as errors:
        log.debug("the notifier's %s waits: %s", name, errors.exceptions[0])  # the processor logs the outage
    except* Exception:
        log.exception("the notifier's %s failed, and will start again", name)
    finally:
        working.cancel()
        await asyncio.wait([working])
