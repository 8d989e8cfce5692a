"""`windstream backup`."""

import sys
from pathlib import Path

import click

from windstream.cli.options import json_option
from windstream.cli.output import say, show
from windstream.cli.progress import progress_bar
from windstream.exports.atomic import atomic_write
from windstream.model.errors import WindstreamError
from windstream.settings import load_settings
from windstream.store import backup
from windstream.store.opening import connect_database


@click.command("backup")
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True, readable=False, path_type=Path))
@click.option("--overwrite", is_flag=True, help="Replace FILE if it exists, once the new backup is whole.")
@json_option
def command(file: Path, overwrite: bool, as_json: bool) -> None:
    """Write the whole database to FILE, or with - to standard output.

    It holds the archive, operators' decisions and all that is derived from them, as they were at one moment.
    The service may run meanwhile. Settings and the API token are not in it.
    """
    is_piped = str(file) == "-"
    if is_piped and sys.stdout.isatty():
        raise WindstreamError("a backup is not text: name a file, or redirect the output")
    if not is_piped and file.exists() and not (overwrite and file.is_file()):
        raise WindstreamError(
            f"{file} exists: choose another name, or replace an old backup with --overwrite"
        )
    for flag, given in {"--overwrite": overwrite, "--json": as_json}.items():
        if is_piped and given:
            say(f"Warning: {flag} is ignored: the backup goes to standard output.")
    with connect_database(load_settings()) as database, progress_bar() as progress:
        if is_piped:
            counts = backup.write(database, sys.stdout.buffer, progress)
        else:
            with atomic_write(file) as temporary, temporary.open("wb") as opened:
                temporary.chmod(0o600)
                counts = backup.write(database, opened, progress)
    if is_piped:
        say(f"Wrote {counts['reports']:,} reports.")
    else:
        row = {
            "file": str(file),
            "bytes": file.stat().st_size,
            "reports": counts["reports"],
            "tables": counts,
        }
        show([row], {"file": "file", "bytes": "bytes", "reports": "reports"}, as_json=as_json)
