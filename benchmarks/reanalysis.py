"""How much sooner a reanalysis shows a slow drift at A801, and how well the background recovers a known field.

python -m benchmarks.reanalysis
"""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from tests.support.reanalysis import first_alarm, porto_alegre, pressure_levels, worn
from windstream.analysis.record.reanalysis import comparison
from windstream.analysis.reference.background import fit_background

STARTS = ("2010-01", "2011-07", "2013-01", "2014-07", "2016-01")
LOSSES = (0.05, 0.1, 0.2)  # of the true speed, each year
VARIATE_50 = 3.902


def drift():
    record = porto_alegre()
    found = comparison(record)
    print(
        f"Differences: {found['difference_total']:+.1%}, {found['difference_absolute']:.1%}. Steps: {found['steps']}"
    )
    print(f"Months to the first alarm on the sound record: {first_alarm(record, '2007-01')}\n")
    print("| Loss a year | " + " | ".join(STARTS) + " |\n|---" + "|---" * len(STARTS) + "|")
    for loss in LOSSES:
        cells = []
        for start in STARTS:
            faulty = worn(record, start, loss)
            months = (first_alarm(each, start) for each in (faulty, replace(faulty, reanalysis=None)))
            cells.append(" / ".join(str(count or "never") for count in months))
        print(f"| {loss:.0%} | {' | '.join(cells)} |", flush=True)


def background():
    latitudes, longitudes = np.linspace(-15, -35, 12), np.linspace(300, 320, 12)
    location_ms = 13 + np.add.outer(np.linspace(0, 6, 12), np.linspace(0, 2, 12))
    true_ms = location_ms * (1 + 0.08 * VARIATE_50)
    random = np.random.default_rng(0)
    print("\n| Years | Mean error | RMS error |\n|---|---|---|")
    for years in (10, 30):
        maxima_ms = random.gumbel(location_ms, 0.08 * location_ms, (years, 12, 12))
        winds, ground = pressure_levels(maxima_ms, latitudes, longitudes, random.uniform(0, 1200, (12, 12)))
        with TemporaryDirectory() as folder:
            winds.to_netcdf(Path(folder, "winds.nc"))
            ground.to_netcdf(Path(folder, "ground.nc"))
            error = fit_background([Path(folder)], 50).levels.mean_ms / true_ms - 1
        print(f"| {years} | {error.mean():+.1%} | {np.sqrt(np.mean(error**2)):.1%} |")


if __name__ == "__main__":
    drift()
    background()
