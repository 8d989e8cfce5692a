"""`windstream stations`."""

from typing import Any

import click

from windstream.cli.declared import declared_options
from windstream.cli.options import json_option, station_argument, station_id, who_option
from windstream.cli.output import Columns, show
from windstream.cli.progress import progress_bar
from windstream.decode.own import STATION_ID
from windstream.model.aliases import AliasEdit
from windstream.model.errors import WindstreamError
from windstream.model.stations import Station
from windstream.model.time_zones import find_time_zone
from windstream.pipeline import history
from windstream.pipeline.batch import Pipeline, utc_now
from windstream.pipeline.bulk import catch_up
from windstream.pipeline.fitter import refresh_fits
from windstream.queries.stations import Search, alias_listing, listing
from windstream.queries.stations import station as station_in_full
from windstream.settings import load_settings
from windstream.store import aliases, joining, stations
from windstream.store.database import Connection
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
_ALIAS_COLUMNS: Columns = {
    "alias": "alias",
    "station": "station",
    "basis": "basis",
    "linked by files to": lambda row: row["linked_to"] or None,
    "who": "who",
    "why": lambda row: row["why"] or None,
}
_why_option = click.option("--why", default="", help="The reason, for the record.")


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
        columns = {**_COLUMNS, "doubtful site": "doubtful_site", "time zone": "time_zone"}
        show([described], columns, as_json=False)
        history.require_none_set_aside(database)


def _exact_id(text: str) -> str:
    """An id that stands for itself, even if it is an alias."""
    if not STATION_ID.fullmatch(id_ := text.strip().upper()):
        raise click.BadParameter(f"{text!r:.100} is not a station's id")
    return id_


@command.command("aliases")
@click.argument("station", type=station_id, required=False)
@json_option
def list_aliases(station: str | None, as_json: bool) -> None:
    """List the other ids of one station or of all, and those that files disagree on."""
    with open_database(load_settings()) as database:
        if station:
            database.run(stations.require, station)
        rows = database.run(alias_listing, station)
    show(rows, _ALIAS_COLUMNS, as_json=as_json, empty="No aliases.")


@command.command("alias")
@click.argument("alias", type=_exact_id)
@click.argument("station", type=_exact_id)
@who_option
@_why_option
@json_option
def set_alias(alias: str, station: str, who: str, why: str, as_json: bool) -> None:
    """Make ALIAS another id of STATION, and join their records.

    Do this only for one anemometer under two ids. The archive is not changed, so `unalias` undoes it.
    """
    if alias == station:
        raise WindstreamError(
            "a station cannot be its own alias: `windstream stations unalias` parts two ids"
        )
    _carry_out(AliasEdit(alias, station, who, why, utc_now()), as_json)


@command.command("unalias")
@click.argument("alias", type=_exact_id)
@who_option
@_why_option
@json_option
def undo_alias(alias: str, who: str, why: str, as_json: bool) -> None:
    """Make ALIAS a station of its own again. Files and lists will not join it back."""
    _carry_out(AliasEdit(alias, None, who, why, utc_now()), as_json)


def _carry_out(edit: AliasEdit, as_json: bool) -> None:
    settings = load_settings()
    with open_database(settings) as database, progress_bar() as progress:
        database.run(_check_and_record, edit)
        catch_up(Pipeline(database, settings), progress)
        rows = [row for row in database.run(alias_listing) if row["alias"] == edit.alias]
    show(rows, _ALIAS_COLUMNS, as_json=as_json)


def _check_and_record(connection: Connection, edit: AliasEdit) -> None:
    if edit.station:
        stations.require(connection, edit.station)
    elif edit.alias not in aliases.in_force(connection):
        raise WindstreamError(f"{edit.alias} is not an alias: `windstream stations aliases` lists them")
    joining.edit(connection, [edit])
