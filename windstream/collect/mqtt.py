"""The loop of every pushed feed: a persistent MQTT session that acknowledges only what is archived."""

import asyncio
import secrets
import ssl
from abc import ABC, abstractmethod
from collections.abc import Sequence
from datetime import UTC, datetime
from time import monotonic
from typing import NoReturn
from urllib.parse import urlsplit

import aiomqtt

from windstream.collect.failures import FeedError, describe, mask
from windstream.collect.publisher import Publisher
from windstream.collect.replies import as_text
from windstream.model.backoff import Backoff
from windstream.model.reports import RawReport, unreadable
from windstream.model.serialise import Json
from windstream.settings.feeds import PushedFeed

HEARTBEAT_S = 30
FIRST_RETRY_S = 1
LONGEST_RETRY_S = 120
MAX_BATCH = 500
MAX_MESSAGE_BYTES = 1_000_000
KEPT_OF_OVERSIZED_BYTES = 10_000
SUBSCRIPTION_REFUSED = 0x80


class _Client(aiomqtt.Client):
    """A client with manual acknowledgement. aiomqtt acknowledges on receipt, so a crash would lose messages."""

    def defer_acknowledgements(self) -> None:
        self._client.manual_ack_set(True)

    def acknowledge(self, message: aiomqtt.Message) -> None:
        self._client.ack(message.mid, message.qos)


class Subscriber(ABC):
    def __init__(self, settings: PushedFeed, publisher: Publisher) -> None:
        self.publisher = publisher
        self.cursor: Json = {}
        self.last_message_at = monotonic()
        self._broker = settings
        self._address = urlsplit(settings.url or "")

    @abstractmethod
    async def read(self, topic: str, payload: bytes, fetched_at: datetime) -> Sequence[RawReport]:
        """The reports in one message. Whatever cannot be read comes back as an unreadable report."""

    async def prepare(self) -> None:
        """Work that comes before the first connection, once the cursor is loaded."""
        return

    async def on_heartbeat(self) -> str | None:
        """Periodic work while connected. Returns a problem with the feed, if there is one."""
        return None

    async def run(self) -> None:
        self.cursor = await self.publisher.load_cursor()
        if "client_id" not in self.cursor:  # the broker keeps our missed messages under this name
            self.cursor["client_id"] = f"windstream{secrets.token_hex(6)}"
            await self.publisher.save_cursor(self.cursor)
        await self.prepare()
        retry = Backoff(FIRST_RETRY_S, LONGEST_RETRY_S)
        while True:
            started_at = monotonic()
            try:
                await self._listen()
            except Exception as error:
                await self.publisher.mark_down(self._explain(error))
            if monotonic() - started_at > HEARTBEAT_S:
                retry.reset()
            await asyncio.sleep(retry.next_wait_s())

    def tls_context(self) -> ssl.SSLContext:
        try:
            return ssl.create_default_context(cafile=self._broker.ca_file)
        except OSError as error:
            raise FeedError(f"cannot use ca_file {self._broker.ca_file}: {error.strerror or error}") from None

    async def _listen(self) -> NoReturn:
        is_tls, password = self._address.scheme == "mqtts", self._broker.password
        client = _Client(
            self._address.hostname or "",
            self._address.port or (8883 if is_tls else 1883),
            username=self._broker.username,
            password=password.get_secret_value() if password else None,
            identifier=self._broker.client_id or self.cursor["client_id"],
            clean_session=False,
            tls_context=await asyncio.to_thread(self.tls_context) if is_tls else None,
        )
        client.defer_acknowledgements()
        async with client:
            [granted] = await client.subscribe(self._broker.topic, qos=1)
            if getattr(granted, "value", granted) >= SUBSCRIPTION_REFUSED:
                raise FeedError(f"{self._address.netloc} refuses the subscription to {self._broker.topic}")
            await self.publisher.mark_up()
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._heartbeat())
                await self._receive(client)
        raise FeedError(f"{self._address.netloc} closed the connection")

    async def _receive(self, client: _Client) -> None:
        async for first in client.messages:
            batch = [first]
            while len(batch) < MAX_BATCH and len(client.messages):
                batch.append(await anext(client.messages))
            self.last_message_at = monotonic()
            reports = [report for message in batch for report in await self._read(message)]
            await self.publisher.publish(reports)
            for message in batch:
                client.acknowledge(message)

    async def _read(self, message: aiomqtt.Message) -> Sequence[RawReport]:
        payload, now = message.payload, datetime.now(UTC)
        if not payload.strip():  # how a publisher clears a retained message
            return []
        if len(payload) > MAX_MESSAGE_BYTES:
            reason = "the start of a message of over 1 MB"
            return [unreadable(as_text(payload[:KEPT_OF_OVERSIZED_BYTES]), reason, self.publisher.feed, now)]
        try:
            return await self.read(message.topic.value, payload, now)
        except Exception as error:  # unacknowledged, it would come back for ever and block the rest
            self.publisher.warn(f"archived a message that it cannot read: {describe(error)}")
            return [unreadable(as_text(payload), "the message cannot be read", self.publisher.feed, now)]

    async def _heartbeat(self) -> None:
        while True:
            await asyncio.sleep(HEARTBEAT_S)
            problem = await self.on_heartbeat()
            await (self.publisher.mark_down(problem) if problem else self.publisher.mark_up())

    def _explain(self, error: Exception) -> str:
        while isinstance(error, ExceptionGroup):
            error = error.exceptions[0]
        if isinstance(error, aiomqtt.MqttError):
            reason = mask(str(error.__cause__ or error), [self._broker.password])
            error = FeedError(f"no connection to {self._address.netloc}: {reason}")
        return describe(error, [self._broker.password])
