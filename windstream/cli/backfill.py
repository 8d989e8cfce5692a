"""`windstream backfill`."""

import asyncio
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

import click

from windstream.analysis.fits import fits
from windstream.cli.options import STATION, from_option, json_option, to_option
from windstream.cli.output import Columns, say, show
from windstream.cli.progress import progress_bar
from windstream.collect.coverage import Window
from windstream.collect.history.backfill import backfill, not_yet_done
from windstream.collect.history.plan import FIRST_INMET, SOURCES, Piece, plan
from windstream.logs import start_logging
from windstream.model.errors import WindstreamError
from windstream.model.reports import RawReport
from windstream.model.serialise import Json
from windstream.model.stations import Station
from windstream.pipeline import history
from windstream.pipeline.batch import Pipeline, utc_now
from windstream.pipeline.fitter import refresh_fits
from windstream.runtime.intake import DatabaseSink
from windstream.runtime.retry import Readiness
from windstream.settings import Settings, load_settings
from windstream.store.database import Connection
from windstream.store.opening import open_database
from windstream.store.stations import extent

_COLUMNS: Columns = {
    "station": "station",
    "fetched": "fetched",
    "valid years": "years",
    "50-year gust (m/s)": "gust_ms",
    "95% from": "lower_ms",
    "to": "upper_ms",
}


@click.command("backfill")
@click.argument("stations", metavar="STATION...", nargs=-1, required=True, type=STATION)
@from_option
@to_option
@click.option("--source", type=click.Choice(list(SOURCES)), help="Use this source alone.")
@click.option("--again", is_flag=True, help="Also fetch what an earlier backfill did.")
@json_option
def command(
    stations: tuple[str, ...],
    start: datetime | None,
    end: datetime | None,
    source: str | None,
    again: bool,
    as_json: bool,
) -> None:
    """Fetch the history of aerodromes (SBPA) or INMET stations (A801), and show their 50-year gusts.

    By default it runs from 2000 to today. If it is interrupted, the same command goes on from where it was.
    """
    settings = load_settings()
    start_logging(settings)
    now = utc_now()
    window = Window(start or FIRST_INMET, min(end or now, now) + timedelta(seconds=1))
    pieces = plan(stations, window, settings.feeds, now, source)
    if not pieces:
        raise WindstreamError(f"no source has history from {window}: check --from and --to")
    with open_database(settings, for_reports=True) as database:
        sink = _HistorySink(Pipeline(database, settings))
        failed = asyncio.run(_fetch(pieces, settings, sink, again))
        history.finish(sink.pipeline)
        refresh_fits(database, settings, stations)
        rows = [
            {"station": station, "fetched": sink.fetched[station]}
            | database.run(_design_gust, station, settings)
            for station in dict.fromkeys(stations)
        ]
    show(rows, _COLUMNS, as_json=as_json)
    for row in rows:
        if row["reason"]:
            say(f"{row['station']}: {row['reason']}")
    if failed:
        piece, reason = next(iter(failed.items()))
        raise WindstreamError(
            f"{len(failed)} of {len(pieces)} pieces are missing, first {_name(piece)}: {reason};"
            " run the command again to fetch them"
        )


class _HistorySink(DatabaseSink):
    """Reports go in as history, which raises no alert."""

    def __init__(self, pipeline: Pipeline) -> None:
        super().__init__(pipeline.database, Readiness())
        self.pipeline = pipeline
        self.fetched: Counter[str] = Counter()

    async def publish(self, reports: Sequence[RawReport], stations: Sequence[Station] = ()) -> None:
        await asyncio.to_thread(history.load, self.pipeline, [*stations, *reports])
        self.fetched.update(report.station for report in reports)


async def _fetch(
    pieces: list[Piece], settings: Settings, sink: _HistorySink, again: bool
) -> dict[Piece, str]:
    left = pieces if again else await not_yet_done(pieces, sink)
    if len(left) < len(pieces):
        say(f"Resuming: {len(pieces) - len(left)} of {len(pieces)} pieces were fetched before.")
    with progress_bar() as progress:

        def on_progress(piece: Piece, setback: str) -> None:
            done, doing = left.index(piece), ": ".join(filter(None, (_name(piece), setback)))
            progress(doing, done, len(left))
            if not sys.stderr.isatty():
                say(f"[{done + 1}/{len(left)}] {doing}")

        return await backfill(left, settings.feeds, sink, on_progress)


def _name(piece: Piece) -> str:
    stations = " ".join(piece.stations) if len(piece.stations) <= 3 else f"{len(piece.stations)} stations"
    return f"{stations} from {piece.window.start:%Y-%m-%d} at {piece.source}"


def _design_gust(connection: Connection, station: str, settings: Settings) -> Json:
    """The mixed fit's level, from all that the archive has of the station."""
    level = {"return_period": fits.DESIGN_YEARS, "gust_ms": None, "lower_ms": None, "upper_ms": None}
    if extent(connection, station) is None:
        return {"years": 0.0, **level, "reason": "no reports were found: check the id and the dates"}
    options = replace(settings.fits.options(), return_periods=(fits.DESIGN_YEARS,))
    mixed = fits.compute(connection, station, options)[-1]
    return {
        "years": mixed["years"],
        **(mixed["levels"][0] if mixed["levels"] else level),
        "reason": mixed["reason"],
    }
