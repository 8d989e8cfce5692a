"""The simulations behind docs/extremes.md: `python -m benchmarks.monte_carlo [STUDY...] [--trials N]`."""

import argparse
from collections.abc import Callable, Iterable, Iterator
from datetime import date

import numpy as np

from tests.support.climates import DOWNBURSTS, GALES, simulated_record, simulated_region, true_level, without
from windstream.extremes import METHODS, Fit, FitOptions, br_mis, fit_maxima, fit_record
from windstream.model.events import Verdict
from windstream.model.units import KNOT_MS

Rows = Iterator[list[str]]

RECORD_YEARS = (10, 25)
STORMS_PER_YEAR = 100  # Vallis's parent: exponential storms, with a 50-year gust of 40 m/s
TRUE_50_MS = 40.0
TABLE_6_6 = {  # storms a year: location, scale and 50-year gust over the truth; all points, then from -1 up
    1: ((1.12, 0.76, 0.95), (1.11, 0.80, 0.97)),
    2: ((1.08, 0.76, 0.94), (1.06, 0.86, 0.97)),
    4: ((1.05, 0.76, 0.92), (1.03, 0.92, 0.98)),
    8: ((1.01, 0.76, 0.90), (1.02, 0.95, 0.99)),
}
PARENTS = {  # each bends a standard exponential value
    "Exponential (Vallis's)": lambda x: x,
    "Weibull, exponent 1.5": lambda x: x ** (1 / 1.5),
    "Weibull, exponent 2": np.sqrt,
    "GPD, shape -0.1": lambda x: -np.expm1(-0.1 * x),
    "GPD, shape +0.1": lambda x: np.expm1(0.1 * x),
}
CLIMATES = {
    "Downbursts govern": (GALES, DOWNBURSTS),
    "Two equal types": ((Verdict.SYNOPTIC, *DOWNBURSTS[1:]), DOWNBURSTS),
    "Lines cross at 4 years": ((Verdict.SYNOPTIC, 22.0, 1.2), DOWNBURSTS),
}
REGIONS = {
    "Uniform": {},
    "Uniform, sharing half its storms": {"shared": 0.5},
    "Scales scatter by 20%": {"spread": 0.2},
    "Scales scatter by 10% and rise by 8% every 100 km, sharing half": {
        "spread": 0.1,
        "trend": 0.08,
        "shared": 0.5,
    },
}
REGIONAL_YEARS = (3, 10, 25)
REGIONAL_NEIGHBOURS = 30


def vallis_ratios(storms_per_year: int, lowest_variate: float, seeds: Iterable[int]) -> np.ndarray:
    """One row of Table 6.6: BR-MIS on 10,000 years, averaged over the seeds."""
    years, estimates = 10_000, []
    for seed in seeds:
        storms = np.random.default_rng(seed).standard_exponential(years * STORMS_PER_YEAR)
        largest = np.partition(storms, -storms_per_year * years)[-storms_per_year * years :]
        location, scale = br_mis(largest, years, lowest_variate)
        estimates.append([location, scale, location + scale * np.log(50)])
    return np.mean(estimates, axis=0) / [np.log(STORMS_PER_YEAR), 1, np.log(50 * STORMS_PER_YEAR)]


def parent_fits(
    parent: Callable, years: int, trials: int, in_knots: bool = False, **choices
) -> Iterator[Fit]:
    """Fits of records whose 50-year gust is 40 m/s, by the method's own meaning of a return period."""
    options = FitOptions(return_periods=(50,), **choices)
    annual = METHODS[options.method].annual
    rate = -np.log1p(-1 / 50) if annual else 1 / 50
    random = np.random.default_rng(years)
    for _ in range(trials):
        storms = parent(random.standard_exponential((years, STORMS_PER_YEAR)))
        storms *= TRUE_50_MS / parent(np.log(STORMS_PER_YEAR / rate))
        if in_knots:
            storms = np.round(storms / KNOT_MS) * KNOT_MS
        yield fit_maxima(storms.max(axis=1) if annual else storms.ravel(), options, years=years)


def score(fits: Iterable[Fit], truth_ms: float) -> tuple[float, float, float, float]:
    """Coverage, bias, scatter and refusals of the 50-year gust, as shares."""
    fits = list(fits)
    _, gusts, lower, upper = np.array([fit.levels[0] for fit in fits if fit.levels]).T
    held = np.mean((lower <= truth_ms) & (truth_ms <= upper))
    return held, gusts.mean() / truth_ms - 1, gusts.std() / truth_ms, 1 - len(gusts) / len(fits)


def table_6_6(_: int) -> Rows:
    yield ["Storms a year", "All points: ours", "published", "From -1 up: ours", "published"]
    for rate, published in TABLE_6_6.items():
        ours = [vallis_ratios(rate, lowest, range(10)) for lowest in (-np.inf, -1)]
        pairs = (ours[0], published[0], ours[1], published[1])
        yield [str(rate), *(", ".join(f"{ratio:.2f}" for ratio in ratios) for ratios in pairs)]


def parents(trials: int) -> Rows:
    yield ["Storms", *_headings("held", "bias")]
    cases = {name: (parent, {}) for name, parent in PARENTS.items()} | {
        "Exponential, in whole knots": (PARENTS["Exponential (Vallis's)"], {"in_knots": True}),
        "Weibull, exponent 2, with power 2": (np.sqrt, {"power": 2}),
    }
    for name, (parent, choices) in cases.items():
        fits = (parent_fits(parent, years, trials, **choices) for years in RECORD_YEARS)
        yield [name, *_cells(fits, TRUE_50_MS, 2)]


def methods(trials: int) -> Rows:
    yield ["Method", *_headings("held", "bias", "scatter", "no fit")]
    for method in [name for name in METHODS if name != "regional"]:  # which has the study `regions`
        count = trials // 4 if method in ("gev", "gpd", "gpd-mean-excess") else trials  # these cost far more
        fits = (parent_fits(lambda x: x, years, count, method=method) for years in RECORD_YEARS)
        yield [f"`{method}`", *_cells(fits, TRUE_50_MS, 4)]


def mixed(trials: int) -> Rows:
    yield ["Climate", "Mixing", *_headings("held", "bias")]
    for name, kinds in CLIMATES.items():
        for mixing in ("pooled", "combined", "envelope"):
            options = FitOptions(mixing=mixing, return_periods=(50,))
            fits = (
                [fit_record(simulated_record(years, kinds, seed), options)[2] for seed in range(trials)]
                for years in RECORD_YEARS
            )
            yield [name, mixing, *_cells(fits, true_level(kinds), 2)]


def outages(trials: int) -> Rows:
    cuts: dict[str, Callable[[date], bool]] = {
        "Every third year lost": lambda day: day.year % 3 == 0,
        "Two months a year lost": lambda day: day.month in (3, 9),
    }
    yield ["Method", *cuts]
    for method in ("br-mis", "blue"):
        options = FitOptions(method=method, return_periods=(50,))
        gusts = []
        for seed in range(trials // 4):
            whole = simulated_record(25, (DOWNBURSTS,), seed)
            records = [whole, *(without(whole, lost) for lost in cuts.values())]
            gusts.append([fit_record(record, options)[2].levels[0].gust_ms for record in records])
        changes = (np.array(gusts)[:, 1:] - np.array(gusts)[:, :1]).T / true_level([DOWNBURSTS])
        yield [f"`{method}`", *(f"{c.mean():+.2%} ± {c.std() / len(c) ** 0.5:.2%}" for c in changes)]


def regions(trials: int) -> Rows:
    """The regional mixed fit. Each station has its own truth, and its neighbours have records as long as its own."""
    options = FitOptions(method="regional", return_periods=(50,), resamples=1000)
    yield [
        "Region",
        *(f"{years} years: {figure}" for years in REGIONAL_YEARS for figure in ("held", "bias", "scatter")),
    ]
    for name, traits in REGIONS.items():
        cells = []
        for years in REGIONAL_YEARS:
            ratios = []
            for seed in range(trials):
                record, kinds, neighbours = simulated_region(
                    years, [years, seed], stations=REGIONAL_NEIGHBOURS, **traits
                )
                [level] = fit_record(record, options, neighbours=neighbours)[-1].levels
                ratios.append(np.array(level[1:]) / true_level(kinds))
            gusts, lower, upper = np.transpose(ratios)
            cells += [
                f"{np.mean((lower <= 1) & (upper >= 1)):.1%}",
                f"{gusts.mean() - 1:+.1%}",
                f"{gusts.std():.1%}",
            ]
        yield [name, *cells]


def _headings(*figures: str) -> list[str]:
    return [
        figure if place else f"{years} years: {figure}"
        for years in RECORD_YEARS
        for place, figure in enumerate(figures)
    ]


def _cells(fits_by_length: Iterable[Iterable[Fit]], truth_ms: float, figures: int) -> list[str]:
    styles = (".1%", "+.1%", ".1%", ".0%")[:figures]
    return [cell for fits in fits_by_length for cell in map(format, score(fits, truth_ms), styles)]


STUDIES = {study.__name__: study for study in (table_6_6, parents, mixed, methods, outages, regions)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=", ".join(STUDIES))
    parser.add_argument("--trials", type=int, default=1000)
    arguments = parser.parse_args()
    if unknown := set(arguments.studies) - set(STUDIES):
        parser.error(f"no such study: {', '.join(unknown)}")
    for name in arguments.studies or STUDIES:
        print(f"\n{name}\n")
        for number, row in enumerate(STUDIES[name](arguments.trials)):
            print("|", " | ".join(row), "|", flush=True)
            if number == 0:
                print("|---" * len(row) + "|")


if __name__ == "__main__":
    main()
