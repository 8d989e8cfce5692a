"""`windstream fit`: return levels from a user's own maxima. It needs no database."""

from dataclasses import replace
from functools import partial
from typing import Annotated

import click

from windstream.analysis.fits.own_file import OwnFile
from windstream.cli.declared import declared_options
from windstream.cli.options import json_option
from windstream.cli.output import Columns, say, show
from windstream.extremes import METHODS, Fit, FitOptions
from windstream.formats.user.maxima import MAX_BYTES, read_maxima
from windstream.model.errors import WindstreamError
from windstream.model.parameters import Arguments, Without
from windstream.model.serialise import Json
from windstream.model.units import MS_PER_NAMED_UNIT

_OF_A_RECORD = ("mixing", "separation", "doubtful_site")
_OF_SAMPLING = ("independence_hours", "year_start_month", "min_coverage")


@click.command("fit")
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True))
@click.option(
    "--method",
    "methods",
    type=click.Choice([*METHODS, "all"]),
    multiple=True,
    help="Repeat it to compare methods.  [default: gringorten, or br-mis for storms]",
)
@click.option("--years", type=float, help="The values are independent storms from this many valid years.")
@click.option("--column", help="The name or number of the column to fit.")
@click.option("--station", help="The station to fit, if the file has several.")
@click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="How to read dates such as 03/10/2021.")
@click.option(
    "--unit", type=click.Choice(list(MS_PER_NAMED_UNIT)), help="[default: from the column's name, or m/s]"
)
@click.option("--threshold", type=float, help="For the GPD methods, in the file's unit.")
@json_option
@partial(declared_options, use_settings=False)
def command(
    file: str,
    methods: tuple[str, ...],
    years: float | None,
    column: str | None,
    station: str | None,
    date_order: str | None,
    unit: str | None,
    threshold: float | None,
    options: Annotated[FitOptions, Without("method", "threshold_ms", *_OF_A_RECORD)],
    as_json: bool,
    written: Arguments,
) -> None:
    """Fit the speeds in FILE: CSV, text or Excel, or - for standard input.

    Their dates say whether they are annual maxima, storms or a daily record. With no dates, they are annual
    maxima.
    """
    try:
        with click.open_file(file, "rb") as opened:
            maxima = read_maxima(opened.read(MAX_BYTES + 1), column, station, date_order)
        if maxima.is_unit_unclear and not unit:
            raise WindstreamError(
                f"column {maxima.column!r} is in no single known unit: convert it, and give --unit"
            )
        assumed = "" if unit or maxima.unit else " (--unit sets another)"
        unit = unit or maxima.unit or "m/s"
        own = OwnFile(maxima, MS_PER_NAMED_UNIT[unit], years)
    except WindstreamError as error:
        raise WindstreamError(f"{file}: {error}") from None
    if threshold is not None:
        options = replace(options, threshold_ms=threshold * MS_PER_NAMED_UNIT[unit])
        written.given["threshold_ms"] = "threshold"
    compared = [replace(options, method=method) for method in own.methods(methods)]
    _note_ignored(written, compared, own)
    if date_order and not maxima.needs_date_order:
        written.ignored["date_order"] = "no date has its day and month before its year"

    blanks = f"; blank rows left out: {maxima.blanks}" if maxima.blanks else ""
    say(f"{len(maxima.values)} values from column {maxima.column}, in {unit}{assumed}{blanks}.")
    if dates := own.describe_dates():
        say(dates)
    for warning in own.warnings():
        say(f"Warning: {warning}.")
    fits, samples = zip(*map(own.fit, compared), strict=True)
    for sentence in dict.fromkeys(filter(None, samples)):
        say(sentence)
    if as_json:
        show((fit.as_json() for fit in fits), {}, as_json=True)
    elif any(fit.levels for fit in fits):
        _print(list(fits), unit)
    else:
        raise WindstreamError(f"{file}: {fits[0].reason}")


def _note_ignored(written: Arguments, compared: list[FitOptions], own: OwnFile) -> None:
    written.ignored.clear()
    for field, reason in compared[0].ignored().items():
        if all(field in each.ignored() for each in compared):
            written.ignore([field], reason)
    if not own.is_sampled:
        written.ignore(_OF_SAMPLING, "the file's values are the sample")


def _print(fits: list[Fit], unit: str) -> None:
    """Two tables, in the file's own unit: the curves, then their levels."""
    unit_ms = MS_PER_NAMED_UNIT[unit]
    curves = [_curve_row(fit, unit_ms) for fit in fits if fit.levels]
    show(curves, {heading: heading for heading in curves[0]}, as_json=False)
    print()
    levels = [level._asdict() | {"method": fit.method} for fit in fits for level in fit.levels]
    columns: Columns = {
        "method": "method",
        "years": "return_period",
        f"level, {unit}": lambda level: level["gust_ms"] / unit_ms,
        "95% from": lambda level: level["lower_ms"] / unit_ms,
        "to": lambda level: level["upper_ms"] / unit_ms,
    }
    show(sorted(levels, key=lambda level: level["return_period"]), columns, as_json=False)
    for fit in fits:
        for remark in filter(None, (fit.reason, *fit.notes)):
            say(f"{fit.method}: {remark}")


def _curve_row(fit: Fit, unit_ms: float) -> Json:
    assert fit.goodness is not None
    curve = fit.parameters
    stretch = unit_ms ** curve["power"]
    return {
        "method": fit.method,
        "values": fit.storms,
        "location": f"{curve['location'] / stretch:.3f}",
        "scale": f"{curve['scale'] / stretch:.3f}",
        "shape": f"{curve['shape']:.3f}" if curve["shape"] else None,
        "threshold": curve["threshold_ms"] / unit_ms if "threshold_ms" in curve else None,
        "R²": f"{fit.goodness.r_squared:.3f}",
    }
