"""`windstream stations`."""

from typing import Any

import click

from windstream.cli.options import json_option, station_argument
from windstream.cli.output import Columns, show
from windstream.model.errors import WindstreamError
from windstream.model.stations import Station
from windstream.pipeline import history
from windstream.pipeline.batch import Pipeline
from windstream.settings import load_settings
from windstream.store import stations
from windstream.store.opening import open_database

_COLUMNS: Columns = {
    "station": "id",
    "network": "network",
    "state": "state",
    "latitude": lambda row: None if row["latitude"] is None else f"{row['latitude']:7.2f}",
    "longitude": lambda row: None if row["longitude"] is None else f"{row['longitude']:7.2f}",
    "first (UTC)": "first_time",
    "last (UTC)": "last_time",
    "name": "name",
}


@click.group("stations", invoke_without_command=True)
@click.option(
    "--search", default="", metavar="TEXT", help="Only stations with this in their id, name or state."
)
@click.option("--all", "everything", is_flag=True, help="Include known stations that have no observations.")
@json_option
@click.pass_context
def command(context: click.Context, search: str, everything: bool, as_json: bool) -> None:
    """List the stations that have observations."""
    if context.invoked_subcommand is None:
        with open_database(load_settings()) as database:
            rows = database.run(stations.listing, search=search, reporting_only=not (everything or search))
        show(rows, _COLUMNS, as_json=as_json, empty="No such stations; --all lists the whole catalogue.")


@command.command("set")
@station_argument
@click.option("--name")
@click.option("--country")
@click.option("--state")
@click.option("--latitude", type=click.FloatRange(-90, 90))
@click.option("--longitude", type=click.FloatRange(-180, 180))
@click.option("--altitude", "altitude_m", type=click.FloatRange(-500, 9000), help="In metres.")
def describe(station: str, **facts: Any) -> None:
    """Name or place a station. Feeds and files never change what is set here."""
    if (facts["latitude"] is None) != (facts["longitude"] is None):
        raise WindstreamError("give --latitude and --longitude together")
    settings = load_settings()
    with open_database(settings) as database:
        database.run(stations.require, station)
        database.run(stations.register, [Station(station, **facts)], overwrite=True)
        history.finish(Pipeline(database, settings))  # new neighbours can change verdicts
        rows = database.run(stations.listing, search=station)
    show([row for row in rows if row["id"] == station], _COLUMNS, as_json=False)
