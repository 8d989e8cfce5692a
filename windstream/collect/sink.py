"""What a collector needs from the rest of the service."""

from collections.abc import Sequence
from typing import Protocol, runtime_checkable

from windstream.model.editions import Edition
from windstream.model.reports import RawReport
from windstream.model.serialise import Json
from windstream.model.stations import Station


@runtime_checkable
class EditionSink(Protocol):
    """A sink of history, which also keeps what files its reports came in."""

    async def record_editions(self, editions: Sequence[Edition]) -> None: ...


class Sink(Protocol):
    """Where reports go: the database in embedded mode, or Kafka in a cluster."""

    async def publish(self, reports: Sequence[RawReport], stations: Sequence[Station] = ()) -> None:
        """Return once these are durable, waiting for as long as their destination is unavailable."""

    async def load_cursor(self, feed: str) -> Json:
        """What the feed last saved, or {} at first."""

    async def save_cursor(self, feed: str, cursor: Json) -> None:
        """Keep a feed's place. Called only after what it covers is published."""

    async def record_state(self, feed: str, error: str | None, reports: int = 0) -> None:
        """Note a success or a failure, and how many reports were published since the last call.

        `error` is one plain line with no secret.
        """
