"""`windstream import`."""

import sys
from dataclasses import asdict, replace
from itertools import islice
from pathlib import Path

import click

from windstream import formats
from windstream.cli.declared import flag
from windstream.cli.import_preview import preview
from windstream.cli.options import jobs_option, json_option
from windstream.cli.output import say, show
from windstream.cli.progress import progress_bar
from windstream.formats.options import ROLES, ReadLog
from windstream.logs import start_logging
from windstream.model.units import MS_PER_NAMED_UNIT
from windstream.pipeline.batch import Pipeline, utc_now
from windstream.pipeline.bulk import Imported, import_files
from windstream.pipeline.history import require_none_set_aside
from windstream.settings import load_settings
from windstream.store.opening import open_database

_COUNTS = ("read", "new", "duplicate", "unreadable")
_REASONS_SHOWN = 5
_WHY_UNUSED = {
    "station": "every file names its own station",
    "month": "every file gives its own months",
    "date_order": "no date has its day and month before its year",
    "encoding": "no file is text without a byte-order mark",
    "columns": "no file is a table with those columns",
    "unit": "every file has a unit of its own",
    "timezone": "every file has a time zone of its own",
}


@click.command("import")
@click.argument(
    "paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False)
)
@click.option("--station", metavar="ID", help="The station of files that name none.")
@click.option("--month", metavar="YYYY-MM", help="The month of reports that carry only a day.")
@click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="How to read dates such as 03/10/2021.")
@click.option("--encoding", metavar="NAME", help="The encoding of text that is neither Unicode nor Western.")
@click.option(
    "--columns",
    metavar="ROLE=NAME,...",
    multiple=True,
    help=f"What a table's columns hold, by name or number: speed=WS80,gust=7. The roles are {', '.join(ROLES)}.",
)
@click.option(
    "--unit", type=click.Choice(list(MS_PER_NAMED_UNIT)), help="The unit of tables that state none."
)
@click.option(
    "--timezone", metavar="ZONE", help="The zone of tables that state none: UTC, UTC-3 or America/Sao_Paulo."
)
@click.option(
    "--dry-run", is_flag=True, help="Show each file's first rows as they would be stored, and store none."
)
@jobs_option
@json_option
def command(
    paths: tuple[Path, ...],
    station: str | None,
    month: str | None,
    date_order: str | None,
    encoding: str | None,
    columns: tuple[str, ...],
    unit: str | None,
    timezone: str | None,
    dry_run: bool,
    jobs: int | None,
    as_json: bool,
) -> None:
    """Load files or folders of observations: plain, .gz, .zip or Excel. Layouts are recognised by content.

    Returns when observations, events and fits are up to date. Importing a file again changes nothing, and
    history raises no alert.
    """
    settings = load_settings()
    start_logging(settings)
    files = formats.find_files(paths)
    options = formats.ReadOptions(
        utc_now(),
        station=station,
        month=month,
        date_order=date_order,
        encoding=encoding,
        simulated=settings.simulated,
        columns=",".join(columns) or None,
        unit=unit,
        timezone=timezone,
    )
    if dry_run:
        if jobs is not None:
            say("Warning: --jobs is ignored: a dry run reads one file at a time.")
        sys.exit(1 if _dry_run(files, options, as_json) else 0)
    with open_database(settings, for_reports=True) as database:
        with progress_bar() as progress:
            imported = import_files(Pipeline(database, settings), files, options, progress, jobs)
        for line in options.log.understood[:_REASONS_SHOWN]:
            say(f"{line}.")
        _show(imported, as_json)
        _show_problems(options, imported.refused)
        require_none_set_aside(database)
    if imported.refused:
        sys.exit(1)


def _show(imported: Imported, as_json: bool) -> None:
    if imported.read or not imported.refused:
        show([asdict(imported)], {name: name for name in _COUNTS}, as_json=as_json)
    if imported.reasons and not as_json:
        say("Unreadable reports are archived; `windstream review unreadable` lists them. Most often:")
        for reason, count in islice(imported.reasons.items(), _REASONS_SHOWN):
            say(f"{count:>8}  {reason}")


def _dry_run(files: list[Path], options: formats.ReadOptions, as_json: bool) -> list[str]:
    """Preview each file, and return the refusals."""
    refused = []
    for file in files:
        log = ReadLog()
        if refusal := preview(file, replace(options, log=log), as_json=as_json):
            refused.append(refusal)
        options.log.add(str(file), log)
    _show_problems(options, refused)
    say("Dry run: nothing was stored.")
    return refused


def _show_problems(options: formats.ReadOptions, refused: list[str]) -> None:
    for warning in options.log.warnings:
        say(f"Warning: {warning}.")
    for name, reason in _WHY_UNUSED.items():
        # A refused file might have needed the option.
        if getattr(options, name) is not None and name not in options.log.used and not refused:
            say(f"Warning: {flag(name)} is ignored: {reason}.")
    for refusal in refused:
        say(f"windstream: {refusal}")
