"""`windstream events`."""

import click

from windstream.cli.declared import declared_options
from windstream.cli.options import json_option, station_argument
from windstream.cli.output import Columns, show
from windstream.queries import events
from windstream.settings import load_settings
from windstream.store.opening import open_database


def _years(period: float | None) -> str:
    return f"{'-' if period is None else format(period, '.2f'):>10}"


_COLUMNS: Columns = {
    "time (UTC)": "time",
    "gust m/s": "gust_ms",
    "verdict": "verdict",
    "final": "final",
    "counted": lambda event: "yes" if event["counted"] else f"no: {event['why_not_counted']}",
    "return period (years)": lambda event: _years(event["return_period_years"]),
    "reasons": lambda event: "; ".join(event["reasons"]),
}


@click.command("events")
@station_argument
@json_option
@declared_options
def command(station: str, options: events.EventOptions, as_json: bool) -> None:
    """List a station's gust events and their verdicts, oldest first."""
    with open_database(load_settings()) as database:
        rows = events.every(database, station, options)
        show(rows, _COLUMNS, as_json=as_json, empty=f"{station} has no such events.")
