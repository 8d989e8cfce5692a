"""An MQTT broker, at QoS 1: a message counts as delivered once the broker has acknowledged it."""

import asyncio
import re
import ssl
from collections.abc import Sequence
from contextlib import AsyncExitStack, suppress
from urllib.parse import urlsplit

import aiomqtt

from windstream.alerts.channels.sender import DeliveryError, Sender
from windstream.model.errors import WindstreamError
from windstream.model.serialise import Json, Row, to_json
from windstream.settings.channels import MqttSettings

_WINDOW = 10  # observations awaiting their acknowledgement at once


class Mqtt(Sender):
    def __init__(self, settings: MqttSettings) -> None:
        super().__init__(settings.timeout_s)
        self._settings = settings
        self._address = urlsplit(settings.url)
        try:
            is_tls = self._address.scheme == "mqtts"
            self._tls = ssl.create_default_context(cafile=settings.ca_file) if is_tls else None
        except OSError as error:
            raise WindstreamError(
                f"cannot use ca_file {settings.ca_file}: {error.strerror or error}"
            ) from None
        self._client: aiomqtt.Client | None = None
        self._connection = AsyncExitStack()
        self._lock = asyncio.Lock()

    async def send(self, message: Json) -> None:
        await self._publish("alerts", [message])

    async def publish(self, observations: Sequence[Row]) -> None:
        for start in range(0, len(observations), _WINDOW):
            async with self.attempt():
                await self._publish("observations", observations[start : start + _WINDOW])

    async def aclose(self) -> None:
        self._client = None
        with suppress(aiomqtt.MqttError):
            await self._connection.aclose()

    async def _publish(self, branch: str, payloads: Sequence[Row]) -> None:
        async def through(client: aiomqtt.Client) -> None:
            await asyncio.gather(
                *(client.publish(self._topic(branch, each), to_json(each), qos=1) for each in payloads)
            )
            self._client = client

        async with self._lock:
            idle, self._client = self._client, None  # a connection is kept only if all goes well
            if idle is not None:
                with suppress(aiomqtt.MqttError):  # it may have dropped while idle: reconnect at once
                    return await through(idle)
            try:
                return await through(await self._connect())
            except aiomqtt.MqttError as error:
                raise DeliveryError(f"no connection to {self._address.netloc}: {error}") from None

    async def _connect(self) -> aiomqtt.Client:
        await self.aclose()
        password = self._settings.password
        client = aiomqtt.Client(
            self._address.hostname or "",
            self._address.port or (8883 if self._tls else 1883),
            username=self._settings.username,
            password=password.get_secret_value() if password else None,
            tls_context=self._tls,
            timeout=self._settings.timeout_s,
        )
        return await self._connection.enter_async_context(client)

    def _topic(self, branch: str, payload: Row) -> str:
        site = payload.get("site")
        branch += "/sites" if site else ""
        place = re.sub(r"[^\w-]", "_", site or payload["station"] or payload["feed"])
        return f"{self._settings.topic.rstrip('/')}/{branch}/{place}"
