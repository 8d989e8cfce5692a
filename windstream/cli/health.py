"""`windstream health`: the network's faults, a station's coverage and bad periods, and operators' overrides."""

from datetime import UTC, datetime
from itertools import groupby
from typing import cast

import click

from windstream.analysis.record import current_health, health
from windstream.analysis.record.health import Override, OverrideAction
from windstream.analysis.record.network import network_health
from windstream.analysis.record.replies import (
    Health,
    MonthCoverage,
    NetworkHealth,
    ReferenceComparison,
    ReferenceMonth,
)
from windstream.cli.declared import declared_options
from windstream.cli.options import json_option, login_name, station_id
from windstream.cli.output import Columns, plain, show
from windstream.model.options import TimeRange
from windstream.model.serialise import Row
from windstream.pipeline.fitter import refresh_fits
from windstream.settings import load_settings
from windstream.store.opening import open_database

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_SECTIONS: dict[str, tuple[str, Columns]] = {
    "periods": (
        "Bad periods",
        {
            "from": "first_day",
            "to": lambda period: f"{period['last_day']}{' and on' if period['running'] else ''}",
            "fault": "fault",
            "excludes": "excludes",
            "state": "state",
            "top gust": "top_gust_ms",
            "evidence": "reason",
        },
    ),
    "change_points": (
        "Changes in the mean wind (nothing is excluded)",
        {"month": "month", "evidence": "reason"},
    ),
    "overrides": (
        "Overrides, the latest first",
        {
            "decided at": "decided_at",
            "action": "action",
            "from": "first_day",
            "to": "last_day",
            "who": "who",
            "why": "why",
        },
    ),
}

_FAILURES: Columns = {
    "station": "station",
    "name": "name",
    "fault": "fault",
    "since": "since",
    "last report": "last_report",
    "excludes": "excludes",
    "evidence": "reason",
}


@click.command()
@click.argument("station", type=station_id, required=False)
@click.option("--exclude", is_flag=True, help="Leave the days from --from to --to out of the fits.")
@click.option("--keep", is_flag=True, help="Count those days, whatever the rules find.")
@click.option("--undo", is_flag=True, help="Let the rules decide those days again.")
@click.option("--why", help="The reason for the override.")
@click.option("--who", help="Who makes it. By default, your login name.")
@json_option
@declared_options
def command(
    station: str | None, days: TimeRange, why: str | None, who: str | None, as_json: bool, **actions: bool
) -> None:
    """Show STATION's coverage, and the periods left out of its fits with their evidence.

    With no STATION, list the anemometers that are failing now.

    An override covers whole UTC days. Without --to it holds until further notice.
    """
    chosen = [OverrideAction(name) for name, is_chosen in actions.items() if is_chosen]
    start, end, override = days.start, days.end, None
    if chosen or start or end or why or who:
        if station is None:
            raise click.UsageError("an override needs a STATION")
        if len(chosen) != 1 or start is None or why is None:
            raise click.UsageError(
                "an override needs one of --exclude, --keep and --undo, with --from and --why"
            )
        last_day = end.date() if end else None
        override = Override(
            station, chosen[0], start.date(), last_day, who or login_name(), why, datetime.now(UTC)
        )
    settings = load_settings()
    with open_database(settings) as database:
        if station is None:
            refresh_fits(database, settings)
            _print_network(database.run(network_health, datetime.now(UTC)), as_json)
            return
        if override is not None:
            database.run(health.add_override, override)
            refresh_fits(database, settings, [station])
        found = database.run(current_health.health, station)
    if as_json:
        show([found], {}, as_json=True)
    else:
        _print_health(found)


def _print_network(found: NetworkHealth, as_json: bool) -> None:
    if as_json:
        show([found], {}, as_json=True)
        return
    print(
        "Stations: {stations}. Reported in the last two days: {reporting}. With a fault: {failing}.".format(
            **found
        )
    )
    for reporting, title in ((True, "Failing now"), (False, "Failing when they fell silent")):
        if rows := [failure for failure in found["failures"] if failure["reporting"] is reporting]:
            print(f"\n{title}")
            show(rows, _FAILURES, as_json=False)


def _print_health(found: Health) -> None:
    if not found["months"]:
        print(plain(f"{found['station']} has no observations."))
    else:
        print(
            plain(f"{found['station']}, {found['first_day']} to {found['last_day']}:"),
            f"{found['valid_years']:.2f} valid years, and {found['excluded_years']:.2f} excluded",
        )
        print("\nValid time, in % of each month (* part or all excluded)")
        _print_years({month["month"]: _coverage(month) for month in found["months"]})
    for field, (title, columns) in _SECTIONS.items():
        if rows := cast(list[Row], found.get(field)):
            print(f"\n{title}")
            show(rows, columns, as_json=False)
    if reference := found["reference"]:
        _print_reference(reference)


def _print_reference(reference: ReferenceComparison) -> None:
    print("\nReference: {source} at {height_m:g} m, {first_day} to {last_day}".format(**reference))
    if not reference["months"]:
        print("It has no month in common with the station.")
        return
    print("Mean wind in m/s, the station's / the reference's (* part or all left out of the differences)")
    _print_years({month["month"]: _means(month) for month in reference["months"]})
    if reference["difference_total"] is not None:
        print(
            "Difference: {difference_total:+.1%} total, {difference_absolute:.1%} absolute.".format(
                **reference
            )
        )
    for step in reference["steps"]:
        print(f"The reference has a step of its own in {step['month']}, of {step['ratio'] - 1:+.0%}.")


def _print_years(cells: dict[str, str]) -> None:
    """A row for each year, from cells by month, as 2010-01."""
    years = [
        dict.fromkeys(_MONTHS, "")
        | {"year": year}
        | {_MONTHS[int(month[5:]) - 1]: cells[month] for month in months}
        for year, months in groupby(cells, key=lambda month: month[:4])
    ]
    show(years, {name: name for name in ("year", *_MONTHS)}, as_json=False)


def _means(month: ReferenceMonth) -> str:
    return f"{month['station_ms']:.1f}/{month['reference_ms']:.1f}{'*' if month['excluded'] else ''}"


def _coverage(month: MonthCoverage) -> str:
    mark = "*" if month["excluded_hours"] else " "
    return f"{100 * month['coverage']:3.0f}{mark}"
