"""History from the two live feeds that have one, for users with their keys."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from windstream.collect import inmet_api, redemet
from windstream.collect.coverage import Window
from windstream.collect.history.source import HistorySource
from windstream.collect.placeholders import Placeholders
from windstream.collect.publisher import Publisher
from windstream.collect.replies import within
from windstream.settings.feeds import FeedSettings


class RedemetHistory(HistorySource):
    months = 1

    def __init__(self, settings: FeedSettings, publisher: Publisher) -> None:
        super().__init__(settings.redemet, publisher, settings.redemet.api_key)
        self._settings = settings.redemet

    async def fetch(self, stations: Sequence[str], window: Window) -> None:
        async for items in redemet.pages(self.client, self.publisher, self._settings, stations, window):
            await self.publisher.publish(within(window, items))


class InmetApiHistory(HistorySource):
    months = 6
    settles_after = timedelta(days=30)

    def __init__(self, settings: FeedSettings, publisher: Publisher) -> None:
        super().__init__(settings.inmet_api, publisher, settings.inmet_api.token)
        self._settings = settings.inmet_api

    async def fetch(self, stations: Sequence[str], window: Window) -> None:
        [station] = stations
        route = f"{window.start:%Y-%m-%d}/{window.end - timedelta(seconds=1):%Y-%m-%d}/{station}"
        items = await inmet_api.fetch_rows(self.client, self.publisher, self._settings, route)
        await self.publisher.publish(within(window, Placeholders().leave_out(items, datetime.now(UTC))))
