"""`windstream backfill`."""

import asyncio
import sys
from datetime import timedelta

import click

from windstream.cli.declared import declared_options
from windstream.cli.options import json_option, station_id
from windstream.cli.output import Columns, say, show
from windstream.cli.progress import progress_bar
from windstream.collect.coverage import Window
from windstream.collect.history.backfill import backfill, not_yet_done
from windstream.collect.history.plan import FIRST_INMET, SOURCES, Piece, plan
from windstream.logs import start_logging
from windstream.model.errors import WindstreamError
from windstream.model.options import TimeRange
from windstream.pipeline import history
from windstream.pipeline.batch import Pipeline, utc_now
from windstream.pipeline.fitter import refresh_fits
from windstream.runtime.backfill import HistorySink, summary
from windstream.settings import Settings, load_settings
from windstream.store.opening import open_database

_COLUMNS: Columns = {
    "station": "station",
    "fetched": "fetched",
    "valid years": "years",
    "50-year gust (m/s)": "gust_ms",
    "95% from": "lower_ms",
    "to": "upper_ms",
}


@click.command("backfill")
@click.argument("stations", metavar="STATION...", nargs=-1, required=True, type=station_id)
@click.option("--source", type=click.Choice(list(SOURCES)), help="Use this source alone.")
@click.option("--again", is_flag=True, help="Also fetch what an earlier backfill did.")
@json_option
@declared_options
def command(
    stations: tuple[str, ...], period: TimeRange, source: str | None, again: bool, as_json: bool
) -> None:
    """Fetch the history of aerodromes (SBPA) or INMET stations (A801), and show their 50-year gusts.

    By default it runs from 2000 to today. If it is interrupted, the same command goes on from where it was.
    """
    settings = load_settings()
    start_logging(settings)
    now = utc_now()
    window = Window(period.start or FIRST_INMET, min(period.end or now, now) + timedelta(seconds=1))
    pieces = plan(stations, window, settings.feeds, now, source)
    if not pieces:
        raise WindstreamError(f"no source has history from {window}: check --from and --to")
    with open_database(settings, for_reports=True) as database:
        sink = HistorySink(Pipeline(database, settings))
        failed = asyncio.run(_fetch(pieces, settings, sink, again))
        history.finish(sink.pipeline)
        refresh_fits(database, settings, stations)
        rows = [database.run(summary, settings, each, sink.fetched[each]) for each in dict.fromkeys(stations)]
        show(rows, _COLUMNS, as_json=as_json)
        for row in rows:
            if row["reason"]:
                say(f"{row['station']}: {row['reason']}")
        history.require_none_set_aside(database)
    if failed:
        piece, reason = next(iter(failed.items()))
        raise WindstreamError(
            f"{len(failed)} of {len(pieces)} pieces are missing, first {_name(piece)}: {reason};"
            " run the command again to fetch them"
        )


async def _fetch(pieces: list[Piece], settings: Settings, sink: HistorySink, again: bool) -> dict[Piece, str]:
    left = pieces if again else await not_yet_done(pieces, sink)
    if len(left) < len(pieces):
        say(f"Resuming: {len(pieces) - len(left)} of {len(pieces)} pieces were fetched before.")
    with progress_bar() as progress:

        def on_progress(piece: Piece, problem: str) -> None:
            done, doing = left.index(piece), ": ".join(filter(None, (_name(piece), problem)))
            progress(doing, done, len(left))
            if not sys.stderr.isatty():
                say(f"[{done + 1}/{len(left)}] {doing}")

        return await backfill(left, settings.feeds, sink, on_progress)


def _name(piece: Piece) -> str:
    stations = " ".join(piece.stations) if len(piece.stations) <= 3 else f"{len(piece.stations)} stations"
    return f"{stations} from {piece.window.start:%Y-%m-%d} at {piece.source}"
