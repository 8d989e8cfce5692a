"""METAR and SPECI from the archive of the Iowa Environmental Mesonet (IEM)."""

from collections.abc import Sequence
from datetime import datetime

from windstream.collect.coverage import Window
from windstream.collect.history.source import HistorySource
from windstream.collect.http import Query
from windstream.collect.publisher import Publisher
from windstream.collect.replies import Items, read_reply
from windstream.formats import ReadOptions, read_bytes
from windstream.model.times import format_time
from windstream.settings.feeds import FeedSettings

ROUTINE_AND_SPECIAL = [3, 4]  # routine reports alone would lose most thunderstorm gusts


class IemHistory(HistorySource):
    def __init__(self, settings: FeedSettings, publisher: Publisher) -> None:
        super().__init__(settings.iem, publisher)

    async def fetch(self, stations: Sequence[str], window: Window) -> None:
        [station] = stations
        query: Query = {
            "station": station.removeprefix("K"),
            "data": "metar",
            "sts": format_time(window.start),
            "ets": format_time(window.end),
            "report_type": ROUTINE_AND_SPECIAL,
            "format": "onlycomma",
        }
        if body := await self.client.get("/cgi-bin/request/asos.py", query):
            await self.publisher.publish(await read_reply(body, _read, self.client, self.publisher))


def _read(body: bytes, fetched_at: datetime) -> Items:
    return list(read_bytes(body, "the reply", ReadOptions(fetched_at)))
