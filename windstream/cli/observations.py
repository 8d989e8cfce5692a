"""`windstream observations`."""

import click

from windstream.cli.declared import declared_options
from windstream.cli.options import json_option, station_argument
from windstream.cli.output import Columns, show
from windstream.model.options import TimeRange
from windstream.queries import observations
from windstream.settings import load_settings
from windstream.store.opening import open_database

_VALUES: Columns = {
    "time (UTC)": "time",
    "dir": lambda row: None if row["direction_deg"] is None else round(row["direction_deg"]),
    "mean m/s": "speed_ms",
    "gust m/s": "gust_ms",
    "peak m/s": "peak_ms",
    "°C": "temperature_c",
    "hPa": "pressure_hpa",
}
_CURRENT: Columns = {**_VALUES, "thunder": "thunder", "quality": "quality", "flags": "flags"}
_VERSIONS: Columns = {
    **_VALUES,
    "current": "current",
    "source": "source",
    "fetched": "fetched_at",
    "report": "raw",
}


@click.command("observations")
@station_argument
@click.option("--versions", is_flag=True, help="List every archived version, not just the current values.")
@json_option
@declared_options
def command(station: str, period: TimeRange, versions: bool, as_json: bool) -> None:
    """List a station's observations, oldest first."""
    empty = f"{station} has no observations{' in that period' if period.start or period.end else ''}."
    with open_database(load_settings()) as database:
        rows = (observations.every_version if versions else observations.every)(database, station, period)
        show(rows, _VERSIONS if versions else _CURRENT, as_json=as_json, empty=empty)
