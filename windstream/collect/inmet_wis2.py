"""INMET's stations as BUFR, pushed through a global broker of WMO's WIS2. It needs no token.

A message names its station by WIGOS id. One that INMET's station list does not explain is archived under that
id at once, and described from its own BUFR. The id becomes an alias when the catalogue or a later list gives its code.
"""

import asyncio
from collections.abc import Sequence
from datetime import datetime
from time import monotonic
from typing import Any
from urllib.parse import urlsplit

from windstream.collect.failures import FeedError
from windstream.collect.http import FeedClient
from windstream.collect.mqtt import MAX_MESSAGE_BYTES, Subscriber
from windstream.collect.publisher import Publisher
from windstream.collect.replies import as_text
from windstream.collect.wigos import WIGOS_ID, fetch_station_list
from windstream.decode.filing import file_bufr
from windstream.formats.wmo.identity import with_stations
from windstream.formats.wmo.wis2 import Notification, read_notification
from windstream.model.errors import UnreadableReportError
from windstream.model.reports import RawReport, unreadable
from windstream.model.stations import Station
from windstream.model.times import DAY_S, HOUR_S
from windstream.settings.feeds import FeedSettings, HttpSource

LIST_RETRY_S = 60
LIST_FOR_NEWCOMERS_S = HOUR_S
LIST_REFRESH_S = DAY_S
REMEMBERED_MESSAGES = 5000
LONGEST_SILENCE_S = 3 * HOUR_S  # INMET publishes every hour
LINK_TIMEOUT_S = 10


class InmetWis2(Subscriber):
    def __init__(self, settings: FeedSettings, publisher: Publisher) -> None:
        super().__init__(settings.inmet_wis2, publisher)
        self._settings = settings
        self._seen: dict[tuple[str, str], Sequence[RawReport]] = {}
        self._listed_at = -float("inf")
        self._list_failed = False
        self._has_newcomers = False

    async def prepare(self) -> None:
        self.cursor.setdefault("stations", {})  # WIGOS id: code
        self.cursor.pop("unmapped", None)  # the first release kept messages here to file them again
        if not self.cursor["stations"]:
            await self._refresh_stations()

    async def read(self, topic: str, payload: bytes, fetched_at: datetime) -> Sequence[RawReport]:
        try:
            notification = read_notification(payload)
            if notification.is_deletion:
                raise UnreadableReportError("a WIS2 notice of deletion, which carries no data")
            identity = (notification.data_id, notification.digest)
            if identity in self._seen:  # each global cache announces its own copy
                return self._seen[identity]
            data = await self._content(notification)
        except UnreadableReportError as error:
            return [unreadable(as_text(payload), str(error), self.publisher.feed, fetched_at)]
        reports = await self._file(data, fetched_at)
        if notification.digest:
            self._seen[identity] = reports
            _keep_newest(self._seen, REMEMBERED_MESSAGES)
        self._has_newcomers |= any(WIGOS_ID.fullmatch(report.station) for report in reports)
        items = await asyncio.to_thread(list, with_stations(reports))
        await self.publisher.publish(item for item in items if isinstance(item, Station))
        return reports

    async def on_heartbeat(self) -> str | None:
        if monotonic() - self._listed_at >= self._list_interval_s():
            await self._refresh_stations()
        if monotonic() - self.last_message_at > LONGEST_SILENCE_S:
            return f"connected, but no message has come for {LONGEST_SILENCE_S // HOUR_S} hours"
        return None

    async def _content(self, notification: Notification) -> bytes:
        if notification.content is not None:
            return notification.content
        for link in map(urlsplit, notification.links):
            if link.scheme != "https" or link.netloc not in (self._settings.inmet_wis2.link_hosts or ()):
                continue
            server = HttpSource(
                url=f"https://{link.netloc}",
                user_agent=self._settings.user_agent,
                timeout_s=LINK_TIMEOUT_S,
                max_reply_mb=MAX_MESSAGE_BYTES / 1e6,
            )
            try:
                async with FeedClient(server, tls=self.tls_context(), follows_redirects=False) as client:
                    data = await client.get(link._replace(scheme="", netloc="", fragment="").geturl())
            except FeedError as error:
                self.publisher.warn(f"cannot follow a link: {error}")
                continue
            if data and notification.matches(data):
                return data
        raise UnreadableReportError("a WIS2 notification with no sound data, inline or at an allowed link")

    async def _file(self, data: bytes, fetched_at: datetime) -> Sequence[RawReport]:
        feed, codes = self.publisher.feed, self.cursor["stations"]
        return await asyncio.to_thread(file_bufr, data, feed, fetched_at, codes)

    def _list_interval_s(self) -> float:
        if self._list_failed:
            return LIST_FOR_NEWCOMERS_S if self.cursor["stations"] else LIST_RETRY_S
        return LIST_FOR_NEWCOMERS_S if self._has_newcomers else LIST_REFRESH_S

    async def _refresh_stations(self) -> None:
        self._listed_at, self._list_failed = monotonic(), True
        try:
            listed = await fetch_station_list(self._settings.inmet_api)
        except FeedError as error:
            self.publisher.warn(f"files stations it does not know under their WIGOS ids for now: {error}")
            self.cursor["warning"] = (
                f"INMET's station list cannot be fetched ({error}), so new stations go by their WIGOS ids"
            )
            await self.publisher.save_cursor(self.cursor)
            return
        self._list_failed = self._has_newcomers = False
        self.cursor.pop("warning", None)
        await self.publisher.publish(listed.values())
        self.cursor["stations"] |= {wigos_id: station.id for wigos_id, station in listed.items()}
        await self.publisher.save_cursor(self.cursor)


def _keep_newest(entries: dict[Any, Any], count: int) -> None:
    while len(entries) > count:
        del entries[next(iter(entries))]
