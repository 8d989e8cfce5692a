"""`windstream report`: a station's design winds, as one HTML page."""

import re
from datetime import UTC, datetime
from pathlib import Path

import click

from windstream.analysis import design_report
from windstream.analysis.fits import fits
from windstream.cli.exposure import standardise_options
from windstream.cli.fits import fit_options
from windstream.cli.options import json_option, station_argument, to_option
from windstream.cli.output import say, show
from windstream.settings import load_settings
from windstream.store.opening import open_database


@click.command()
@station_argument
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The file to write. By default STATION-report.html.",
)
@standardise_options
@to_option
@fit_options
@json_option
def command(
    station: str,
    output: Path | None,
    standardise: str | None,
    end: datetime | None,
    as_json: bool,
    **given: str | None,
) -> None:
    """Write STATION's record, exclusions, top storms and return levels by every method, as one HTML page."""
    settings = load_settings()
    options = fits.options_from(settings.fits, given)
    with open_database(settings) as database:
        contents = database.run(design_report.gather, station, options, datetime.now(UTC), end, standardise)
    output = output or Path(f"{re.sub(r'[^A-Z0-9_-]', '_', station)}-report.html")
    output.write_text(design_report.render(contents), encoding="utf-8")
    if as_json:
        show([{"file": str(output)} | contents], {}, as_json=True)
    else:
        say(f"Wrote {output}.")
