"""The world's METAR from NOAA's 24 hourly cycle files."""

from datetime import timedelta

from windstream.collect.coverage import Window, hours_of
from windstream.collect.polling import WindowPoller
from windstream.collect.publisher import Publisher
from windstream.collect.replies import read_reply
from windstream.formats.noaa import cycles
from windstream.settings.feeds import FeedSettings

CYCLE_LEAD = timedelta(minutes=15)  # cycle HH starts at a quarter to HH


class Noaa(WindowPoller):
    overlap = timedelta(hours=1)
    step = timedelta(hours=6)
    reach = timedelta(hours=22)  # a file is emptied shortly before its cycle comes round again

    def __init__(self, settings: FeedSettings, publisher: Publisher) -> None:
        super().__init__(settings.noaa, publisher)

    async def fetch(self, window: Window) -> None:
        for cycle in hours_of(Window(window.start + CYCLE_LEAD, window.end + CYCLE_LEAD)):
            if body := await self.client.get(f"/data/observations/metar/cycles/{cycle:%H}Z.TXT"):
                items = await read_reply(body, cycles.read_reply, self.client, self.publisher)
                await self.publisher.publish(items)
