"""`windstream run`."""

import click

from windstream.logs import start_logging
from windstream.runtime.service import run_service
from windstream.settings import load_settings


@click.command("run")
def command() -> None:
    """Run the whole service on live feeds, until Ctrl-C or SIGTERM.

    It needs no settings. Those that it takes come from windstream.toml and WINDSTREAM_* variables.
    """
    settings = load_settings()
    start_logging(settings)
    run_service(settings)
