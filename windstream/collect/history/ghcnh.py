"""METAR and SYNOP from NCEI's GHCNh, which has a file for each station and year."""

import asyncio
import csv
from collections.abc import Sequence
from datetime import datetime, timedelta
from http import HTTPStatus

from windstream.collect.coverage import Window
from windstream.collect.failures import FeedError
from windstream.collect.history.source import HistorySource
from windstream.collect.publisher import Publisher
from windstream.collect.replies import Items, as_text, read_reply, within
from windstream.formats import ReadOptions, read_bytes
from windstream.formats.metar.report_text import icao_or_none
from windstream.formats.noaa.numbers import GHCN_ID, station_of_number
from windstream.model.stations import Station
from windstream.settings.feeds import FeedSettings

FOLDER = "/oa/global-historical-climatology-network/hourly"
STATION_LIST = f"{FOLDER}/doc/ghcnh-station-list.csv"


class GhcnhHistory(HistorySource):
    settles_after = timedelta(days=30)

    def __init__(self, settings: FeedSettings, publisher: Publisher) -> None:
        super().__init__(settings.ghcnh, publisher)
        self._listed: list[dict[str, str]] = []

    async def fetch(self, stations: Sequence[str], window: Window) -> None:
        [station], year = stations, window.start.year
        for ghcn_id in [station] if GHCN_ID.fullmatch(station) else await self._look_up(station):
            try:
                body = await self.client.get(f"{FOLDER}/access/by-year/{year}/psv/GHCNh_{ghcn_id}_{year}.psv")
            except FeedError as error:
                if error.status == HTTPStatus.NOT_FOUND:  # a year with no data has no file
                    continue
                raise
            if body:
                items = await read_reply(body, _read, self.client, self.publisher)
                await self.publisher.publish(within(window, items))

    async def _look_up(self, station: str) -> list[str]:
        """The GHCN ids that NCEI's list gives an ICAO code or a WMO number. They become its aliases."""
        if not self._listed:
            self._listed = await asyncio.to_thread(_read_list, await self.client.get(STATION_LIST))
        if not self._listed:
            raise FeedError(f"{self.client.host} sent no list of stations")
        rows = [row for row in self._listed if station in (row.get("ICAO"), row.get("WMO_ID"))]
        if not rows:
            raise FeedError(f"GHCNh has no station {station}", status=HTTPStatus.NOT_FOUND, is_refusal=True)
        for row in rows:
            ids = (row["GHCN_ID"], station_of_number(row["GHCN_ID"]), station)
            main = icao_or_none(row.get("ICAO")) or station
            others = sorted({id_ for id_ in ids if id_ and id_ != main and not icao_or_none(id_)})
            await self.publisher.publish([Station(main, aliases=tuple(others))])
        return [row["GHCN_ID"] for row in rows]


def _read_list(body: bytes | None) -> list[dict[str, str]]:
    try:
        rows = list(csv.DictReader(as_text(body or b"").removeprefix("\ufeff").splitlines()))
    except csv.Error:
        return []
    return [row for row in rows if GHCN_ID.fullmatch(row.get("GHCN_ID") or "")]


def _read(body: bytes, fetched_at: datetime) -> Items:
    return list(read_bytes(body, "the reply", ReadOptions(fetched_at)))
