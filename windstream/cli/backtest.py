"""`windstream backtest`: how well each method's return levels came true."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import click

from windstream.analysis.fits import backtest
from windstream.analysis.fits.backtest import BacktestOptions, MethodScore
from windstream.analysis.record.options import RecordOptions
from windstream.cli.declared import declared_options
from windstream.cli.options import json_option, station_id
from windstream.cli.output import Columns, say, show
from windstream.cli.progress import progress_bar
from windstream.extremes import FitOptions
from windstream.extremes.station import LEAST_YEARS
from windstream.model.errors import WindstreamError
from windstream.model.parameters import Arguments, Without
from windstream.queries.stored_fits import LEAST_DECISIVE_FITS
from windstream.settings import load_settings
from windstream.store.opening import open_database

_WITHOUT_EFFECT = ("resamples", "seed", "doubtful_site")  # on a curve, which is all that is scored


@click.command("backtest")
@click.argument("stations", metavar="[STATION]...", nargs=-1, type=station_id)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also draw the scores in this PNG file.",
)
@json_option
@declared_options
def command(
    stations: tuple[str, ...],
    output: Path | None,
    options: BacktestOptions,
    record: RecordOptions,
    fit: Annotated[FitOptions, Without("method", "return_periods", *_WITHOUT_EFFECT)],
    as_json: bool,
    written: Arguments,
) -> None:
    """Fit half of each station's years, and count how often the other half passed the levels.

    Every station is scored, unless some are named. Each half is fitted in turn, and so are its neighbours'.
    """
    unused = [replace(fit, method=name, return_periods=(50,)).ignored() for name in options.methods]
    written.ignored.clear()
    for field, reason in unused[0].items():
        if all(field in each for each in unused):
            written.ignore([field], reason)
    with open_database(load_settings()) as database, progress_bar() as progress:
        scores = database.run(backtest.run, options, fit, stations, record.end, record.standardise, progress)
    if not any(score["fits"] for score in scores):
        standardised = ", with a known exposure," if record.standardise else ""
        raise WindstreamError(
            f"nothing to score on {options.split}: a station{standardised} needs a half that every method can fit, "
            f"which takes at least {LEAST_YEARS} valid years, and half a year in the other"
        )
    show(scores, _columns(options.periods), as_json=as_json)
    if not as_json:
        _say_findings(scores)
    if output:
        from windstream.analysis.fits.backtest_picture import draw  # Matplotlib is slow to load

        output.write_bytes(draw(scores))
        say(f"Wrote {output}.")


def _columns(periods: Sequence[float]) -> Columns:
    def passed(score: MethodScore, place: int) -> str | None:
        level = score["levels"][place]
        return (
            f"{level['passed']} / {level['expected']:.1f} = {level['ratio']:.2f}" if score["fits"] else None
        )

    return {
        "method": "method",
        "fits": "fits",
        **{f"{years:g}-year passed": partial(passed, place=place) for place, years in enumerate(periods)},
        "score (m/s)": lambda score: score["score_ms"] and f"{score['score_ms']:.2f}",
        "halves differ (m/s)": "halves_differ_ms",
    }


def _say_findings(scores: Sequence[MethodScore]) -> None:
    tried = max(scores, key=lambda score: score["fits"])
    say(
        f"Stations: {tried['stations']}, split into {tried['split']}; with both halves fitted: {tried['pairs']}."
    )
    say("Passed is seen / expected, and should be near 1. A lower score is better.")
    for score in scores:
        if not score["fits"]:
            say(f"{score['method']} could fit no half: the records are too short for it.")
        if score["favoured"]:
            doubt = ", but on too few fits to rely on" if score["fits"] < LEAST_DECISIVE_FITS else ""
            say(f"The backtest favours {score['method']}{doubt}.")
