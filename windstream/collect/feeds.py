"""The table of live feeds, and how one is run."""

import asyncio
from collections.abc import Callable
from contextlib import suppress

from windstream.collect.awc import Awc
from windstream.collect.awc_cache import AwcCache
from windstream.collect.failures import describe
from windstream.collect.inmet_api import InmetApi
from windstream.collect.inmet_wis2 import InmetWis2
from windstream.collect.mqtt import HEARTBEAT_S, Subscriber
from windstream.collect.noaa import Noaa
from windstream.collect.own import Own
from windstream.collect.polling import Poller
from windstream.collect.publisher import Publisher
from windstream.collect.redemet import Redemet
from windstream.collect.sink import Sink
from windstream.model.backoff import Backoff
from windstream.settings.feeds import FeedSettings, PolledFeed

FEEDS: dict[str, Callable[[FeedSettings, Publisher], Poller | Subscriber]] = {
    "awc": Awc,
    "awc-cache": AwcCache,
    "noaa": Noaa,
    "redemet": Redemet,
    "inmet-api": InmetApi,
    "inmet-wis2": InmetWis2,
    "own": Own,
}


def enabled_feeds(settings: FeedSettings) -> dict[str, float]:
    """The feeds that are on, each with the seconds expected between its successes."""
    tables = {name: settings.live(name) for name in FEEDS if settings.is_on(name)}
    return {
        name: table.interval_s if isinstance(table, PolledFeed) else HEARTBEAT_S
        for name, table in tables.items()
    }


async def run_feed(name: str, settings: FeedSettings, sink: Sink) -> None:
    """Collect one feed until cancelled. Whatever goes wrong is reported and tried again."""
    task = asyncio.create_task(_collect(name, settings, Publisher(name, sink, settings.live(name).stations)))
    try:
        await asyncio.shield(task)
    finally:
        while task.cancel():  # aiomqtt can swallow a cancellation, or turn it into an error of its own
            await asyncio.wait([task], timeout=1)


async def _collect(name: str, settings: FeedSettings, publisher: Publisher) -> None:
    restart = Backoff(first_s=1, longest_s=60)
    while True:
        try:
            await FEEDS[name](settings, publisher).run()
        except Exception as error:  # collectors handle their servers' errors, so this is the sink or a bug
            with suppress(Exception):
                await publisher.mark_down(describe(error))
        await asyncio.sleep(restart.next_wait_s())
