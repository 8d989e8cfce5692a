"""`windstream backfill`."""

import asyncio
import sys
from collections.abc import Collection, Sequence
from datetime import timedelta

import click
from yarl import URL

from windstream.cli.declared import declared_options
from windstream.cli.options import json_option, station_id
from windstream.cli.output import Columns, say, show
from windstream.cli.progress import progress_bar
from windstream.collect.coverage import Window
from windstream.collect.history.backfill import backfill, not_yet_done
from windstream.collect.history.inmet_node import KEPT
from windstream.collect.history.inmet_portal import zip_path
from windstream.collect.history.plan import FIRST_INMET, SOURCES, Piece, plan
from windstream.logs import start_logging
from windstream.model.errors import WindstreamError
from windstream.model.options import TimeRange
from windstream.model.serialise import Row
from windstream.pipeline import history
from windstream.pipeline.batch import Pipeline, utc_now
from windstream.pipeline.fitter import refresh_fits
from windstream.runtime.backfill import HistorySink, gap_pieces, recent_gaps, summary
from windstream.settings import Settings, load_settings
from windstream.settings.feeds import FeedSettings
from windstream.store import aliases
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
    """Fetch the history of stations, and show their 50-year gusts.

    Name an aerodrome (SBPA), an INMET station (A801), or any other by its WMO number (03772) or GHCN id.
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
        if source is None:
            _fill_gaps(database.run(gap_pieces, stations, window, settings, now), settings, sink)
        refresh_fits(database, settings, [*stations, *database.run(aliases.stations_of, stations).values()])
        rows = [
            {**row, "gaps": [{"from": start, "to": end} for start, end in gaps]}
            for station in dict.fromkeys(stations)
            for row in [database.run(summary, settings, station, sink.fetched, failed)]
            for gaps in [database.run(recent_gaps, row["station"], window, now)]
        ]
        show(rows, _COLUMNS, as_json=as_json)
        _explain(rows, failed, settings.feeds)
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


def _fill_gaps(pieces: list[Piece], settings: Settings, sink: HistorySink) -> None:
    """A failure here does not fail the command, as what is left of each gap is printed."""
    failed = asyncio.run(_fetch(pieces, settings, sink, again=True)) if pieces else {}
    for source, reason in dict.fromkeys((piece.source, reason) for piece, reason in failed.items()):
        say(f"Cannot fill a recent gap from {source}: {reason}")
    history.finish(sink.pipeline)


def _explain(rows: Sequence[Row], failed: Collection[Piece], feeds: FeedSettings) -> None:
    for row in rows:
        if row["reason"]:
            say(f"{row['station']}: {row['reason']}")
        for gap in row["gaps"]:
            days = (gap["to"] - gap["from"]).days
            say(
                f"{row['station']}: no data from {gap['from']:%Y-%m-%d} to {gap['to']:%Y-%m-%d} ({days} days)"
            )
    if any(row["gaps"] for row in rows) and not feeds.inmet_api.token:
        say(
            f"INMET's yearly zip lags by months, and its WIS2 node keeps {KEPT.days} days of some stations."
            " To fill the rest, set feeds.inmet_api.token, or run this again when the zip has grown."
        )
    if years := sorted({piece.window.start.year for piece in failed if piece.source == "inmet-portal"}):
        say("INMET's portal failed. Download these in a browser, and give them to `windstream import`:")
        for year in years:
            say(f"  {URL(feeds.inmet_portal.url).with_user(None)}{zip_path(year)}")


def _name(piece: Piece) -> str:
    stations = " ".join(piece.stations) if len(piece.stations) <= 3 else f"{len(piece.stations)} stations"
    return f"{stations} from {piece.window.start:%Y-%m-%d} at {piece.source}"
