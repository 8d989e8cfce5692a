"""`windstream watch`: the probability of a strong gust in the next three hours."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import click

from windstream.analysis.watch import archive
from windstream.analysis.watch.forecasts import configured_model, forecasts_over
from windstream.analysis.watch.options import Sample, Threshold
from windstream.analysis.watch.replies import WatchDriver, WatchForecast, described
from windstream.cli.declared import declared_options
from windstream.cli.options import ShowByDefault, json_option, station_argument
from windstream.cli.output import Columns, say, show
from windstream.cli.progress import progress_bar
from windstream.exports.atomic import atomic_write
from windstream.model.options import Number, TimeRange, option
from windstream.settings import load_settings
from windstream.store.opening import open_database
from windstream.storms.peaks import GALE_MS
from windstream.watch.cautions import Caution
from windstream.watch.forecast import DISCLAIMER, WATCH_PROBABILITY
from windstream.watch.scoring import COMPARED_PROBABILITIES, Score

_FILE = click.Path(dir_okay=False, path_type=Path)
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_Probability = Annotated[Number, option("Issue a watch from this probability.", gt=0, lt=1)]
_model_option = click.option(
    "--model", "model_file", type=_FILE, help="A model file, in place of the configured or shipped one."
)


def _driver_text(driver: WatchDriver) -> str:
    bearing_deg = driver["bearing_deg"]
    where = (
        "here"
        if bearing_deg is None
        else f"{driver['distance_km']:.0f} km {_COMPASS[round(bearing_deg / 45) % 8]}"
    )
    return f"{driver['station']} ({where}, {driver['gust_ms']:.1f} m/s)"


def _percent(share: float | None) -> str | None:
    return None if share is None else f"{share:6.1%}"


_FORECASTS: Columns = {
    "time (UTC)": "time",
    "probability": lambda row: _percent(row["probability"]),
    "neighbours": "neighbours",
    "driven by": lambda row: [_driver_text(driver) for driver in row["drivers"]],
}
_COMPARISONS: Columns = {
    "watch from": lambda row: _percent(row["probability"]),
    "a station-year": "watches_per_station_year",
    "came true": lambda row: _percent(row["model"]["came_true"]),
    "onsets foreseen": lambda row: _percent(row["model"]["foreseen"]),
    "by own gust": lambda row: _percent(row["own_gust"]["foreseen"]),
    "by nearby gust": lambda row: _percent(row["nearby_gust"]["foreseen"]),
    "ratio": lambda row: None if row["ratio"] is None else f"{row['ratio']:.2f}",
    "1, 2, 3 h ahead": lambda row: row["model"]["foreseen_by_lead"],
}
_RELIABILITY: Columns = {
    "forecast": lambda row: _percent(row["forecast"]),
    "observed": lambda row: _percent(row["observed"]),
    "reports": "reports",
}


@click.group("watch", cls=ShowByDefault, subcommand_metavar="STATION | COMMAND")
def command() -> None:
    """Give the probability of a strong gust in the next three hours, from observations alone.

    Most watches are false alarms. A watch does not replace official warnings.
    """


@command.command("show")
@station_argument
@_model_option
@json_option
@declared_options
def show_forecasts(
    station: str, period: TimeRange, model_file: Path | None, as_json: bool, threshold: Threshold = GALE_MS
) -> None:
    """List the probability at each report with a wind, using nothing later. This is the default."""
    settings = load_settings()
    model = configured_model(settings, model_file)
    cautions: Counter[Caution] = Counter()
    reports = 0

    def rows() -> Iterator[WatchForecast]:
        nonlocal reports
        with open_database(settings) as database, database.transaction() as connection:
            for forecast in forecasts_over(connection, model, station, period.start, period.end, threshold):
                row = described(forecast)
                cautions.update(row["cautions"])
                reports += 1
                yield row

    empty = f"{station} has no report with a wind{' in that period' if period.start or period.end else ''}."
    show(rows(), _FORECASTS, as_json=as_json, empty=empty)
    for caution, count in cautions.items():
        say(f"Caution{f' at {count} of {reports} reports' if count < reports else ''}: {caution.sentence}")
    if reports and not as_json:
        say(f"The probability is of a gust of {threshold:.1f} m/s or more within three hours. {DISCLAIMER}")


@command.command("train")
@click.option("-o", "--output", type=_FILE, required=True, help="The model file to write.")
@declared_options
def train(output: Path, sample: Sample) -> None:
    """Train a model on your archive. Keep the last years out with --to, to score it on."""
    with atomic_write(output) as temporary:
        with open_database(load_settings()) as database, progress_bar() as progress:
            model = database.run(archive.train, sample, progress)
        temporary.write_text(model.to_json(), encoding="utf-8")
    trained, thresholds_ms = model.file.training, model.file.thresholds_ms
    say(
        f"Wrote {output}, for gusts of {thresholds_ms[0]:g} to {thresholds_ms[-1]:g} m/s. "
        f"Reports: {trained.reports:,}; stations: {len(trained.stations)}; up to {trained.last:%Y-%m-%d}."
    )
    say(f"Score it before you rely on it: windstream watch score --model {output} --save {output}")


@command.command("score")
@_model_option
@click.option(
    "-o", "--output", type=_FILE, help="Also draw the reliability, skill and lead times in this PNG file."
)
@click.option("--save", type=_FILE, help="Write the model to this file, with a record of this score.")
@json_option
@declared_options
def score(
    model_file: Path | None,
    output: Path | None,
    save: Path | None,
    sample: Sample,
    as_json: bool,
    threshold: Threshold = GALE_MS,
    probability: _Probability = WATCH_PROBABILITY,
) -> None:
    """Score a model on your archive, beside two simple rules that issue as many watches.

    Reports that the model was trained on are left out.
    """
    settings = load_settings()
    model = configured_model(settings, model_file)
    probabilities = sorted({probability, *COMPARED_PROBABILITIES})
    with open_database(settings) as database, progress_bar() as progress:
        scored = database.run(archive.score, model, sample, threshold, probabilities, progress)
    if as_json:
        show([scored.score], {}, as_json=True)
    else:
        _print_score(scored.score)
    if scored.trained_on:
        say(f"Left out {scored.trained_on:,} reports that the model was trained on.")
    if scored.score["onsets"] < archive.LEAST_ONSETS:
        say("Warning: there are too few onsets to rely on this score.")
    if output:
        from windstream.analysis.watch.picture import draw  # Matplotlib is slow to load

        output.write_bytes(draw(scored.score, probability))
        say(f"Wrote {output}.")
    if save:
        with atomic_write(save) as temporary:
            temporary.write_text(model.with_scoring(scored.record(probability)).to_json(), encoding="utf-8")
        say(f"Wrote {save}. To use it, set `model` under [watch] in windstream.toml.")


def _print_score(found: Score) -> None:
    show(found["comparisons"], _COMPARISONS, as_json=False)
    click.echo()
    show(found["reliability"], _RELIABILITY, as_json=False)
    say(
        f"Onsets of {found['threshold_ms']:.1f} m/s: {found['onsets']:,}; stations: {found['stations']}; "
        f"station-years: {found['station_years']:.1f}; Brier skill: {found['brier_skill']:.3f}."
    )
