"""INMET's last 90 days from the OGC API of its WIS2 node, which needs no token. Not every station is on it."""

import json
from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

from windstream.collect.coverage import Window
from windstream.collect.failures import FeedError
from windstream.collect.history.source import HistorySource
from windstream.collect.publisher import Publisher
from windstream.collect.replies import within
from windstream.collect.wigos import WIGOS_ID, fetch_station_list
from windstream.decode.wis2_node import VARIABLES
from windstream.formats.reading.dates import NO_TIME, stamp_or_none
from windstream.model.reports import RawReport, unreadable
from windstream.model.serialise import Json
from windstream.model.stations import Station
from windstream.model.times import format_time
from windstream.settings.feeds import FeedSettings

ROUTE = "/oapi/collections/urn:wmo:md:br-inmet:synop/items"
KEPT = timedelta(days=90)
PAGE_FEATURES = 10_000  # a feature is one measurement, and a station has a few dozen an hour
_LONGEST_REQUEST = timedelta(days=8)
_SHORTEST_REQUEST = timedelta(hours=1)
_KEPT_PROPERTIES = ("name", "value", "units", "phenomenonTime")


class InmetNodeHistory(HistorySource):
    months = 1

    def __init__(self, settings: FeedSettings, publisher: Publisher) -> None:
        super().__init__(settings.inmet_node, publisher)
        self._list_settings = settings.inmet_api
        self._listed: dict[str, Station] = {}

    async def fetch(self, stations: Sequence[str], window: Window) -> None:
        [station] = stations
        wigos_id = station if WIGOS_ID.fullmatch(station) else await self._look_up(station)
        waiting = [window]
        while waiting:
            start, end = asked = waiting.pop()
            features = await self._features(wigos_id, asked) if end - start <= _LONGEST_REQUEST else None
            if features is not None:
                await self.publisher.publish(within(asked, _reports(features, wigos_id, self.publisher.feed)))
            elif end - start <= _SHORTEST_REQUEST:
                raise FeedError(
                    f"{self.client.host} cuts its reply however little is asked for", is_refusal=True
                )
            else:  # halves, as pages of an unsorted collection may overlap
                middle = (start + (end - start) / 2).replace(microsecond=0)
                waiting += [Window(start, middle), Window(middle, end)]

    async def _look_up(self, code: str) -> str:
        try:
            self._listed = self._listed or await fetch_station_list(self._list_settings)
        except FeedError as error:
            raise FeedError(
                f"INMET's station list is needed for its WIGOS id: {error}", is_refusal=True
            ) from None
        for wigos_id, station in self._listed.items():
            if station.id == code:
                await self.publisher.publish([station])
                return wigos_id
        raise FeedError(f"INMET's station list gives {code} no WIGOS id", status=404, is_refusal=True)

    async def _features(self, wigos_id: str, window: Window) -> list[Json] | None:
        """The properties of each measurement in the window, or None if the reply has only some."""
        interval = "/".join(map(format_time, window))
        query = {"f": "json", "wigos_station_identifier": wigos_id, "datetime": interval}
        body = await self.client.get(ROUTE, {**query, "limit": PAGE_FEATURES})
        try:
            reply = json.loads(body) if body else {"features": []}
            found: list[Json] = [dict(feature["properties"]) for feature in reply["features"]]
            matched = reply.get("numberMatched")
            has_next = any(link.get("rel") == "next" for link in reply.get("links") or ())
            is_cut = has_next if matched is None else matched > len(found)
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise FeedError(f"{self.client.host} sent no collection of observations") from None
        return None if is_cut or len(found) >= PAGE_FEATURES else found


def _reports(features: Sequence[Json], wigos_id: str, source: str) -> list[RawReport]:
    """One report for each time, as canonical JSON, so that a second fetch adds nothing."""
    by_time: defaultdict[datetime | None, set[str]] = defaultdict(set)
    for each in features:
        if (
            str(each.get("wigos_station_identifier")).upper() == wigos_id
            and str(each.get("name")) in VARIABLES
        ):
            kept: dict[str, Any] = {name: each.get(name) for name in _KEPT_PROPERTIES}
            by_time[stamp_or_none(each.get("reportTime"))].add(json.dumps(kept, separators=(",", ":")))
    now = datetime.now(UTC)
    return [
        RawReport(wigos_id, time, body, source, "wis2-node", now)
        if time
        else unreadable(body, NO_TIME, source, now)
        for time, measurements in by_time.items()
        for body in [f"[{','.join(sorted(measurements))}]"]
    ]
