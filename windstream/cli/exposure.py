"""`windstream exposure`: a station's dated height, anemometer and terrain, and what its winds say of them."""

import getpass
from collections.abc import Callable
from datetime import UTC, date, datetime
from typing import Any

import click

from windstream.analysis.exposure import eras as exposure
from windstream.analysis.exposure import estimates
from windstream.analysis.exposure.eras import Signature
from windstream.cli.options import SPEED, TIME, Parsed, json_option, station_argument
from windstream.cli.output import Columns, say, show
from windstream.exposure import ANEMOMETERS, Era
from windstream.exposure.gustiness import LEAST_SPEED_MS
from windstream.exposure.terrain import parse_terrain
from windstream.model.serialise import Json
from windstream.settings import load_settings
from windstream.store.database import Database
from windstream.store.opening import open_database

_NOTHING_KNOWN = {name: value for name, value in vars(Era(date.min)).items() if name != "first_day"}


def standardise_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command `standardise`: one of exposure.BASES, or None."""
    for flag, basis, description in (
        (
            "--standardise-by-gustiness",
            "gustiness",
            "The same, but with the roughness that gust factors show.",
        ),
        ("--standardise", "terrain", "Correct the gusts to 10 m over open ground, by height and terrain."),
    ):
        command = click.option(flag, "standardise", flag_value=basis, default=None, help=description)(command)
    return command


def _edit_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in (
        json_option,
        click.option("--who", default=getpass.getuser, show_default="your login", help="Your name."),
        click.option("--why", required=True, help="The source of the facts, or the reason for the change."),
        click.option("--from", "start", type=TIME, required=True, help="The era's first UTC day."),
        station_argument,
    ):
        command = option(command)
    return command


class _ShowByDefault(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        is_station = args and args[0] not in (*self.commands, *ctx.help_option_names)
        return super().parse_args(ctx, ["show", *args] if is_station else args)


@click.group(cls=_ShowByDefault, subcommand_metavar="[COMMAND] STATION")
def command() -> None:
    """Show and edit a station's eras: its height, anemometer and terrain from a date on.

    Nothing is corrected until you ask, with --standardise. The eras must then cover every storm.
    """


@command.command("show")
@station_argument
@json_option
def show_eras(station: str, as_json: bool) -> None:
    """List the eras, and the factors of each sector. This is the default."""
    with open_database(load_settings()) as database:
        _show_eras(database, station, as_json)


@command.command("set")
@_edit_options
@click.option("--height", "height_m", type=float, help="Of the anemometer above the ground, in metres.")
@click.option(
    "--terrain",
    type=Parsed("categories", parse_terrain),
    help="One category, or 4, 8, 12, 16 or 36 clockwise from north, such as II,II.5,IV,III.",
)
@click.option("--anemometer", help=f"Its model. Known ones: {', '.join(ANEMOMETERS)}.")
@click.option("--distance-constant", "distance_constant_m", type=float, help="Of another model, in metres.")
@click.option(
    "--gust-duration", "gust_s", type=float, help="The logger's gust average in seconds; at first 3."
)
@click.option("--recorder", "recorder_s", type=float, help="A chart recorder's response time in seconds.")
@click.option("--clear", is_flag=True, help="Make unknown whatever is not given.")
def set_era(
    station: str, start: datetime, why: str, who: str, as_json: bool, clear: bool, **fields: Any
) -> None:
    """Begin an era, or change one. What you do not give stays as it was on that day."""
    given = {name: value for name, value in fields.items() if value is not None}
    if not given and not clear:
        raise click.UsageError("give at least one of --height, --terrain and --anemometer, or --clear")
    given = (_NOTHING_KNOWN if clear else {}) | given
    with open_database(load_settings()) as database:
        database.run(exposure.set_era, station, start.date(), given, Signature(who, why, datetime.now(UTC)))
        _show_eras(database, station, as_json)


@command.command("remove")
@_edit_options
def remove_era(station: str, start: datetime, why: str, who: str, as_json: bool) -> None:
    """Remove an era. The one before it runs on."""
    with open_database(load_settings()) as database:
        database.run(exposure.remove_era, station, start.date(), Signature(who, why, datetime.now(UTC)))
        _show_eras(database, station, as_json)


@command.command("history")
@station_argument
@json_option
def list_edits(station: str, as_json: bool) -> None:
    """List every edit, with who made it, when and why."""
    with open_database(load_settings()) as database:
        edits = database.run(exposure.history, station)
    show(edits, _EDITS, as_json=as_json, empty=f"Nobody has edited the exposure of {station}.")


@command.command("roughness")
@station_argument
@click.option("--sectors", type=int, default=estimates.SECTORS, show_default=True)
@click.option("--min-speed", type=SPEED, default=LEAST_SPEED_MS, show_default=True, help="Of the means used.")
@json_option
def estimate_roughness(station: str, sectors: int, min_speed: float, as_json: bool) -> None:
    """Estimate the roughness of each sector and era from the station's gust factors."""
    with open_database(load_settings()) as database:
        show(
            database.run(estimates.roughness, station, sectors, min_speed),
            _ROUGHNESS,
            as_json=as_json,
        )


@command.command("mean-winds")
@station_argument
@click.option("--monthly", is_flag=True, help="A row for each month, not each year.")
@click.option("--standardise", is_flag=True, help="Correct for height and terrain too.")
@json_option
def list_mean_winds(station: str, monthly: bool, standardise: bool, as_json: bool) -> None:
    """List each year's top mean wind, corrected for the hours between reports."""
    with open_database(load_settings()) as database:
        rows = database.run(estimates.mean_winds, station, monthly=monthly, standardise=standardise)
    show(rows, _MEAN_WINDS, as_json=as_json, empty=f"{station} has no mean winds.")


def _show_eras(database: Database, station: str, as_json: bool) -> None:
    eras = database.run(exposure.eras, station)
    show(eras, _ERAS, as_json=as_json, empty=f"{station} has no exposure: `windstream exposure set` adds it.")
    if as_json:
        return
    if sectors := [era | sector for era in eras for sector in era["sectors"]]:
        print()
        show(sectors, _SECTORS, as_json=False)
    for era in eras:
        if not era["sectors"]:
            say(f"The era from {era['first_day']} needs both a height and terrain to have factors.")


def _as(field: str, form: str) -> Callable[[Json], str | None]:
    return lambda row: None if row[field] is None else format(row[field], form)


_FACTS: Columns = {
    "height (m)": "height_m",
    "terrain": lambda era: ",".join(f"{category:g}" for category in era["terrain"]) or None,
    "anemometer": "anemometer",
    "who": "who",
    "why": "why",
}
_ERAS: Columns = {"from": "first_day", "to": "last_day", **_FACTS}
_EDITS: Columns = {"edited (UTC)": "decided_at", "action": "action", "era": "first_day", **_FACTS}
_SECTORS: Columns = {
    "era": "first_day",
    "from (°)": "direction_deg",
    "category": "category",
    "gusts ×": _as("gust_factor", ".2f"),
    "means ×": _as("mean_factor", ".2f"),
}
_ROUGHNESS: Columns = {
    "era": "first_day",
    "from (°)": "direction_deg",
    "samples": "samples",
    "gust factor": _as("gust_factor", ".2f"),
    "trend/decade": _as("trend_per_decade", "+.2f"),
    "roughness (m)": _as("roughness_m", ".3f"),
    "category": "category",
    "gusts ×": _as("multiplier", ".2f"),
    "why not": "reason",
}
_MEAN_WINDS: Columns = {
    "time (UTC)": "time",
    "days": "days",
    "sampling": "sampling",
    "observed": "observed_ms",
    "exposure ×": _as("factor", ".2f"),
    "if hourly": "hourly_ms",
    "if continuous": "continuous_ms",
    "standardised": "standardised",
}
