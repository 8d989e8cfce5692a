"""The collector: a task for each feed, in whichever process holds that feed's lease."""

import asyncio
import logging
from functools import partial

from windstream import collect
from windstream.collect.sink import Sink
from windstream.pipeline.batch import utc_now
from windstream.runtime.retry import Readiness, retry_in_thread, supervised
from windstream.settings import Settings
from windstream.store import feeds
from windstream.store.database import Database
from windstream.store.leases import Lease

log = logging.getLogger(__name__)

_LEASE_CHECK_S = 2


async def collect_feeds(database: Database, settings: Settings, sink: Sink, readiness: Readiness) -> None:
    intervals_s = collect.enabled_feeds(settings.feeds)
    await retry_in_thread(
        readiness, "collector", lambda: database.run(feeds.enable_only, intervals_s, utc_now())
    )
    log.info("feeds: %s", ", ".join(intervals_s) or "none")
    async with asyncio.TaskGroup() as tasks:
        for name in intervals_s:
            run = partial(_run_leased, name, database, settings, sink)
            tasks.create_task(supervised(f"{name} feed", run))


async def _run_leased(name: str, database: Database, settings: Settings, sink: Sink) -> None:
    """Run a feed unless another collector does: two would double our load on it.

    While the database is unavailable nobody can take over, so the feed keeps running here.
    """
    lease = Lease(database, f"feed {name}")
    try:
        while True:
            while not await asyncio.to_thread(lease.is_ours):
                await asyncio.sleep(_LEASE_CHECK_S)
            async with asyncio.TaskGroup() as tasks:
                feed = tasks.create_task(collect.run_feed(name, settings.feeds, sink))
                while await asyncio.to_thread(lease.is_ours):
                    await asyncio.sleep(_LEASE_CHECK_S)
                feed.cancel()
    finally:
        lease.release()
