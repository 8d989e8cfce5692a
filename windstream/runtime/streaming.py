"""The two ends of the Kafka stream: collectors publish to it, and processors archive and process from it."""

import asyncio
import logging
from collections.abc import Sequence
from contextlib import aclosing
from functools import partial

from windstream.model.reports import RawReport
from windstream.model.serialise import Json
from windstream.model.stations import Station
from windstream.pipeline import metrics
from windstream.pipeline.batch import Pipeline, utc_now
from windstream.runtime.collector import collect_feeds
from windstream.runtime.feed_progress import FeedProgress
from windstream.runtime.intake import DatabaseSink, receive
from windstream.runtime.retry import Readiness, retry_in_thread, retry_while_unavailable
from windstream.runtime.service import Parts
from windstream.settings import Settings
from windstream.store import aliases, dead_letters
from windstream.store.database import Database
from windstream.store.pending import BATCH_REPORTS
from windstream.stream import message
from windstream.stream.broker import Broker
from windstream.stream.errors import BrokerUnavailableError
from windstream.stream.producer import Producer
from windstream.stream.worker import Worker

log = logging.getLogger(__name__)

_LAG_CHECK_S = 5
_MESSAGES_AT_ONCE = 1000  # few enough to be acknowledged within the time limit on a slow link


class KafkaSink(DatabaseSink):
    """A collect.Sink whose reports go to Kafka. It keeps working while the database is down."""

    def __init__(
        self, database: Database, readiness: Readiness, producer: Producer, progress: FeedProgress
    ) -> None:
        super().__init__(database, readiness)
        self._producer = producer
        self._progress = progress

    async def publish(self, reports: Sequence[RawReport], stations: Sequence[Station] = ()) -> None:
        messages, too_large = await asyncio.to_thread(message.pack, reports, stations)
        for first in range(0, len(messages), _MESSAGES_AT_ONCE):
            send = partial(self._producer.send, messages[first : first + _MESSAGES_AT_ONCE])
            await retry_while_unavailable(self._readiness, "producer", send)
        if too_large:
            await super().publish(too_large)

    async def load_cursor(self, feed: str) -> Json:
        return await self._progress.load_cursor(feed)

    async def save_cursor(self, feed: str, cursor: Json) -> None:
        self._progress.note_cursor(feed, cursor)

    async def record_state(self, feed: str, error: str | None, reports: int = 0) -> None:
        self._progress.note_attempt(feed, error, reports, utc_now())


def publishing_parts(database: Database, settings: Settings, readiness: Readiness) -> Parts:
    broker, progress = _broker(settings), FeedProgress(database, readiness)

    async def collect() -> None:
        async with aclosing(Producer(broker)) as producer:
            await collect_feeds(
                database, settings, KafkaSink(database, readiness, producer, progress), readiness
            )

    return {
        "collector": collect,
        "feed progress": progress.keep_saving,
        "broker watch": partial(_monitor_broker, broker, readiness),
    }


def consuming_parts(pipeline: Pipeline, readiness: Readiness) -> Parts:
    broker = _broker(pipeline.settings)

    async def handle(values: Sequence[bytes]) -> None:
        await retry_in_thread(readiness, "batch", partial(process_messages, pipeline, values))

    async def consume() -> None:
        await retry_in_thread(readiness, "batch", partial(retry_dead_letters, pipeline))
        joined = partial(readiness.working, "consumer")
        await retry_while_unavailable(readiness, "consumer", lambda: Worker(broker, handle, joined).run())

    return {"consumer": consume, "broker watch": partial(_monitor_broker, broker, readiness)}


def process_messages(pipeline: Pipeline, values: Sequence[bytes]) -> None:
    """Archive what the messages hold, and process it. Once this returns they may be acknowledged."""
    now = pipeline.clock()
    batch = message.Contents([], [])
    for number, value in enumerate(values, 1):
        reports, stations = message.unpack(value, now)
        if reports and reports[0].source == message.SOURCE:
            log.warning("archived as unreadable %s", reports[0].layout)
        batch.reports.extend(reports)
        batch.stations.extend(stations)
        if len(batch.reports) >= BATCH_REPORTS or number == len(values):
            receive(pipeline.database, *batch, owner=pipeline.id)
            _process_own(pipeline, {report.station for report in batch.reports})
            batch = message.Contents([], [])


def _process_own(pipeline: Pipeline, filed_ids: set[str]) -> None:
    stations = filed_ids.union(pipeline.database.run(aliases.stations_of, filed_ids).values())
    while pipeline.step(live=True, stations=stations):
        pass


def retry_dead_letters(pipeline: Pipeline) -> None:
    """Process the messages that an older processor archived unparsed, if this one knows their format."""
    for digest, body in dead_letters.messages(pipeline.database, message.SOURCE, message.NEWER_FORMAT):
        reports, stations = message.unpack(body.encode(), pipeline.clock())
        if not any(report.source == message.SOURCE for report in reports):
            receive(pipeline.database, reports, stations)
            pipeline.database.run(dead_letters.mark_readable, digest)


async def _monitor_broker(broker: Broker, readiness: Readiness) -> None:
    """Keep /readyz and the lag metric current, even while there is nothing to send or receive."""
    while True:
        try:
            metrics.record_stream_lag(sum((await broker.lag()).values()))
            readiness.working("broker")
        except BrokerUnavailableError as error:
            metrics.record_stream_lag(None)
            readiness.waiting("broker", str(error))
        await asyncio.sleep(_LAG_CHECK_S)


def _broker(settings: Settings) -> Broker:
    if settings.log_level != "debug":  # they log a traceback for each retry of an outage that we name once
        for library in ("aiokafka", "faust", "mode"):
            logging.getLogger(library).setLevel(logging.CRITICAL)
    return Broker(settings.kafka)
