"""The collectors' sink in embedded mode, which writes straight to the archive."""

from collections.abc import Sequence
from functools import partial
from uuid import UUID

from windstream.model.reports import RawReport
from windstream.model.serialise import Json
from windstream.model.stations import Station
from windstream.pipeline import metrics
from windstream.pipeline.batch import utc_now
from windstream.pipeline.triage import top_wind_ms
from windstream.queries.own_stations import apply_time_zones, positions_in
from windstream.runtime.retry import Readiness, retry_in_thread
from windstream.store import archive, feeds, joining
from windstream.store.database import Database


def receive(
    database: Database,
    reports: Sequence[RawReport],
    stations: Sequence[Station] = (),
    owner: UUID | None = None,
) -> int:
    """Archive live reports, and count the new ones. Once this returns, they are safe.

    A processor that will process them itself gives its id as `owner`.
    """
    if described := [*stations, *positions_in(reports)]:
        database.run(joining.register, described)
    if any(report.format == "own" for report in reports):
        reports = database.run(apply_time_zones, reports)
    if not reports:
        return 0
    new = database.run(archive.append, reports, live=True, top_wind_ms=top_wind_ms, owner=owner)
    metrics.record_archived(new)
    return new


class DatabaseSink:
    """A collect.Sink. Each call waits while the database is unavailable, which also pauses the collector."""

    def __init__(self, database: Database, readiness: Readiness) -> None:
        self._database = database
        self._readiness = readiness

    async def publish(self, reports: Sequence[RawReport], stations: Sequence[Station] = ()) -> None:
        await retry_in_thread(self._readiness, "archive", lambda: receive(self._database, reports, stations))

    async def load_cursor(self, feed: str) -> Json:
        load = partial(self._database.run, feeds.load_cursor, feed)
        return await retry_in_thread(self._readiness, "cursors", load)

    async def save_cursor(self, feed: str, cursor: Json) -> None:
        save = partial(self._database.run, feeds.save_cursor, feed, cursor)
        await retry_in_thread(self._readiness, "cursors", save)

    async def record_state(self, feed: str, error: str | None, reports: int = 0) -> None:
        record = partial(self._database.run, feeds.record_attempt, feed, error, reports, utc_now())
        await retry_in_thread(self._readiness, "feeds", record)
