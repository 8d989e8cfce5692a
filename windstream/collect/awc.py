"""METAR and SPECI from the data API of aviationweather.gov."""

import math
from datetime import timedelta
from time import monotonic
from typing import NamedTuple

from windstream.collect.coverage import Window
from windstream.collect.failures import FeedError
from windstream.collect.http import Query
from windstream.collect.polling import WindowPoller
from windstream.collect.publisher import Publisher
from windstream.collect.replies import read_reply
from windstream.formats.metar import awc_json
from windstream.model.reports import RawReport
from windstream.model.times import HOUR_S, format_time
from windstream.settings.feeds import FeedSettings

TRUNCATED_ROWS = 399  # a reply stops silently at 400 rows, of which a bad one may then be dropped
IDS_PER_REQUEST = 100
SMALLEST_BOX_DEG = 0.25
SHORTEST_WINDOW = timedelta(minutes=2)
MAX_SPLITS = 100  # in one window; the whole world needs fewer
# After a time-out, requests are halved by area or ids down to this share, and then by time.
MOST_PARTS_AFTER_TIMEOUT = 16
SHORTEST_AFTER_TIMEOUT = timedelta(minutes=30)
RECOVERY_S = HOUR_S  # without a time-out, after which whole requests are tried again


class Box(NamedTuple):
    south: float
    west: float
    north: float
    east: float

    def query(self) -> Query:
        return {"bbox": ",".join(f"{degrees:g}" for degrees in self)}

    def halves(self) -> "list[Selection]":
        height, width = self.north - self.south, self.east - self.west
        if max(height, width) <= SMALLEST_BOX_DEG:
            return []
        if height >= width:
            middle = self.south + height / 2
            return [self._replace(north=middle), self._replace(south=middle)]
        middle = self.west + width / 2
        return [self._replace(east=middle), self._replace(west=middle)]


class Ids(NamedTuple):
    stations: tuple[str, ...]

    def query(self) -> Query:
        return {"ids": ",".join(self.stations)}

    def halves(self) -> "list[Selection]":
        middle = len(self.stations) // 2
        return [Ids(self.stations[:middle]), Ids(self.stations[middle:])] if middle else []


Selection = Box | Ids


class Awc(WindowPoller):
    overlap = timedelta(hours=2)  # about 8% of reports come up to half an hour late, and corrections later
    step = timedelta(hours=2)
    reach = timedelta(days=30) - step

    def __init__(self, settings: FeedSettings, publisher: Publisher) -> None:
        super().__init__(settings.awc, publisher)
        ids = settings.awc.stations or ()
        self._configured: list[Selection] = [
            Ids(ids[first : first + IDS_PER_REQUEST]) for first in range(0, len(ids), IDS_PER_REQUEST)
        ] or [Box(*settings.awc.bbox)]
        self._selections = self._configured
        self._longest = timedelta.max
        self._timed_out_at: float | None = None

    async def fetch(self, window: Window) -> None:
        """Fetch a window, the newest part first. After a 504 or a time-out, the retry asks for less."""
        if self._timed_out_at is not None and monotonic() - self._timed_out_at > RECOVERY_S:
            self._selections, self._longest, self._timed_out_at = self._configured, timedelta.max, None
        end = window.end
        try:
            while end > window.start:
                start = end - min(self._longest, end - window.start)
                await self._fetch_whole(Window(start, end))
                end = start
        except FeedError as error:
            if error.is_timeout:
                self._ask_for_less(window)
            raise

    def _ask_for_less(self, window: Window) -> None:
        self._timed_out_at = monotonic()
        halves = [half for selection in self._selections for half in selection.halves() or [selection]]
        if len(self._selections) < len(halves) <= MOST_PARTS_AFTER_TIMEOUT * len(self._configured):
            self._selections = halves
        else:
            self._longest = max(min(self._longest, window.end - window.start) / 2, SHORTEST_AFTER_TIMEOUT)

    async def _fetch_whole(self, window: Window) -> None:
        """Split a truncated request by area or ids, or else by time, and remember the split."""
        pending = [(selection, window) for selection in self._selections]
        whole: dict[Selection, None] = {}
        splits = 0
        while pending:
            selection, (start, end) = pending.pop()
            if await self._request(selection, Window(start, end)) < TRUNCATED_ROWS:
                whole[selection] = None
                continue
            splits += 1
            halves = selection.halves()
            if splits > MAX_SPLITS or (not halves and end - start <= SHORTEST_WINDOW):
                raise FeedError(f"{self.client.host} cuts its reply at 400 rows however little is asked for")
            middle = start + (end - start) / 2
            pending += [(half, Window(start, end)) for half in halves] or [
                (selection, Window(start, middle)),
                (selection, Window(middle, end)),
            ]
        self._selections = list(whole)

    async def _request(self, selection: Selection, window: Window) -> int:
        """Publish a reply, truncated or not, and return its number of rows."""
        hours = math.ceil((window.end - window.start).total_seconds() / HOUR_S * 100) / 100
        query = {**selection.query(), "format": "json", "hours": f"{hours:g}"}
        if not self.is_newest(window):
            query["date"] = format_time(window.end)
        body = await self.client.get("/api/data/metar", query)
        if body is None:
            return 0
        items = await read_reply(body, awc_json.read_reply, self.client, self.publisher)
        await self.publisher.publish(items)
        return sum(isinstance(item, RawReport) for item in items)
