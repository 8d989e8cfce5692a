"""The base class of alert channels."""

import asyncio
import logging
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from traceback import format_tb

from windstream.model.errors import WindstreamError
from windstream.model.serialise import Json, Row

log = logging.getLogger(__name__)


class DeliveryError(WindstreamError):
    """The receiver did not take a message. The text is stored and logged, so it never quotes a URL."""

    def __init__(self, reason: str, retry_after_s: float = 0) -> None:
        super().__init__(reason)
        self.retry_after_s = retry_after_s


class Sender(ABC):
    """A channel's client. It connects when first used, and again after a failure or `aclose`."""

    remind_every_s: float | None = None

    def __init__(self, timeout_s: float) -> None:
        self._timeout_s = timeout_s

    @abstractmethod
    async def send(self, message: Json) -> None:
        """Return once the receiver has the message."""

    async def deliver(self, message: Json) -> None:
        """`send`, within the time limit, failing only by DeliveryError."""
        async with self.attempt():
            await self.send(message)

    async def remind(self, messages: Sequence[Json]) -> None:
        """Resend alerts that are still firing. Called only if `remind_every_s` is set."""
        return

    async def publish(self, observations: Sequence[Row]) -> None:
        raise DeliveryError("this type of channel does not carry observations")

    async def aclose(self) -> None:
        return

    @asynccontextmanager
    async def attempt(self) -> AsyncIterator[None]:
        try:
            async with asyncio.timeout(self._timeout_s):
                yield
        except TimeoutError:
            raise DeliveryError(f"no answer in {self._timeout_s:g} s") from None
        except DeliveryError:
            raise
        except Exception as error:  # a library's error message may quote the URL
            log.debug("%s from %s", type(error).__name__, "".join(format_tb(error.__traceback__)))
            raise DeliveryError(f"sending failed with {type(error).__name__}") from None
