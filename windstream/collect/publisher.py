"""Pass one feed's reports, cursor and state to the sink, without recent duplicates."""

import logging
from collections.abc import Collection, Iterable, Sequence
from time import monotonic

from windstream.collect.sink import EditionSink, Sink
from windstream.model.editions import Edition
from windstream.model.reports import RawReport
from windstream.model.serialise import Json
from windstream.model.stations import Station

log = logging.getLogger(__name__)

REMEMBERED_REPORTS = 100_000  # several hours of the whole world's METAR
REMINDER_S = 3600


class Publisher:
    def __init__(self, feed: str, sink: Sink, only_stations: Collection[str] | None = None) -> None:
        self.feed = feed
        self._sink = sink
        self._only_stations = frozenset(only_stations or ())
        self._recent: set[int] = set()
        self._older: set[int] = set()
        self._stations: dict[str, Station] = {}
        self._published = 0
        self._is_up = False
        self._logged_errors: dict[str, float] = {}

    async def publish(self, items: Iterable[RawReport | Station]) -> None:
        """Make these durable. Polls overlap, so what was published lately is not sent again."""
        reports: dict[int, RawReport] = {}
        stations: dict[str, Station] = {}
        if self._only_stations:
            items = list(items)
            self._follow_aliases([item for item in items if isinstance(item, Station) and item.aliases])
        for item in items:
            if isinstance(item, Station):
                if self._wants(item.id) and self._stations.get(item.id) != item:
                    stations[item.id] = item
            elif self._wants(item.station):
                key = hash((item.station, item.time, item.body))
                if key not in self._recent and key not in self._older:
                    reports.setdefault(key, item)
        if not reports and not stations:
            return
        await self._sink.publish(list(reports.values()), list(stations.values()))
        self._published += len(reports)
        self._stations.update(stations)
        if len(self._recent) > REMEMBERED_REPORTS:
            self._recent, self._older = set(), self._recent
        self._recent.update(reports)

    async def record_editions(self, editions: Sequence[Edition]) -> None:
        if editions and isinstance(self._sink, EditionSink):
            await self._sink.record_editions(editions)

    async def load_cursor(self) -> Json:
        return await self._sink.load_cursor(self.feed)

    async def save_cursor(self, cursor: Json) -> None:
        await self._sink.save_cursor(self.feed, cursor)

    async def mark_up(self) -> None:
        if not self._is_up:
            log.info("feed %s is up", self.feed)
            self._is_up = True
        await self._record_state(None)

    async def mark_down(self, error: str) -> None:
        if self._is_up:
            self._logged_errors.clear()
            self._is_up = False
        self.warn(f"is down: {error}")
        await self._record_state(error)

    def warn(self, message: str) -> None:
        """Log a problem when it is new, and then once an hour."""
        now = monotonic()
        self._logged_errors = {text: at for text, at in self._logged_errors.items() if now - at < REMINDER_S}
        if message not in self._logged_errors:
            self._logged_errors[message] = now
            log.warning("feed %s %s", self.feed, message)

    async def _record_state(self, error: str | None) -> None:
        published, self._published = self._published, 0
        await self._sink.record_state(self.feed, error, published)

    def _follow_aliases(self, described: Iterable[Station]) -> None:
        """A station that is wanted under one id is wanted under all."""
        for station in described:
            ids = {station.id, *(station.aliases or ())}
            if ids & self._only_stations:
                self._only_stations |= ids

    def _wants(self, station: str) -> bool:
        return not self._only_stations or not station or station in self._only_stations
