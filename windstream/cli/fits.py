"""`windstream fits`: a station's return levels."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from typing import Annotated, Any

import click

from windstream.analysis.fits import current_fits, fits
from windstream.analysis.record import current_health
from windstream.analysis.record.options import RecordOptions
from windstream.analysis.record.replies import StormLeftOut
from windstream.cli.declared import declared_options
from windstream.cli.options import json_option, station_argument
from windstream.cli.output import Columns, say, show
from windstream.extremes import FitOptions
from windstream.model.options import option
from windstream.model.parameters import Arguments
from windstream.model.serialise import Row
from windstream.settings import load_settings
from windstream.store.opening import open_database

_STORMS_NAMED = 2  # in a row of the history; the JSON has them all
_DONORS_NAMED = 5  # likewise


@click.command()
@station_argument
@click.option("--directions", is_flag=True, help="Show the directional factors.")
@click.option("--history", is_flag=True, help="Show the stored fits, and what moved each.")
@json_option
@declared_options
def command(
    station: str,
    record: RecordOptions,
    fit: FitOptions,
    directions: bool,
    history: bool,
    as_json: bool,
    written: Arguments,
    sectors: fits.Sectors = 12,
    limit: Annotated[int, option("Rows of --history.", ge=1, le=100_000)] = 50,
) -> None:
    """Show STATION's return levels for synoptic, non-synoptic and mixed storms, with 95% intervals."""
    if history and (directions or written.given.keys() - {"limit", "sectors"}):
        raise click.UsageError("--history shows fits as they were stored: it takes only --limit and --json")
    if not history:
        written.ignore(["limit"], "it goes with --history")
    if not directions:
        written.ignore(["sectors"], "it goes with --directions")
    asked = (station, fit, record.end, record.standardise)
    with open_database(load_settings()) as database:
        if history:
            revisions = database.run(fits.history, station, limit)
            show(
                revisions, _HISTORY, as_json=as_json, empty=f"No fit of {station} has had return levels yet."
            )
        elif directions:
            periods = fit.return_periods if "return_periods" in written.given else (fits.DESIGN_YEARS,)
            rows = [
                row
                for years in periods
                for row in database.run(fits.directions, *asked, sectors=sectors, return_period=years)
            ]
            show(rows, _DIRECTIONS, as_json=as_json)
            _say_notes(rows, lambda row: f"{row['direction_deg']:g}°", as_json)
        else:
            found = database.run(current_fits.with_regional, *asked)
            show_fits(found, as_json, _FITS)
            if not as_json:
                _say_left_out(found[-1]["strongest_left_out"])
                _say_exclusions(station, database.run(current_health.exclusions, station), record.end)


def show_fits(found: Sequence[Row], as_json: bool, summary: Columns) -> None:
    show(found, summary, as_json=as_json)
    if as_json:
        return
    mixed = found[-1]
    fitted = {fit["storm_type"]: fit for fit in found if fit["levels"]}
    regional = mixed.get("regional")
    if regional and regional["donors"]:
        fitted["regional mixed"] = regional
    if fitted:
        print()
        _show_levels(fitted)
    _say_notes(found, lambda fit: fit["storm_type"], as_json)
    if regional and regional["levels"]:
        _say_regional(regional, [note for fit in found for note in fit["notes"]])
    for name, fit in fitted.items():
        if fit.get("donors"):
            say(f"{name}: {_donors(fit)}")
    if mixed.get("favoured") and (regional or mixed).get("donors"):
        say(mixed["favoured"]["summary"])


def _show_levels(fitted: Mapping[str, Row]) -> None:
    def cell(fit: Row, level: Row) -> str:
        return f"{with_interval(level)}{' *' if level['return_period'] > fit['supported_years'] else ''}"

    rows = [
        {"years": f"{levels[0]['return_period']:g}"}
        | {name: cell(fit, level) for (name, fit), level in zip(fitted.items(), levels, strict=True)}
        for levels in zip(*(fit["levels"] for fit in fitted.values()), strict=True)
    ]
    show(rows, {"return period": "years"} | {f"{name} (m/s)": name for name in fitted}, as_json=False)
    if any("*" in text for text in rows[-1].values()):
        say("* The record is too short for this level.")


def _say_regional(regional: Row, already_said: Sequence[str]) -> None:
    if not regional["donors"]:
        say("No regional level is shown, as no neighbour has enough storms to borrow from.")
        return
    for note in regional["notes"]:
        if note not in already_said:
            say(f"regional mixed: {note}")


def _donors(fit: Row) -> str:
    donors = fit["donors"]
    named = [f"{donor['station']} {donor['weight']:.0%}" for donor in donors[:_DONORS_NAMED]]
    if rest := donors[_DONORS_NAMED:]:
        named.append(f"{len(rest)} more {sum(donor['weight'] for donor in rest):.0%}")
    return f"The scale is {fit['own_weight']:.0%} its own, and the rest from donors: {', '.join(named)}."


def _say_notes(rows: Sequence[Row], name: Callable[[Row], str], as_json: bool) -> None:
    if as_json:
        return
    shared = [note for note in rows[0]["notes"] if all(note in row["notes"] for row in rows)]
    for note in shared:
        say(note)
    for row in rows:
        for note in [row["reason"], *row["notes"]]:
            if note and note not in shared:
                say(f"{name(row)}: {note}")


def _say_left_out(storm: StormLeftOut | None) -> None:
    if storm:
        gust = f"{storm['gust_ms']:.1f} m/s on {storm['time'][:10]}"
        say(f"The strongest storm left out is {gust}: {storm['why'].explanation}.")


def _say_exclusions(station: str, stretches: Sequence[Row], end: datetime | None) -> None:
    if count := sum(end is None or stretch["first_day"] <= end.date() for stretch in stretches):
        say(f"Periods left out: {count}. `windstream health {station}` says why.")


def with_interval(level: Row) -> str | None:
    if level["gust_ms"] is None:
        return None
    return f"{level['gust_ms']:.1f} ({level['lower_ms']:.1f} to {level['upper_ms']:.1f})"


def _fixed(field: str, form: str) -> Callable[[Row], Any]:
    return lambda row: None if row[field] is None else format(row[field], form)


def _storms(revision: Row) -> str:
    named = []
    for sign, storms in (("+", revision["storms_added"]), ("-", revision["storms_removed"])):
        named += [f"{sign}{s['gust_ms']:.1f} on {s['time'][:10]}" for s in storms[:_STORMS_NAMED]]
        if len(storms) > _STORMS_NAMED:
            named.append(f"{sign}{len(storms) - _STORMS_NAMED} more")
    return ", ".join(named)


_FITS: Columns = {
    "storm type": "storm_type",
    "method": "method",
    "valid years": "years",
    "storms": "storms",
    "class": "station_class",
    "R²": lambda fit: fit["goodness"] and f"{fit['goodness']['r_squared']:.3f}",
    "standardised": "standardised",
}
_DIRECTIONS: Columns = {
    "from (°)": "direction_deg",
    "factor": _fixed("factor", ".2f"),
    "return period": _fixed("return_period", "g"),
    "gust (m/s)": with_interval,
    "storms": "storms",
    "standardised": "standardised",
}
_HISTORY: Columns = {
    "made at": "made_at",
    "method": lambda revision: revision["options"]["method"],
    "valid years": _fixed("years", ".2f"),
    "50-year gust": _fixed("gust_50_ms", ".2f"),
    "moved": _fixed("moved_ms", "+.2f"),
    "changed": "changes",
    "storms (m/s)": _storms,
}
