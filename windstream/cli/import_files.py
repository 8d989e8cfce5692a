"""`windstream import`."""

import sys
from dataclasses import asdict
from itertools import islice
from pathlib import Path

import click

from windstream import formats
from windstream.cli.options import jobs_option, json_option
from windstream.cli.output import say, show
from windstream.cli.progress import progress_bar
from windstream.logs import start_logging
from windstream.pipeline.batch import Pipeline, utc_now
from windstream.pipeline.bulk import Imported, import_files
from windstream.pipeline.history import require_none_set_aside
from windstream.settings import load_settings
from windstream.store.opening import open_database

_COUNTS = ("read", "new", "duplicate", "unreadable")
_REASONS_SHOWN = 5


@click.command("import")
@click.argument(
    "paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False)
)
@click.option("--station", metavar="ID", help="The station of files that name none.")
@click.option("--month", metavar="YYYY-MM", help="The month of reports that carry only a day.")
@click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="How to read dates such as 03/10/2021.")
@click.option("--encoding", metavar="NAME", help="The encoding of text that is neither Unicode nor Western.")
@jobs_option
@json_option
def command(
    paths: tuple[Path, ...],
    station: str | None,
    month: str | None,
    date_order: str | None,
    encoding: str | None,
    jobs: int | None,
    as_json: bool,
) -> None:
    """Load files or folders of observations: plain, .gz, .zip or .xlsx. Layouts are recognised by content.

    Returns when observations, events and fits are up to date. Importing a file again changes nothing, and
    history raises no alert.
    """
    settings = load_settings()
    start_logging(settings)
    files = formats.find_files(paths)
    options = formats.ReadOptions(
        utc_now(), station=station, month=month, date_order=date_order, encoding=encoding
    )
    with open_database(settings, for_reports=True) as database:
        with progress_bar() as progress:
            imported = import_files(Pipeline(database, settings), files, options, progress, jobs)
        _show(imported, as_json)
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
    for refusal in imported.refused:
        say(f"windstream: {refusal}")
