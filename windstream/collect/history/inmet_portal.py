"""INMET's yearly archives: a zip of about 100 MB a year, with a file for each station."""

import tempfile
import zipfile
import zlib
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from http import HTTPStatus
from typing import IO

from windstream.collect.coverage import Window
from windstream.collect.failures import FeedError
from windstream.collect.history.source import HistorySource
from windstream.collect.publisher import Publisher
from windstream.collect.replies import Items, within
from windstream.formats import ReadOptions, read_bytes
from windstream.model.errors import WindstreamError
from windstream.settings.feeds import FeedSettings

INDEX_BYTES = 256 * 1024  # a zip's index is at its end; INMET's has about 130 bytes a station
MAX_RANGES = 50  # beyond this, the whole zip comes sooner than its parts
MAX_FILE_BYTES = 64_000_000  # a station's year has under 1 MB
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)


class InmetPortalHistory(HistorySource):
    settles_after = timedelta(days=90)  # the current year's zip is made anew each month or so
    takes_many_stations = True

    def __init__(self, settings: FeedSettings, publisher: Publisher) -> None:
        super().__init__(settings.inmet_portal, publisher)

    async def fetch(self, stations: Sequence[str], window: Window) -> None:
        now, year = datetime.now(UTC), window.start.year
        with tempfile.TemporaryFile() as file:
            try:
                await self._download(zip_path(year), file, stations)
            except FeedError as error:
                is_new_year = now - datetime(year, 1, 1, tzinfo=UTC) < self.settles_after
                if error.status == HTTPStatus.NOT_FOUND and is_new_year:
                    return
                raise
            if (archive := _open(file)) is None:
                raise FeedError(f"{self.client.host} sent something other than a zip for {year}")
            faults = []
            for member in _files_of(stations, archive):
                options = ReadOptions(now, only_stations=frozenset(stations))
                try:
                    items = _read(archive, member, options)
                except WindstreamError as error:  # one station's damaged file must not cost the others theirs
                    faults.append(error)
                else:
                    await self.publisher.publish(within(window, items))
                    await self.publisher.record_editions(options.log.editions)
        if faults:
            raise FeedError(f"{year}.zip: {faults[0]}", is_refusal=True)

    async def _download(self, path: str, file: IO[bytes], stations: Sequence[str]) -> None:
        """Where the server gives ranges, fetch only the index and our stations, and leave holes between."""
        if not await self.client.download(path, file, f"-{INDEX_BYTES}"):
            return
        archive = _open(file)
        if archive is None or len(members := _files_of(stations, archive)) > MAX_RANGES:
            await self.client.download(path, file)
            return
        starts = [member.header_offset for member in archive.infolist()]
        for member in members:
            end = min((start for start in starts if start > member.header_offset), default=archive.start_dir)
            if not await self.client.download(path, file, f"{member.header_offset}-{end - 1}"):
                return


def zip_path(year: int) -> str:
    return f"/uploads/dadoshistoricos/{year}.zip"


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo, options: ReadOptions) -> Items:
    if member.file_size > MAX_FILE_BYTES:
        raise WindstreamError(f"{member.filename} is too large to be one station's year")
    try:
        content = archive.read(member)
    except _DAMAGE:
        raise WindstreamError(f"{member.filename} is damaged") from None
    return list(read_bytes(content, member.filename, options))


def _open(file: IO[bytes]) -> zipfile.ZipFile | None:
    try:
        return zipfile.ZipFile(file)
    except _DAMAGE:
        return None


def _files_of(stations: Sequence[str], archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """Files are named like INMET_S_RS_A801_PORTO ALEGRE_01-01-2020_A_31-12-2020.CSV."""
    return [
        member
        for member in archive.infolist()
        if not set(member.filename.upper().split("_")).isdisjoint(stations)
    ]
