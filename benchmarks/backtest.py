"""The backtest of every INMET station of Rio Grande do Sul and Santa Catarina, and the time that refitting them takes.

python -m benchmarks.backtest [--data-dir FOLDER]
"""

import argparse
import random
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.network.importing import NETWORK
from benchmarks.network.stations import SET_ASIDE
from tests.support.service import Windstream
from windstream.analysis.fits import backtest
from windstream.analysis.fits.backtest import BacktestOptions
from windstream.extremes import FitOptions
from windstream.pipeline.fitter import refresh_fits
from windstream.settings import Settings
from windstream.store import stale, stations
from windstream.store.opening import open_database

SPLIT_YEARS = (None, 2023)
PARTS = 3  # in which the shuffled stations are refitted
_STORED = {
    "fits": "station, digest, fits::text",
    "storm_samples": "station, digest",
    "regional_fits": "station, digest, fits::text, trials::text",
    "backtest_scores": "*",
}


def print_scores(database, ids):
    print("| Split | Stations | Method | Fits | 2-year | 10-year | 50-year | Score | Halves differ |")
    print("|---" * 9 + "|")
    for year in SPLIT_YEARS:
        groups = {
            "all": (ids, {}),
            "set aside": (sorted(SET_ASIDE.intersection(ids)), {"methods": ("br-mis", "regional")}),
        }
        for group, (scored, methods) in groups.items():
            for score in database.run(
                backtest.run, BacktestOptions(split_year=year, **methods), FitOptions(), scored
            ):
                passed = [
                    f"{each['passed']} / {each['expected']:.1f} = {each['ratio']:.2f}"
                    for each in score["levels"]
                ]
                figures = [f"{score['score_ms']:.2f}", f"{score['halves_differ_ms']:.1f}"]
                cells = [score["split"], group, score["method"], str(score["fits"]), *passed, *figures]
                print("|", " | ".join(cells), "|", flush=True)


def refit(database, settings, parts):
    """Forget every fit, and make them again, a list of stations at a time. Return all that is then stored."""
    with database.transaction() as connection:
        connection.execute(f"TRUNCATE {', '.join(_STORED)}")
    for part in parts:
        database.run(stale.mark_stations, part)
        refresh_fits(database, settings, part)
    with database.transaction() as connection:
        return [
            connection.execute(f"SELECT {columns} FROM {table} ORDER BY 1").fetchall()
            for table, columns in _STORED.items()
        ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data-dir", type=Path, help="keep the import here; if it exists, refit and score it"
    )
    kept = parser.parse_args().data_dir
    with TemporaryDirectory(prefix="windstream-") as folder:
        data_dir = (kept or Path(folder) / "data").resolve()
        if not data_dir.exists():
            Windstream(folder, data_dir=data_dir).run("import", NETWORK)
        with open_database(settings := Settings(data_dir=data_dir, database_url=None)) as database:
            refresh_fits(database, settings)
            ids = database.run(stations.with_reports)
            print_scores(database, ids)
            started_s, used_s = time.perf_counter(), time.process_time()
            at_once = refit(database, settings, [ids])
            elapsed_s, cpu_s = time.perf_counter() - started_s, time.process_time() - used_s
            print(
                f"\nRefitting {len(ids)} stations took {elapsed_s:.0f} s, and {cpu_s:.0f} s of the fitter's CPU."
            )
            random.Random(0).shuffle(ids)
            same = refit(database, settings, [ids[part::PARTS] for part in range(PARTS)]) == at_once
            print(f"Shuffled, in {PARTS} parts, the stored fits are {'the same' if same else 'DIFFERENT'}.")


if __name__ == "__main__":
    main()
