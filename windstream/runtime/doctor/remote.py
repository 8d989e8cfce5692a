"""Checks of the broker and the feeds, by asking each of them once."""

import asyncio
import ssl
from collections.abc import Sequence
from urllib.parse import urlsplit

import aiomqtt

from windstream import collect
from windstream.collect.failures import mask
from windstream.model.errors import WindstreamError
from windstream.model.reports import RawReport
from windstream.model.serialise import Json
from windstream.model.stations import Station
from windstream.runtime.doctor.diagnosis import Diagnosis, failure, ok, warning
from windstream.settings.feeds import FeedSettings, PushedFeed
from windstream.settings.kafka import KafkaSettings
from windstream.stream.errors import require_kafka

_FEED_TIMEOUT_S = 45
_LARGE_LAG = 50_000  # ten snapshots of the whole world


async def check_broker(settings: KafkaSettings) -> Diagnosis:
    if not settings.brokers:
        return ok("broker", "none is set; only a cluster needs one")
    try:
        require_kafka(settings)
        from windstream.stream.broker import Broker

        lag = await Broker(settings).lag()
    except WindstreamError as error:
        return failure("broker", error, "see that Kafka runs, and that the [kafka] settings match it")
    if not lag:
        return ok("broker", f"it answers; the topic {settings.topic} will be made at the first start")
    detail = f"{settings.topic} has {len(lag)} partitions, and {sum(lag.values()):,} messages wait"
    return (
        warning("broker", detail, "start or add a processor")
        if sum(lag.values()) > _LARGE_LAG
        else ok("broker", detail)
    )


async def check_feeds(settings: FeedSettings) -> list[Diagnosis]:
    return await asyncio.gather(*(_check_feed(name, settings) for name in collect.enabled_feeds(settings)))


async def _check_feed(name: str, settings: FeedSettings) -> Diagnosis:
    feed, check = settings.live(name), f"feed {name}"
    try:
        async with asyncio.timeout(_FEED_TIMEOUT_S):
            error = await (_connect(feed) if isinstance(feed, PushedFeed) else _poll(name, settings))
    except TimeoutError:
        error = f"it did not finish answering in {_FEED_TIMEOUT_S} s"
    if error is None:
        return ok(check, "it answers")
    table = f"feeds.{name.replace('-', '_')}"
    return failure(check, error, f"check the network, and the address and login in {table}; or turn it off")


async def _poll(name: str, settings: FeedSettings) -> str | None:
    """Run the real collector until its first success or failure."""
    sink = _Listener()
    collecting = asyncio.create_task(collect.run_feed(name, settings, sink))
    try:
        return await sink.errors.get()
    finally:
        collecting.cancel()
        await asyncio.wait([collecting])


async def _connect(feed: PushedFeed) -> str | None:
    """Log in with a clean session. The real collector would take messages from the service's own session."""
    address = urlsplit(feed.url or "")
    is_tls = address.scheme == "mqtts"
    try:
        async with aiomqtt.Client(
            address.hostname or "",
            address.port or (8883 if is_tls else 1883),
            username=feed.username,
            password=feed.password.get_secret_value() if feed.password else None,
            tls_context=ssl.create_default_context(cafile=feed.ca_file) if is_tls else None,
        ):
            return None
    except (aiomqtt.MqttError, OSError) as error:
        return f"no connection to {address.netloc}: {mask(str(error), [feed.password])}"


class _Listener:
    """A collect.Sink that discards reports, and records only the result of each attempt."""

    def __init__(self) -> None:
        self.errors: asyncio.Queue[str | None] = asyncio.Queue()

    async def publish(self, reports: Sequence[RawReport], stations: Sequence[Station] = ()) -> None:
        return

    async def load_cursor(self, feed: str) -> Json:
        return {}

    async def save_cursor(self, feed: str, cursor: Json) -> None:
        return

    async def record_state(self, feed: str, error: str | None, reports: int = 0) -> None:
        self.errors.put_nowait(error)
        await asyncio.Future()  # one attempt is enough
