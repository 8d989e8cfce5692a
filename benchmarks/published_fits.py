"""The mixed 50-year gust of five stations: fitted raw, by windstream with no operator, and as Vallis published it.

python -m benchmarks.published_fits
"""

import csv
from tempfile import TemporaryDirectory

import numpy as np

from tests.conftest import SHARED
from tests.support.real_series import DATA, real_series
from tests.support.service import Windstream
from windstream.extremes import FitOptions, fit_record
from windstream.model.events import Verdict
from windstream.model.record import Peak, Record
from windstream.model.series import CheckedSeries
from windstream.model.times import from_seconds, parse_time
from windstream.quality.health.days import date_of, summarise_days, valid_hours
from windstream.storms import gusts_ms

STATIONS = ("A001", "A101", "A701", "SBGR", "SBBR")
LAST_DAY = "2019-05-31"


def raw_gust_ms(station):
    """The same method on every decoded gust, with no check, verdict or exclusion."""
    series = real_series(station)
    series = series.take(np.flatnonzero(series.time <= parse_time(LAST_DAY, end_of_day=True).timestamp()))
    passed = np.zeros(len(series), np.int64)
    days = summarise_days(CheckedSeries(series, passed, passed, {}))[station]
    gust_ms = gusts_ms(series)
    peaks = tuple(
        Peak(from_seconds(series.time[row]), float(gust_ms[row]), Verdict.UNDETERMINED)
        for row in np.flatnonzero(gust_ms >= 10)
    )
    record = Record(peaks, dict(zip(map(date_of, days["day"]), valid_hours(days).tolist(), strict=True)))
    return fit_record(record, FitOptions(return_periods=(50,)))[-1].levels[0].gust_ms


def published_fits():
    with (SHARED / "reference/published_fits.csv").open(encoding="utf-8") as file:
        return {row["station"]: row for row in csv.DictReader(file) if row["dataset"] in ("MSS", "WRDS")}


def our_fits():
    """Each station's mixed fit up to LAST_DAY, from a fresh import."""
    with TemporaryDirectory() as folder:
        windstream = Windstream(folder)
        for station in STATIONS:
            windstream.run(
                "import", *DATA.glob(f"inmet/portal/{station}"), *DATA.glob(f"metar/isd/{station}_*")
            )
        asked = ("--to", LAST_DAY, "--return-periods", 50)
        return {station: windstream.json("fits", station, *asked)[-1] for station in STATIONS}


def main():
    published = published_fits()
    print(
        "| Station | Raw | Ours (95% interval) | Published | Ours / published | Valid years | Published years |"
    )
    print("|---|---|---|---|---|---|---|")
    for station, mixed in our_fits().items():
        [level], theirs_ms = mixed["levels"], float(published[station]["g50_m"])
        print(
            f"| {station} | {raw_gust_ms(station):.1f} "
            f"| {level['gust_ms']:.1f} ({level['lower_ms']:.1f} to {level['upper_ms']:.1f}) | {theirs_ms} "
            f"| {level['gust_ms'] / theirs_ms:.2f} | {mixed['years']:.1f} | {published[station]['years']} |"
        )


if __name__ == "__main__":
    main()
