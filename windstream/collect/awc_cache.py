"""The latest METAR of every station in the world, from the cache file of aviationweather.gov.

The file has no past, so this feed cannot fill a gap.
"""

from datetime import datetime

from windstream.collect.polling import Poller
from windstream.collect.publisher import Publisher
from windstream.collect.replies import read_reply
from windstream.formats.metar import awc_cache
from windstream.settings.feeds import FeedSettings


class AwcCache(Poller):
    def __init__(self, settings: FeedSettings, publisher: Publisher) -> None:
        super().__init__(settings.awc_cache, publisher)

    async def poll(self, now: datetime) -> None:
        if body := await self.client.get("/data/cache/metars.cache.csv.gz"):
            items = await read_reply(body, awc_cache.read_reply, self.client, self.publisher)
            await self.publisher.publish(items)
