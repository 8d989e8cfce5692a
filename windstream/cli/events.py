"""`windstream events`."""

from datetime import datetime

import click

from windstream.cli.options import SPEED, from_option, json_option, station_argument, to_option
from windstream.cli.output import Columns, show
from windstream.model.events import Verdict
from windstream.queries import events
from windstream.settings import load_settings
from windstream.store import stations
from windstream.store.listings import Selection
from windstream.store.opening import open_database


def _years(period: float | None) -> str:
    return f"{'-' if period is None else format(period, '.2f'):>10}"


_COLUMNS: Columns = {
    "time (UTC)": "time",
    "gust m/s": "gust_ms",
    "verdict": "verdict",
    "final": "final",
    "return period (years)": lambda event: _years(event["return_period_years"]),
    "reasons": lambda event: "; ".join(event["reasons"]),
}


@click.command("events")
@station_argument
@from_option
@to_option
@click.option("--min-gust", type=SPEED, default=0.0, help="Only gusts of at least this: 20, or 40kt.")
@click.option(
    "--verdict",
    "verdicts",
    multiple=True,
    type=click.Choice([v.value for v in Verdict]),
    help="Only this verdict.",
)
@json_option
def command(
    station: str,
    start: datetime | None,
    end: datetime | None,
    min_gust: float,
    verdicts: tuple[str, ...],
    as_json: bool,
) -> None:
    """List a station's gust events and their verdicts, oldest first."""
    with open_database(load_settings()) as database:
        database.run(stations.require, station)
        rows = events.every(
            database, Selection(station, start, end), min_gust, [Verdict(v) for v in verdicts or Verdict]
        )
        show(rows, _COLUMNS, as_json=as_json, empty=f"{station} has no such events.")
