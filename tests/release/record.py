"""`python -m tests.release.record COMMIT NAME` runs a release's code, and writes tests/release/NAME.

commit             which release it is
interface.txt      its interface, a fact a line
archive.backup     a backup of made-up data
archive.jsonl.gz   a raw export of the same
expected.json.gz   what that data holds
"""

import gzip
import json
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import psycopg

from tests.release.kept import kept_rows, listed_rows
from tests.release.outputs import message_facts, output_facts, run_every_command, without_spare_nulls
from tests.release.routes import route_facts
from tests.release.usage import using
from tests.support.database import embedded_database, empty_database
from tests.support.release import Released

_PRINT_DECLARED_FACTS = """
from tests.release.commands import command_facts
from tests.release.library import library_facts
from tests.release.settings import setting_facts
print(*command_facts(), *library_facts(), *setting_facts(), sep="\\n")
"""


@click.command()
@click.argument("commit")
@click.argument("name")
@click.option("--interface-only", is_flag=True, help="Leave the backup and the export as they are.")
def record(commit, name, interface_only):
    """Record the release COMMIT in tests/release/NAME."""
    folder = Path(__file__).parent / name
    folder.mkdir(exist_ok=True)
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(TemporaryDirectory()))
        server_url = stack.enter_context(embedded_database(scratch / "server"))

        def install(purpose):
            url = stack.enter_context(empty_database(server_url))
            return stack.enter_context(using(partial(Released, commit=commit), scratch / purpose, url))

        full = install("full")
        run_every_command(full, install("restored"))
        (folder / "commit").write_text(f"{commit}\n")
        write_interface(folder, full)
        if not interface_only:
            write_data(folder, install("small"), full)


def write_interface(folder, usage):
    declared = usage.installation.python(_PRINT_DECLARED_FACTS).splitlines()
    printed = without_spare_nulls([*output_facts(usage, declared), *message_facts(usage)])
    facts = sorted({*declared, *printed, *route_facts(usage.openapi)})
    (folder / "interface.txt").write_text("".join(f"{fact}\n" for fact in facts), encoding="utf-8")


def write_data(folder, small, full):
    small.fill()
    _copy_fit_history(full.database_url, small.database_url)
    small.installation.run("backup", folder / "archive.backup", "--overwrite")
    small.installation.run("export", "--output", folder / "archive.jsonl.gz", "--overwrite")
    contents = {"tables": kept_rows(small.database_url), "listings": listed_rows(small.installation)}
    (folder / "expected.json.gz").write_bytes(gzip.compress(json.dumps(contents).encode(), mtime=0))


def _copy_fit_history(source_url, target_url):
    """The years of reports behind these fits would make the backup megabytes long."""
    with (
        psycopg.connect(source_url) as source,
        psycopg.connect(target_url) as target,
        source.cursor().copy("COPY (SELECT * FROM fit_history WHERE station = 'A701') TO STDOUT") as rows,
        target.cursor().copy("COPY fit_history FROM STDIN") as copy,
    ):
        for row in rows:
            copy.write(row)


if __name__ == "__main__":
    record()
