"""A GPD fit with its 95% interval, against pyextremes with 1,000 resamples of the same storms."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from pyextremes import EVA

from benchmarks.speed.inputs import HAS_REAL_DATA, metar_files
from benchmarks.speed.measuring import Result, medians, new_site, seconds
from windstream.analysis.fits import fits
from windstream.extremes import FitOptions, fit_record

_THRESHOLD_MS = 15


def run(repeats: int) -> Iterator[Result]:
    with new_site() as site, TemporaryDirectory() as folder:
        site.windstream.run("import", *metar_files(Path(folder), "SBGR"))
        station = "SBGR" if HAS_REAL_DATA else site.windstream.json("stations")[0]["id"]
        record = site.database.run(fits.record, station)
    options = FitOptions(method="gpd", threshold_ms=_THRESHOLD_MS)
    mixed = fit_record(record, options)[-1]
    if not mixed.levels:
        raise RuntimeError(f"there is no fit to time: {mixed.reason}")
    gusts = pd.Series({peak.time.replace(tzinfo=None): peak.gust_ms for peak in record.peaks})

    def theirs() -> None:
        with warnings.catch_warnings(action="ignore"):
            model = EVA(gusts)
            model.get_extremes(method="POT", threshold=_THRESHOLD_MS, r="48h")
            model.fit_model(distribution="genpareto")
            model.get_return_value(options.return_periods, alpha=0.95, n_samples=1000)

    ours, baseline = medians(
        repeats, lambda: seconds(lambda: fit_record(record, options)), lambda: seconds(theirs)
    )
    case = f"GPD with intervals, {station}, {len(mixed.sample)} storms"
    yield Result(
        case,
        f"{1000 * ours:.0f} ms",
        f"pyextremes: {baseline:.1f} s",
        baseline / ours,
        "≥ 50",
        baseline >= 50 * ours,
    )
