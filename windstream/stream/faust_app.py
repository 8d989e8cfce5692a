"""A consumer-only Faust application that can be shut down in any state."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any

import faust
from faust.app.base import BootStrategy
from faust.transport.drivers.aiokafka import AIOKafkaConsumerThread, Consumer
from mode.threads import WorkerThread

from windstream.stream.broker import TIMEOUT_S, Broker

BATCH_MESSAGES = 1000

_FAUST_LOG = logging.getLogger("faust")  # or our subclasses would log Faust's messages under our name
_COMMIT_S = 0.5
_STOP_S = 4


class _ConsumerOnly(BootStrategy):
    enable_kafka_producer = False
    enable_web = False  # it would listen on every interface


class _App(faust.App):
    BootStrategy = _ConsumerOnly
    logger = _FAUST_LOG

    def _create_directories(self) -> None:
        """Create none: they are for Faust tables, which we do not use."""


class _DaemonThread(WorkerThread):
    """With the broker down, Faust's thread may fail or never end. Neither may block shutdown."""

    def start(self) -> None:
        self.daemon = True
        super().start()

    def run(self) -> None:
        with suppress(Exception, asyncio.CancelledError):
            super().run()
        loop = self.service.thread_loop
        while unfinished := asyncio.all_tasks(loop):
            for task in unfinished:
                task.cancel()
            with suppress(RuntimeError):  # the loop was told to stop
                loop.run_until_complete(asyncio.wait(unfinished, timeout=0.1))
        loop.close()

    def stop(self) -> None:
        """Faust would join the thread here, which blocks the whole event loop."""


class _ConsumerThread(AIOKafkaConsumerThread):
    Worker = _DaemonThread
    logger = _FAUST_LOG

    def on_crash(self, msg: str, *fmt: Any, **kwargs: Any) -> None:
        _FAUST_LOG.error("%s", msg.format(*fmt))  # Faust would print a traceback


class _Consumer(Consumer):
    logger = _FAUST_LOG

    def _new_consumer_thread(self) -> _ConsumerThread:
        loop = asyncio.new_event_loop()
        loop.set_exception_handler(lambda _, context: _FAUST_LOG.error("%s", context["message"]))
        return _ConsumerThread(self, loop=self.loop, thread_loop=loop, beacon=self.beacon)


@asynccontextmanager
async def consuming_app(broker: Broker) -> AsyncIterator[Any]:
    """A Faust application, for the caller to add an agent to and start. It is stopped when the block ends."""
    settings = broker.settings
    app: Any = _App(
        settings.group,
        broker=[f"kafka://{address}" for address in broker.addresses],
        broker_credentials=_credentials(broker),
        broker_client_id="windstream",
        broker_session_timeout=settings.session_timeout_s,
        broker_rebalance_timeout=settings.session_timeout_s,
        broker_request_timeout=settings.session_timeout_s + TIMEOUT_S,
        broker_heartbeat_interval=1,
        broker_commit_interval=_COMMIT_S,
        broker_max_poll_records=BATCH_MESSAGES,
        consumer_auto_offset_reset="earliest",
        stream_buffer_maxsize=2 * BATCH_MESSAGES,
        stream_wait_empty=False,  # a batch that waits for the database must not hold up a rebalance
        stream_recovery_delay=0,
        table_standby_replicas=0,
        topic_allow_declare=False,
        topic_disable_leader=True,
        web_enabled=False,
        loop=asyncio.get_running_loop(),
    )
    app.transport.Consumer = _Consumer
    try:
        yield app
    finally:
        await _discard(app)


async def _discard(app: Any) -> None:
    """Stop gracefully if the broker allows, else by force. This uses Faust's internals, so its version is pinned."""
    stopping = asyncio.create_task(app.stop())
    await asyncio.wait([stopping], timeout=_STOP_S)
    # A thread left running would keep its partitions by its heartbeats, and read nothing.
    consumer = app.consumer._thread
    with suppress(RuntimeError):  # it has ended by itself
        consumer.thread_loop.call_soon_threadsafe(consumer.thread_loop.stop)
    if consumer._thread is not None:
        await asyncio.to_thread(consumer._thread.join, _STOP_S)
    consumer.set_shutdown()  # for which `stopping` may be waiting
    leftovers = [stopping, asyncio.create_task(app.consumer._method_queue.stop())]
    await asyncio.wait(leftovers, timeout=1)
    for task in leftovers:
        task.cancel()


def _credentials(broker: Broker) -> Any:
    settings = broker.settings
    if settings.password is None:
        return broker.tls and faust.SSLCredentials(broker.tls)
    return faust.SASLCredentials(
        username=settings.username,
        password=settings.password.get_secret_value(),
        mechanism=settings.sasl_mechanism,
        ssl_context=broker.tls,
    )
