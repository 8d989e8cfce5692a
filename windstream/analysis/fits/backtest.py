"""The backtest of an archive: how well each method's levels came true in years that it had not seen."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import cache
from typing import Annotated

from pydantic import Field

from windstream.analysis.exposure.estimates import UnknownExposureError
from windstream.analysis.fits.records import Records
from windstream.extremes import METHODS, FitOptions
from windstream.extremes.inputs import draw_inputs
from windstream.extremes.station import LEAST_YEARS
from windstream.model.options import COMMAS, WHOLE_AS_INT, Integer, Number, Options, one_of, option
from windstream.model.replies import TypedDict, noted
from windstream.regional import backtest
from windstream.regional.backtest import Halves, Score, Trial
from windstream.store import regional_fits, stations
from windstream.store.database import Connection


class BacktestOptions(Options):
    methods: Annotated[
        tuple[Annotated[str, one_of(METHODS)], ...],
        Field(min_length=1),
        COMMAS,
        option("The methods to compare.", "method", "methods"),
    ] = ("br-mis", "gpd", "regional")
    split_year: Annotated[
        Annotated[Integer, Field(ge=1900, le=2200)] | None,
        option(
            "Test the years before this one against the rest, and not the odd years against the even.",
            "split",
        ),
    ] = None
    scored_periods: Annotated[
        tuple[Annotated[Number, Field(ge=2, le=1000), WHOLE_AS_INT], ...],
        Field(min_length=1),
        COMMAS,
        option("The return periods to score, in years.", "return_periods", "return_period"),
    ] = backtest.RETURN_PERIODS

    @property
    def periods(self) -> list[float]:
        return sorted(set(self.scored_periods))

    @property
    def split(self) -> str:
        return "odd and even years" if self.split_year is None else f"before and from {self.split_year}"

    def in_first_half(self, year: int) -> bool:
        return backtest.is_odd(year) if self.split_year is None else year < self.split_year


class _Heading(TypedDict):
    method: str
    split: str


class MethodScore(_Heading, Score):
    favoured: Annotated[bool, noted("It has the lowest score.")]


def run(
    connection: Connection,
    options: BacktestOptions,
    fit: FitOptions,
    scored: Sequence[str] = (),
    end: datetime | None = None,
    standardise: str | None = None,
    on_progress: Callable[[str, int, int], object] = lambda *_: None,
) -> list[MethodScore]:
    """Score the mixed fits of these stations, or of all. Donors may be any station of the archive."""
    records = Records(connection, end, standardise, thunder=fit.separation == "thunder")
    methods = {name: replace(fit, method=name, return_periods=(50,)) for name in options.methods}
    tested = replace(fit, method="br-mis")  # every method is tried on the same storms

    @cache
    def halves(station: str, method: FitOptions) -> Halves:
        first, second = backtest.split(records.of(station).record, options.in_first_half)
        return draw_inputs(first, method), draw_inputs(second, method)

    def trials(station: str, method: FitOptions) -> list[Trial]:
        donors = records.around(station).donors if method.is_regional else ()
        around = {each: halves(each.station, method) for each in donors}
        tests = backtest.mixed_samples(halves(station, tested))
        return backtest.try_halves(halves(station, method), around, tests, method, options.periods)

    chosen = sorted({stations.require(connection, station).id for station in scored})
    candidates = chosen or regional_fits.spanning(connection, LEAST_YEARS)
    records.read(candidates)
    by_station = []
    for done, station in enumerate(candidates):
        on_progress("backtest", done, len(candidates))
        with suppress(*(() if chosen else (UnknownExposureError,))):
            if records.is_long_enough(station):
                by_station.append({name: trials(station, method) for name, method in methods.items()})
    return _scores(by_station, options)


def _scores(by_station: Sequence[dict[str, list[Trial]]], options: BacktestOptions) -> list[MethodScore]:
    """A method that could fit nothing has no score, and does not take the others' halves from them."""
    able = {name for own in by_station for name, trials in own.items() if trials}
    common = [backtest.in_common({name: own[name] for name in able}) for own in by_station if able]
    scores = {
        name: backtest.score([own.get(name, []) for own in common], options.periods)
        for name in options.methods
    }
    ranked = [name for name, score in scores.items() if score["score_ms"] is not None]
    best = min(ranked, key=lambda name: scores[name]["score_ms"] or 0) if len(ranked) > 1 else None
    return [
        {"method": name, "split": options.split, **score, "favoured": name == best}
        for name, score in scores.items()
    ]
