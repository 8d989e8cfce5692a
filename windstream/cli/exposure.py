"""`windstream exposure`: a station's dated height, anemometer and terrain, and estimates from its winds."""

from datetime import UTC, datetime
from typing import Annotated

import click

from windstream.analysis.exposure import eras as exposure
from windstream.analysis.exposure import estimates
from windstream.analysis.exposure.eras import Signature
from windstream.analysis.exposure.options import EraOptions, MeanWindOptions, RoughnessOptions
from windstream.cli import landcover
from windstream.cli.declared import declared_options
from windstream.cli.options import ShowByDefault, json_option, station_argument, who_option
from windstream.cli.output import Columns, formatted, say, show
from windstream.model.options import Time, option
from windstream.model.parameters import Arguments
from windstream.model.serialise import Row
from windstream.settings import load_settings
from windstream.store.database import Database
from windstream.store.opening import open_database

FirstDay = Annotated[Time, option("The era's first UTC day.", "from")]
Why = Annotated[str, option("The source of the facts, or the reason for the change.")]


@click.group(cls=ShowByDefault, subcommand_metavar="[COMMAND] STATION")
def command() -> None:
    """Show and edit a station's eras: its height, anemometer and terrain from a date on.

    Nothing is corrected until you ask, with --standardise. The eras must then cover every storm.
    """


command.add_command(landcover.command)


@command.command("show")
@station_argument
@json_option
def show_eras(station: str, as_json: bool) -> None:
    """List the eras, and the factors of each sector. This is the default."""
    with open_database(load_settings()) as database:
        _show_eras(database, station, as_json)


@command.command("set")
@station_argument
@click.option("--clear", is_flag=True, help="Make unknown whatever is not given.")
@who_option
@json_option
@declared_options
def set_era(
    station: str,
    start: FirstDay,
    why: Why,
    era: EraOptions,
    clear: bool,
    who: str,
    as_json: bool,
    written: Arguments,
) -> None:
    """Begin an era, or change one. What you do not give stays as it was on that day."""
    given = {name: value for name, value in vars(era).items() if clear or name in written.given}
    if not given:
        raise click.UsageError("give at least one of --height, --terrain and --anemometer, or --clear")
    with open_database(load_settings()) as database:
        database.run(exposure.set_era, station, start.date(), given, Signature(who, why, datetime.now(UTC)))
        _show_eras(database, station, as_json)


@command.command("remove")
@station_argument
@who_option
@json_option
@declared_options
def remove_era(station: str, start: FirstDay, why: Why, who: str, as_json: bool) -> None:
    """Remove an era. The previous era then covers its days."""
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
@json_option
@declared_options
def estimate_roughness(station: str, options: RoughnessOptions, as_json: bool) -> None:
    """Estimate the roughness of each sector and era from the station's gust factors."""
    with open_database(load_settings()) as database:
        show(database.run(estimates.roughness, station, **vars(options)), _ROUGHNESS, as_json=as_json)


@command.command("mean-winds")
@station_argument
@json_option
@declared_options
def list_mean_winds(station: str, options: MeanWindOptions, as_json: bool) -> None:
    """List each year's top mean wind, corrected for the hours between reports."""
    with open_database(load_settings()) as database:
        rows = database.run(estimates.mean_winds, station, **vars(options))
    columns = {**_WIND_SECTOR, **_MEAN_WINDS} if options.sectors > 1 else _MEAN_WINDS
    show(rows, columns, as_json=as_json, empty=f"{station} has no mean winds.")


def _show_eras(database: Database, station: str, as_json: bool) -> None:
    eras = database.run(exposure.eras, station)
    show(
        eras,
        _ERAS,
        as_json=as_json,
        empty=f"{station} has no exposure: see `windstream exposure --help`.",
    )
    if as_json:
        return
    if sectors := [{**_NO_LENGTHS, **era, **sector} for era in eras for sector in era["sectors"]]:
        print()
        has_cover = any(era["land_cover"] for era in eras)
        show(sectors, {**_SECTORS, **_LENGTHS} if has_cover else _SECTORS, as_json=False)
    for era in eras:
        if not era["sectors"] and era["land_cover"] and era["height_m"]:
            say(f"The era from {era['first_day']} has no factors: the mast is too low for its land cover.")
        elif not era["sectors"]:
            say(f"The era from {era['first_day']} needs both a height and terrain to have factors.")


def _ground(era: Row) -> str | None:
    if cover := era["land_cover"]:
        return f"{cover['source']} ({cover['legend']}, {cover['model']})"
    return ",".join(f"{category:g}" for category in era["terrain"]) or None


_ERA_FIELDS: Columns = {
    "height (m)": lambda era: (
        f"{era['height_m']:.1f} (assumed)" if era["height_assumed"] else era["height_m"]
    ),
    "terrain": _ground,
    "anemometer": "anemometer",
    "who": "who",
    "why": "why",
}
_ERAS: Columns = {"from": "first_day", "to": "last_day", **_ERA_FIELDS}
_EDITS: Columns = {"edited (UTC)": "decided_at", "action": "action", "era": "first_day", **_ERA_FIELDS}
_SECTORS: Columns = {
    "era": "first_day",
    "from (°)": "direction_deg",
    "category": "category",
    "gusts ×": formatted("gust_factor", ".2f"),
    "means ×": formatted("mean_factor", ".2f"),
}
_NO_LENGTHS = dict.fromkeys(("local_roughness_m", "mesoscale_roughness_m"))
_LENGTHS: Columns = {
    "local (m)": formatted("local_roughness_m", ".3f"),
    "mesoscale (m)": formatted("mesoscale_roughness_m", ".3f"),
}
_ROUGHNESS: Columns = {
    "era": "first_day",
    "from (°)": "direction_deg",
    "samples": "samples",
    "gust factor": formatted("gust_factor", ".2f"),
    "trend/decade": formatted("trend_per_decade", "+.2f"),
    "roughness (m)": formatted("roughness_m", ".3f"),
    "category": "category",
    "gusts ×": formatted("multiplier", ".2f"),
    "why not": "reason",
}
_WIND_SECTOR: Columns = {"from (°)": "direction_deg", "of the time": formatted("sector_frequency", ".1%")}
_MEAN_WINDS: Columns = {
    "time (UTC)": "time",
    "days": "days",
    "sampling": "sampling",
    "observed": "observed_ms",
    "exposure ×": formatted("factor", ".2f"),
    "if hourly": "hourly_ms",
    "if continuous": "continuous_ms",
    "standardised": "standardised",
}
