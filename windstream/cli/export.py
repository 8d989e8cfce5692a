"""`windstream export`."""

import sys
from pathlib import Path
from typing import Annotated

import click

from windstream.cli.declared import declared_options
from windstream.cli.options import json_option, station_id
from windstream.cli.output import say, show
from windstream.cli.progress import progress_bar
from windstream.exports.files import EXTENSIONS, Export
from windstream.exports.tables import Subject
from windstream.model.options import TimeRange, option
from windstream.model.parameters import Arguments
from windstream.settings import load_settings
from windstream.store.extracts import Scope
from windstream.store.opening import open_database


@click.command("export")
@click.argument("stations", metavar="[STATION]...", nargs=-1, type=station_id)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, allow_dash=True, readable=False, path_type=Path),
    default="-",
    help="The file to write. By default, standard output.",
)
@click.option("--format", type=click.Choice(list(EXTENSIONS)), help="By default the file's name tells it.")
@click.option("--events", is_flag=True, help="Gust events, in place of observations.")
@json_option
@declared_options
def command(
    stations: tuple[str, ...],
    output: Path,
    format: str | None,
    events: bool,
    period: TimeRange,
    as_json: bool,
    written: Arguments,
    overwrite: Annotated[bool, option("Replace the file if it exists, once the new one is whole.")] = False,
) -> None:
    """Write the observations or gust events of some stations, or of all.

    A name that ends in .csv gives CSV, .parquet gives Parquet, and .nc gives CF netCDF. A name that ends in
    .jsonl gives the raw reports, which `windstream import` reads back. Add .gz to compress CSV or raw.
    """
    is_piped = str(output) == "-"
    if is_piped and as_json:
        raise click.UsageError("--json describes the file that was written: name one with -o")
    if is_piped:
        written.ignore(["overwrite"], "it goes with --output")
    subject: Subject = "events" if events else "observations"
    target = sys.stdout.buffer if is_piped else output
    export = Export(subject, Scope(stations, period.start, period.end), target, format, overwrite=overwrite)
    with open_database(load_settings()) as database:
        if is_piped:  # a progress bar would be drawn over the rows
            result = export.run(database)
        else:
            with progress_bar() as progress:
                result = export.run(database, progress)

    if not is_piped:
        row = {
            "file": str(output),
            "format": export.format,
            "rows": result.rows,
            "simulated": result.simulated,
            "bytes": output.stat().st_size,
        }
        show([row], {name: name for name in ("file", "format", "rows", "bytes")}, as_json=as_json)
    if not result.rows:
        say(f"There are no {'reports' if export.format == 'raw' else subject} to export.")
    if result.omission:
        say(result.omission)
    if result.simulated:
        say("This is the demo's simulated data, and the export is marked so.")
