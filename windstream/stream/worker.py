"""A Faust worker: it passes batches of messages to a handler, and acknowledges each batch afterwards.

It keeps no state and no Faust table. After any failure it is discarded, and the next worker starts from the committed
offsets.
"""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from time import monotonic
from typing import Any, NoReturn

from windstream.stream.broker import Broker
from windstream.stream.errors import BrokerUnavailableError
from windstream.stream.faust_app import BATCH_MESSAGES, consuming_app

Handler = Callable[[Sequence[bytes]], Awaitable[None]]

_BATCH_WAIT_S = 0.05
_CHECK_S = 0.5
_STALLED_S = 30


class Worker:
    def __init__(self, broker: Broker, handle: Handler, on_joined: Callable[[], None]) -> None:
        self._broker = broker
        self._handle = handle
        self._on_joined = on_joined
        self._failure: Exception | None = None
        self._idle_since: float | None = monotonic()

    async def run(self) -> NoReturn:
        """Consume until cancelled. Raise what the handler raises, or BrokerUnavailableError if Faust fails."""
        await self._broker.ensure_topic()
        starting = None
        try:
            async with consuming_app(self._broker) as app:
                name = self._broker.settings.topic
                topic = app.topic(name, key_serializer="raw", value_serializer="raw", allow_empty=True)
                app.agent(topic, name="processor", concurrency=1)(self._consume)
                starting = asyncio.create_task(app.start())
                await self._watch(app, starting)
        finally:
            if starting is not None:
                starting.cancel()

    async def _consume(self, stream: Any) -> None:
        async for events in stream.noack_take(BATCH_MESSAGES, within=_BATCH_WAIT_S):
            self._idle_since = None
            try:
                await self._handle([event.message.value for event in events if event.message.value])
            except Exception as error:
                # Faust would start the agent again on later messages, and could commit past these.
                self._failure = error
                await asyncio.Future()
            for event in events:
                await stream.ack(event)
            self._idle_since = monotonic()

    async def _watch(self, app: Any, starting: asyncio.Task[None]) -> NoReturn:
        while True:
            await asyncio.sleep(_CHECK_S)
            if self._failure is not None:
                raise self._failure
            cause = app.crash_reason or (starting.done() and starting.exception())
            if cause:
                raise BrokerUnavailableError(
                    f"the Kafka consumer failed with {type(cause).__name__}, and will rejoin"
                )
            if starting.done():
                self._on_joined()
            if self._idle_since is not None and monotonic() - self._idle_since > _STALLED_S:
                await self._check_not_stalled(app, starting.done())

    async def _check_not_stalled(self, app: Any, has_started: bool) -> None:
        """Raise if our partitions have lag at two successive checks and no message arrived between them."""
        idle_since = self._idle_since
        if await self._has_work(app, has_started):
            await asyncio.sleep(self._broker.settings.session_timeout_s)
            if self._idle_since == idle_since and await self._has_work(app, has_started):
                raise BrokerUnavailableError("the Kafka consumer stalled, and will rejoin")
        if self._idle_since is not None:
            self._idle_since = monotonic()

    async def _has_work(self, app: Any, has_started: bool) -> bool:
        lag = await self._broker.lag()
        if not has_started or app.rebalancing:
            return True
        return any(lag.get(part.partition) for part in app.consumer.assignment())
