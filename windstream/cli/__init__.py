"""The `windstream` command. Each subcommand is a module here, loaded only when it runs."""

import os
import sys
from importlib import import_module

import click

from windstream.cli.station_ids import resolve_in
from windstream.model.errors import WindstreamError
from windstream.pipeline.gc_tuning import tune_gc

# name: (module with a `command`, line in --help)
COMMANDS = {
    "run": ("run", "Run the whole service on live feeds."),
    "demo": ("demo", "Run the whole service on simulated feeds."),
    "serve": ("serve", "Run one service of a cluster."),
    "import": ("import_files", "Load files of observations into the archive."),
    "backfill": ("backfill", "Fetch the history of chosen stations."),
    "decode": ("decode", "Decode a METAR or SYNOP report."),
    "observations": ("observations", "List a station's observations."),
    "events": ("events", "List a station's gust events and their verdicts."),
    "storms": ("storms", "List storms, and export their footprints."),
    "export": ("export", "Write CSV, Parquet, netCDF or the raw reports."),
    "review": ("review", "See what needs a person, and decide it."),
    "health": ("health", "Show a station's coverage and excluded periods."),
    "sites": ("sites", "Manage the places that you are warned about."),
    "alerts": ("alerts", "List, silence, test and replay alerts."),
    "watch": ("watch", "Give the probability of a strong gust in the next three hours."),
    "fits": ("fits", "Show a station's return levels."),
    "fit": ("fit", "Fit a file of your own maxima."),
    "backtest": ("backtest", "Score fitting methods on years that they did not see."),
    "report": ("design_report", "Write a station's design-wind report as one HTML page."),
    "exposure": ("exposure", "Show and edit a station's height and terrain."),
    "reference": ("reference", "Import or fetch reanalysis winds, for health and maps."),
    "map": ("map", "Draw a regional map of return levels."),
    "pool": ("pool", "Fit several stations as one region."),
    "rain": ("rain", "Show return levels of wind with rain."),
    "stations": ("stations", "List and describe stations."),
    "status": ("status", "Show the state of the feeds and the archive."),
    "doctor": ("doctor", "Check the set-up, and say how to mend it."),
    "token": ("token", "Print the API token."),
    "rebuild": ("rebuild", "Derive everything again from the archive."),
    "backup": ("backup", "Write the archive and all decisions to a file."),
    "restore": ("restore", "Load a backup."),
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"{__name__}.{COMMANDS[cmd_name][0]}").command
        resolve_in(command)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in COMMANDS.items()])


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="windstream")
def windstream() -> None:
    """Live wind observations: collected, checked, classified, archived and fitted."""


def main() -> None:
    """Run a command. What the user can mend gets one line and a non-zero exit, never a traceback."""
    tune_gc()
    try:
        windstream(prog_name="windstream")
    except WindstreamError as error:
        sys.exit(f"windstream: {error}")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains at exit
    except OSError as error:
        sys.exit(f"windstream: {f'{error.filename}: ' if error.filename else ''}{error.strerror or error}")
