"""Where a backfill's reports go, which recent gaps it leaves, and what it gave for each station."""

import asyncio
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from windstream.analysis.fits import fits
from windstream.collect.coverage import Window
from windstream.collect.history.plan import Piece, is_inmet_code, plan_gaps
from windstream.model.editions import Edition
from windstream.model.reports import RawReport
from windstream.model.serialise import Row
from windstream.model.stations import Station
from windstream.pipeline import history
from windstream.pipeline.batch import Pipeline
from windstream.runtime.intake import DatabaseSink
from windstream.runtime.retry import Readiness
from windstream.settings import Settings
from windstream.store import aliases, gaps, stations
from windstream.store.database import Connection
from windstream.store.spans import Span

_NO_LEVEL: Row = {"return_period": fits.DESIGN_YEARS, "gust_ms": None, "lower_ms": None, "upper_ms": None}
_RECENT = timedelta(days=400)  # the yearly zip lags by months; older gaps are the station's own
_LEAST_GAP = timedelta(days=2)


class HistorySink(DatabaseSink):
    """Reports go in as history, which raises no alert."""

    def __init__(self, pipeline: Pipeline) -> None:
        super().__init__(pipeline.database, Readiness())
        self.pipeline = pipeline
        self.fetched: Counter[str] = Counter()

    async def publish(self, reports: Sequence[RawReport], stations: Sequence[Station] = ()) -> None:
        await asyncio.to_thread(history.load, self.pipeline, [*stations, *reports])
        self.fetched.update(report.station for report in reports)

    async def record_editions(self, editions: Sequence[Edition]) -> None:
        await asyncio.to_thread(history.load, self.pipeline, editions)


def recent_gaps(connection: Connection, station: str, window: Window, now: datetime) -> list[Window]:
    """Where an INMET station has no data in the recent part of the window, as after the end of the yearly zip."""
    span = Span(station, max(window.start, now - _RECENT), min(window.end, now))
    if not is_inmet_code(station) or span.first >= span.last:
        return []
    return [
        Window(max(start, window.start), end) for start, end in gaps.longer_than(connection, span, _LEAST_GAP)
    ]


def gap_pieces(
    connection: Connection, ids: Sequence[str], window: Window, settings: Settings, now: datetime
) -> list[Piece]:
    """What to fetch to fill these stations' recent gaps."""
    return [
        piece
        for station in stations.find(connection, ids).values()
        for piece in plan_gaps(station, recent_gaps(connection, station.id, window, now), settings.feeds, now)
    ]


def summary(
    connection: Connection,
    settings: Settings,
    asked: str,
    fetched: Counter[str],
    failed: Mapping[Piece, str],
) -> Row:
    """The mixed fit's design gust, from all that the archive has of the station."""
    station = aliases.main_id(connection, asked)
    others = [id_ for id_, main in aliases.stations_of(connection, fetched).items() if main == station]
    row = {
        "station": station,
        "fetched": sum(fetched[id_] for id_ in (station, *others)),
        "years": 0.0,
        **_NO_LEVEL,
    }
    if stations.extent(connection, station) is None:
        cause = next((reason for piece, reason in failed.items() if asked in piece.stations), None)
        reason = (
            f"nothing could be fetched: {cause}"
            if cause
            else "no reports were found: check the id and the dates"
        )
        return {**row, "reason": reason}
    options = replace(settings.fits.options(), return_periods=(fits.DESIGN_YEARS,))
    mixed = fits.compute(connection, station, options)[-1]
    level = mixed["levels"][0] if mixed["levels"] else _NO_LEVEL
    return {**row, "years": mixed["years"], **level, "reason": mixed["reason"]}
