"""`windstream sites`: the places that you are warned about, and their states."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from typing import IO, Annotated, Any, TypeVar

import click

from windstream.alerts.options import Limit
from windstream.alerts.sites import board, editing, importing
from windstream.alerts.sites.editing import Editor
from windstream.alerts.sites.options import Place, SiteName, SiteSettings, geometry_of
from windstream.alerts.sites.replies import SiteJson
from windstream.cli.declared import declared_options
from windstream.cli.options import json_option, who_option
from windstream.cli.output import Columns, say, show
from windstream.formats.reading.number_table import MAX_BYTES
from windstream.model.errors import WindstreamError
from windstream.model.options import POSITIONAL, option
from windstream.model.parameters import Arguments
from windstream.settings import load_settings
from windstream.store.opening import open_database

T = TypeVar("T")

_Name = Annotated[SiteName, POSITIONAL, option("The site's name.")]
_why_option = click.option("--why", default="", help="A note for the log.")

_BOARD: Columns = {
    "site": "name",
    "state": "state",
    "shape": "shape",
    "radius (km)": "radius_km",
    "warning (m/s)": "warning_ms",
    "reporting": lambda row: f"{row['stations_reporting']} of {len(row['stations'])}",
    "what": lambda row: row["alerts"][0]["summary"] if row["alerts"] else None,
}
_SETTINGS: Columns = {
    "severe (m/s)": "severe_ms",
    "all-clear (min)": "all_clear_minutes",
    "repeat after (min)": "repeat_after_minutes",
    "min stations": "min_stations",
    "channels": lambda row: "all" if row["channels"] is None else row["channels"] or "none",
    "pages watches": "page_watches",
}
_STATIONS: Columns = {
    "station": "station",
    "name": "name",
    "distance (km)": "distance_km",
    "bearing": "bearing_deg",
    "reporting": "reporting",
    "last wind (UTC)": "report_time",
    "gust (m/s)": "gust_ms",
    "estimated": "estimated",
}
_EDITS: Columns = {
    "at (UTC)": "made_at",
    **{name: name for name in ("site", "action", "changed", "who", "why")},
}


@click.group(invoke_without_command=True)
@json_option
@click.pass_context
def command(context: click.Context, as_json: bool) -> None:
    """Manage the places that you are warned about. By itself, list them with their states."""
    if context.invoked_subcommand is None:
        context.invoke(list_sites, as_json=as_json)
    elif as_json:
        context.default_map = {context.invoked_subcommand: {"as_json": True}}


@command.command("list")
@json_option
def list_sites(as_json: bool) -> None:
    """List the sites, the worst first. Each is clear, on watch, in warning or blind."""
    _show_sites(_run(board.board, load_settings().alerts, datetime.now(UTC)), as_json=as_json)


@command.command("show")
@json_option
@declared_options
def show_site(name: _Name, as_json: bool) -> None:
    """Show a site's state, settings and stations."""
    site = _run(board.get_site, name, load_settings().alerts, datetime.now(UTC))
    _show_sites([site], as_json=as_json)
    if not as_json:
        for rows, columns in (([site], _SETTINGS), (site["stations"], _STATIONS)):
            print()
            show(rows, columns, as_json=False, empty="No station in reach.")


@command.command()
@who_option
@_why_option
@json_option
@declared_options
def add(
    name: _Name, place: Place, settings: SiteSettings, who: str, why: str, as_json: bool, written: Arguments
) -> None:
    """Add a site, such as: add crane-7 --at -23.5,-46.6 --radius 30 --warning 55km/h"""
    values = _values(place, settings, written)
    _show_sites(
        [_run(editing.add_site, name, values, load_settings().alerts, _by(who, why))], as_json=as_json
    )


@command.command("set")
@who_option
@_why_option
@json_option
@declared_options
def change(
    name: _Name, place: Place, settings: SiteSettings, who: str, why: str, as_json: bool, written: Arguments
) -> None:
    """Change a site's place or settings. Those that you leave out stay as they are."""
    values = _values(place, settings, written)
    site = _run(editing.change_site, name, values, load_settings().alerts, _by(who, why))
    _show_sites([site], as_json=as_json)


@command.command()
@who_option
@_why_option
@json_option
@declared_options
def remove(name: _Name, who: str, why: str, as_json: bool) -> None:
    """Remove a site, and close its open alerts."""
    show([_run(editing.remove_site, name, _by(who, why))], _EDITS, as_json=as_json)


@command.command("import")
@click.argument("file", type=click.File("rb"))
@who_option
@_why_option
@json_option
@declared_options
def import_file(
    file: IO[bytes], settings: SiteSettings, who: str, why: str, as_json: bool, written: Arguments
) -> None:
    """Add or change sites from GeoJSON, KML or CSV. The options apply where the file has no value."""
    data, defaults, alerts = (
        file.read(MAX_BYTES + 1),
        _values(Place(), settings, written),
        load_settings().alerts,
    )
    with open_database(load_settings()) as database:
        try:
            result = database.run(importing.import_sites, data, defaults, alerts, _by(who, why))
        except WindstreamError as error:
            raise WindstreamError(f"{file.name}: {error}; nothing was imported") from None
    counts = {
        "added": len(result["added"]),
        "changed": len(result["changed"]),
        "unchanged": len(result["unchanged"]),
    }
    show([result if as_json else counts], {name: name for name in counts}, as_json=as_json)
    for warning in result["warnings"]:
        say(f"Warning: {warning}.")


@command.command()
@click.argument("name", required=False)
@json_option
@declared_options
def log(name: str | None, as_json: bool, limit: Limit = 100) -> None:
    """List the changes to one site or to all, the newest first."""
    show(_run(editing.list_edits, name, limit=limit), _EDITS, as_json=as_json, empty="No changes.")


def _values(place: Place, settings: SiteSettings, written: Arguments) -> dict[str, Any]:
    given = {field: value for field, value in vars(settings).items() if field in written.given}
    return given | ({"geometry": geometry} if (geometry := geometry_of(vars(place))) else {})


def _by(who: str, why: str) -> Editor:
    return Editor(who, why, datetime.now(UTC))


def _show_sites(sites: Sequence[SiteJson], *, as_json: bool) -> None:
    show(sites, _BOARD, as_json=as_json, empty="No sites: add one with `windstream sites add`.")
    for site in sites:
        for warning in site["warnings"]:
            say(f"Warning: {site['name']}: {warning}.")


def _run(work: Callable[..., T], *arguments: object, **keywords: object) -> T:
    with open_database(load_settings()) as database:
        return database.run(work, *arguments, **keywords)
