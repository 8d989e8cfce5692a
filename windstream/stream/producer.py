"""Writing messages to the topic."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress

from aiokafka import AIOKafkaProducer

from windstream.stream.broker import Broker
from windstream.stream.message import Message

_FLUSH_S = 1


class Producer:
    def __init__(self, broker: Broker) -> None:
        self._broker = broker
        self._client: AIOKafkaProducer | None = None
        self._lock = asyncio.Lock()

    async def send(self, messages: Sequence[Message]) -> None:
        """Return once every in-sync replica has these. After BrokerUnavailableError, send them all again.

        That may repeat some, which the archive ignores.
        """
        async with self._lock:
            try:
                await self._send(messages)
            except BaseException:
                await self.aclose()  # or its buffer would grow by one copy with each attempt
                raise

    async def aclose(self) -> None:
        client, self._client = self._client, None
        if client is not None:
            with suppress(Exception):
                await asyncio.wait_for(client.stop(), _FLUSH_S)
            await client.client.close()

    async def _send(self, messages: Sequence[Message]) -> None:
        if self._client is None:
            await self._broker.ensure_topic()
        async with self._broker.translating_errors():
            if self._client is None:
                self._client = AIOKafkaProducer(
                    acks="all", max_batch_size=256_000, **self._broker.client_options
                )
                await self._client.start()
            topic = self._broker.settings.topic
            receipts = [await self._client.send(topic, value, key) for key, value in messages]
            await asyncio.gather(*receipts)
