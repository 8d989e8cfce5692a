"""`windstream observations`."""

from datetime import datetime

import click

from windstream.cli.options import from_option, json_option, station_argument, to_option
from windstream.cli.output import Columns, show
from windstream.queries import observations
from windstream.settings import load_settings
from windstream.store import stations
from windstream.store.listings import Selection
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
@from_option
@to_option
@click.option("--versions", is_flag=True, help="List every archived version, not just the current values.")
@json_option
def command(
    station: str, start: datetime | None, end: datetime | None, versions: bool, as_json: bool
) -> None:
    """List a station's observations, oldest first."""
    selection = Selection(station, start, end)
    empty = f"{station} has no observations{' in that period' if start or end else ''}."
    with open_database(load_settings()) as database:
        database.run(stations.require, station)
        rows = (observations.every_version if versions else observations.every)(database, selection)
        show(rows, _VERSIONS if versions else _CURRENT, as_json=as_json, empty=empty)
