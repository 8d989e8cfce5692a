"""`windstream reference`: a reanalysis series for each station, and a reanalysis background for maps."""

import asyncio
from datetime import UTC, date, datetime
from pathlib import Path

import click

from windstream.analysis.record.reanalysis import summary
from windstream.analysis.reference import series
from windstream.analysis.reference.background import fit_background
from windstream.analysis.reference.options import BackgroundOptions, TableOptions
from windstream.cli.declared import declared_options
from windstream.cli.options import json_option, station_argument
from windstream.cli.output import say, show
from windstream.cli.progress import progress_bar
from windstream.collect import open_meteo
from windstream.exports.atomic import atomic_write
from windstream.formats.reanalysis.files import read_series
from windstream.formats.reanalysis.open_meteo import Hints
from windstream.model.errors import WindstreamError
from windstream.model.options import TimeRange
from windstream.model.parameters import Arguments
from windstream.model.serialise import Row
from windstream.model.time_zones import find_time_zone
from windstream.pipeline.fitter import refresh_fits
from windstream.quality.health.days import date_of
from windstream.queries import daily_summaries
from windstream.settings import Settings, load_settings
from windstream.store import stations
from windstream.store.database import Database
from windstream.store.opening import open_database

_paths = click.argument("paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
_replace = click.option(
    "--replace", is_flag=True, help="Discard the station's series, instead of adding to it."
)


@click.group()
def command() -> None:
    """Use reanalysis winds: as a witness for a station's drift, and as a background for maps.

    They never enter the archive, and never change a verdict. `windstream health STATION` shows the comparison.
    """


@command.command("import")
@station_argument
@_paths
@_replace
@json_option
@declared_options
def import_series(
    station: str,
    paths: tuple[Path, ...],
    table: TableOptions,
    replace: bool,
    as_json: bool,
    written: Arguments,
) -> None:
    """Read STATION's series from files or folders: ERA5 netCDF, or Open-Meteo's CSV or JSON."""
    hints = Hints(table.unit, find_time_zone(table.time_zone) if table.time_zone else None)
    settings = load_settings()
    with open_database(settings) as database:
        position = series.position(database.run(stations.require, station))
        parts = {str(path): part for path, part in read_series(paths, position, hints).items()}
        database.run(series.add, station, parts, replace, datetime.now(UTC))
        _finish(database, settings, station, as_json)
    unused = [name for name, hint in (("unit", "unit"), ("time_zone", "zone")) if hint not in hints.used]
    written.ignore(unused, "the files state their own")
    for assumption in sorted(hints.assumed):
        say(f"Warning: {assumption}")
    if position is None or not all(map(series.position, parts.values())):
        say("Warning: the station or the series has no position, so their distance was not checked.")


@command.command("fetch")
@station_argument
@_replace
@json_option
@declared_options
def fetch_series(station: str, days: TimeRange, replace: bool, as_json: bool) -> None:
    """Get ERA5's wind at STATION from Open-Meteo, by default for the days of its record.

    Days already held are skipped. Open-Meteo's free service is for non-commercial use only.
    """
    settings = load_settings()
    with open_database(settings) as database:
        first, last = _days_to_fetch(database, station, days)
        asyncio.run(_fetch(database, settings, station, first, last, replace))
        _finish(database, settings, station, as_json)
    say(open_meteo.CREDIT)


@command.command("remove")
@station_argument
def remove_series(station: str) -> None:
    """Discard STATION's series, and judge its health without one."""
    settings = load_settings()
    with open_database(settings) as database:
        database.run(series.remove, station)
        refresh_fits(database, settings, [station])
    say(f"{station} no longer has a reanalysis series.")


@command.command("background")
@_paths
@click.option(
    "-o", "--output", required=True, type=click.Path(dir_okay=False, path_type=Path), help="The CSV to write."
)
@json_option
@declared_options
def write_background(
    paths: tuple[Path, ...], output: Path, options: BackgroundOptions, as_json: bool
) -> None:
    """Fit a grid of synoptic return levels, for `map --background`.

    PATHS are netCDF files or folders, with ten years or more of winds and heights on pressure levels, and the
    height of the ground.
    """
    if output.suffix.lower() != ".csv":
        raise click.BadParameter("must end in .csv", param_hint="'--output'")
    with atomic_write(output) as temporary, progress_bar() as progress:
        background = fit_background(paths, options.return_period, progress)
        temporary.write_text("".join(f"{line}\n" for line in background.csv_lines()), encoding="utf-8")
    found = background.summary
    if as_json:
        show([found], {}, as_json=True)
        return
    print(
        f"{found['return_period']:g}-year gusts of {found['lowest_gust_ms']} to {found['highest_gust_ms']} m/s"
        f" at {found['nodes'] - found['blank_nodes']} nodes, from {len(found['years'])} years."
    )
    if found["blank_nodes"]:
        say(f"{found['blank_nodes']} nodes are blank: they lack winds near 1,000 m above their ground.")
    if found["years_left_out"]:
        say(f"Left out, with too few time steps: {', '.join(map(str, found['years_left_out']))}.")
    for caution in found["cautions"]:
        say(caution)


def _days_to_fetch(database: Database, station: str, days: TimeRange) -> tuple[date, date]:
    database.run(stations.require, station)
    observed = database.run(daily_summaries.current, [station])[station]["day"]
    newest = datetime.now(UTC).date() - open_meteo.DELAY
    if days.start:
        first, last = days.start.date(), newest
    elif len(observed):
        first, last = date_of(observed[0]), date_of(observed[-1])
    else:
        raise WindstreamError(f"{station} has no observations to take the days from: give --from")
    first, last = max(first, open_meteo.FIRST_DAY), min(days.end.date() if days.end else last, newest)
    if first > last:
        raise WindstreamError(f"no day is left to fetch: ERA5 runs from {open_meteo.FIRST_DAY} to {newest}")
    return first, last


async def _fetch(
    database: Database, settings: Settings, station: str, first: date, last: date, replace: bool
) -> None:
    """Each year is stored as it comes, so that a second run goes on where a failed one stopped."""
    position = series.position(database.run(stations.require, station))
    if position is None:
        raise WindstreamError(f"{station} has no position: see `windstream stations`")
    kept = None if replace else database.run(series.stored, station)
    if kept and kept.source != open_meteo.SOURCE:
        raise WindstreamError(
            f"the series of {station} is {series.describe(kept)}, not fetched: give --replace"
        )
    spans = list(open_meteo.missing_spans(first, last, kept))
    async with open_meteo.OpenMeteo(settings.reference) as client:
        with progress_bar() as progress:
            for done, (start, end) in enumerate(spans):
                progress(str(start.year), done, len(spans))
                part = await client.series(position, start, end)
                if len(part.hour):
                    database.run(series.add, station, {"the reply": part}, replace, datetime.now(UTC))
                    replace = False
                else:
                    say(f"Warning: Open-Meteo has no wind from {start} to {end}.")


def _finish(database: Database, settings: Settings, station: str, as_json: bool) -> None:
    refresh_fits(database, settings, [station])
    held = database.run(series.stored, station)
    if held is None:
        raise WindstreamError(f"{station} still has no reanalysis series")
    found: Row = {"station": station, **summary(held)}
    if as_json:
        show([found], {}, as_json=True)
    else:
        print(
            f"{station} has {series.describe(held)}:",
            "{values:,} values from {first_day} to {last_day}, with a mean of {mean_ms:.2f} m/s.".format(
                **found
            ),
        )
