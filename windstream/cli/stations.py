"""`windstream stations`."""

from typing import Any

import click

from windstream.cli.declared import declared_options
from windstream.cli.options import json_option, station_argument
from windstream.cli.output import Columns, show
from windstream.model.errors import WindstreamError
from windstream.model.stations import Station
from windstream.model.time_zones import find_time_zone
from windstream.pipeline import history
from windstream.pipeline.batch import Pipeline
from windstream.pipeline.fitter import refresh_fits
from windstream.queries.stations import Search, listing
from windstream.queries.stations import station as station_in_full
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
@click.option("--all", "everything", is_flag=True, help="Include known stations that have no observations.")
@json_option
@declared_options
def command(everything: bool, as_json: bool, search: Search = "") -> None:
    """List the stations that have observations."""
    if click.get_current_context().invoked_subcommand is None:
        with open_database(load_settings()) as database:
            rows = database.run(listing, search, reporting_only=not (everything or search))
        show(rows, _COLUMNS, as_json=as_json, empty="No such stations; --all lists the whole catalogue.")


@command.command("set")
@station_argument
@click.option("--name")
@click.option("--country")
@click.option("--state")
@click.option("--latitude", type=click.FloatRange(-90, 90))
@click.option("--longitude", type=click.FloatRange(-180, 180))
@click.option("--altitude", "altitude_m", type=click.FloatRange(-500, 9000), help="In metres.")
@click.option("--doubtful-site", type=bool, help="True for a poorly sited mast: class A becomes class B.")
@click.option(
    "--time-zone", help="Of later JSON reports whose time has no offset, such as America/Sao_Paulo or UTC-3."
)
def describe(station: str, **facts: Any) -> None:
    """Name, place or mark a station. Feeds and files never change what is set here."""
    if (facts["latitude"] is None) != (facts["longitude"] is None):
        raise WindstreamError("give --latitude and --longitude together")
    if (zone := facts["time_zone"]) is not None and find_time_zone(zone) is None:
        raise WindstreamError(f"{zone!r} is not a time zone: write America/Sao_Paulo, UTC-3 or UTC")
    settings = load_settings()
    with open_database(settings) as database:
        database.run(stations.require, station)
        database.run(stations.register, [Station(station, **facts)], overwrite=True)
        history.finish(Pipeline(database, settings))  # new neighbours can change verdicts
        refresh_fits(database, settings, [station])
        described = database.run(station_in_full, station)
    show([described], {**_COLUMNS, "doubtful site": "doubtful_site", "time zone": "time_zone"}, as_json=False)
