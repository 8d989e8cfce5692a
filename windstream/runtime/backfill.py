"""Where a backfill's reports go, and what it gave for each station."""

import asyncio
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from windstream.analysis.fits import fits
from windstream.model.reports import RawReport
from windstream.model.serialise import Row
from windstream.model.stations import Station
from windstream.pipeline import history
from windstream.pipeline.batch import Pipeline
from windstream.runtime.intake import DatabaseSink
from windstream.runtime.retry import Readiness
from windstream.settings import Settings
from windstream.store.database import Connection
from windstream.store.stations import extent

_NO_LEVEL: Row = {"return_period": fits.DESIGN_YEARS, "gust_ms": None, "lower_ms": None, "upper_ms": None}


class HistorySink(DatabaseSink):
    """Reports go in as history, which raises no alert."""

    def __init__(self, pipeline: Pipeline) -> None:
        super().__init__(pipeline.database, Readiness())
        self.pipeline = pipeline
        self.fetched: Counter[str] = Counter()

    async def publish(self, reports: Sequence[RawReport], stations: Sequence[Station] = ()) -> None:
        await asyncio.to_thread(history.load, self.pipeline, [*stations, *reports])
        self.fetched.update(report.station for report in reports)


def summary(connection: Connection, settings: Settings, station: str, fetched: int) -> Row:
    """The mixed fit's design gust, from all that the archive has of the station."""
    row = {"station": station, "fetched": fetched, "years": 0.0, **_NO_LEVEL}
    if extent(connection, station) is None:
        return {**row, "reason": "no reports were found: check the id and the dates"}
    options = replace(settings.fits.options(), return_periods=(fits.DESIGN_YEARS,))
    mixed = fits.compute(connection, station, options)[-1]
    level = mixed["levels"][0] if mixed["levels"] else _NO_LEVEL
    return {**row, "years": mixed["years"], **level, "reason": mixed["reason"]}
