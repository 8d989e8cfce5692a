"""Users' own stations, over MQTT."""

import asyncio
from collections.abc import Sequence
from datetime import datetime

from windstream.collect.mqtt import Subscriber
from windstream.collect.publisher import Publisher
from windstream.collect.replies import as_text
from windstream.decode.filing import file_own
from windstream.model.reports import RawReport
from windstream.settings.feeds import FeedSettings


class Own(Subscriber):
    def __init__(self, settings: FeedSettings, publisher: Publisher) -> None:
        super().__init__(settings.own, publisher)
        self._filter = settings.own.topic.split("/")

    async def read(self, topic: str, payload: bytes, fetched_at: datetime) -> Sequence[RawReport]:
        station = self._station_of(topic)
        return await asyncio.to_thread(file_own, as_text(payload), self.publisher.feed, fetched_at, station)

    def _station_of(self, topic: str) -> str | None:
        """The level of the topic that stands where the subscription has its first wildcard."""
        levels = zip(self._filter, topic.split("/"), strict=False)
        return next((level for wanted, level in levels if wanted in ("+", "#")), None) or None
