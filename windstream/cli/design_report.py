"""`windstream report`: a station's design winds, as one HTML page."""

import re
from datetime import UTC, datetime
from pathlib import Path

import click

from windstream.analysis import design_report
from windstream.analysis.design_report import ReportOptions
from windstream.analysis.record.options import RecordOptions
from windstream.cli.declared import declared_options
from windstream.cli.options import json_option, station_argument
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
@json_option
@declared_options
def command(
    station: str, output: Path | None, record: RecordOptions, fit: ReportOptions, as_json: bool
) -> None:
    """Write STATION's record, exclusions, top storms and return levels by every method, as one HTML page."""
    now = datetime.now(UTC)
    with open_database(load_settings()) as database:
        contents = database.run(design_report.gather, station, fit, now, record.end, record.standardise)
    output = output or Path(f"{re.sub(r'[^A-Z0-9_-]', '_', station)}-report.html")
    output.write_text(design_report.render(contents), encoding="utf-8")
    if as_json:
        show([{"file": str(output), **contents}], {}, as_json=True)
    else:
        say(f"Wrote {output}.")
