"""`windstream restore`."""

from typing import IO

import click

from windstream.cli.options import json_option
from windstream.cli.output import say, show
from windstream.cli.progress import progress_bar
from windstream.settings import load_settings
from windstream.store import backup
from windstream.store.backup_file import Reader
from windstream.store.opening import connect_database


@click.command("restore")
@click.argument("file", type=click.File("rb"))
@json_option
def command(file: IO[bytes], as_json: bool) -> None:
    """Load a backup from FILE, or with - from standard input, into an empty database.

    It is loaded whole or not at all. A backup of any earlier release will do, from either kind of database: this
    is also how an embedded archive moves to TimescaleDB.
    """
    settings, reader = load_settings(), Reader(file)
    with connect_database(settings) as database, progress_bar() as progress:
        counts = backup.restore(database, settings, reader, progress)
    if foreign := [name for name, rows in counts.items() if rows is None]:
        say(f"Passed over tables that are not windstream's: {', '.join(foreign)}.")
    row = {"made_at": reader.manifest.made_at, "reports": counts["reports"], "tables": counts}
    show([row], {"backup of (UTC)": "made_at", "reports": "reports"}, as_json=as_json)
