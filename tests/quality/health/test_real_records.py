"""Health and fits of real stations, with no operator."""

import csv
from datetime import UTC, date, datetime

import pytest

from tests.support.health import screen_series
from tests.support.real_series import real_series
from windstream.extremes import FitOptions, fit_record
from windstream.quality.health import Fault

pytestmark = pytest.mark.realdata

END = datetime(2019, 5, 31, 23, 59, 59, tzinfo=UTC)


@pytest.mark.slow
@pytest.mark.parametrize(("station", "first_year"), [("A101", 2000), ("SBBR", 2009)])
def test_the_dirtiest_records_fit_near_the_published_gust(shared, station, first_year):
    with (shared / "reference/published_fits.csv").open(encoding="utf-8") as file:
        published = next(row for row in csv.DictReader(file) if row["station"] == station)
    record = screen_series(real_series(station, *range(first_year, 2020))).counted(END).record()
    [level] = fit_record(record, FitOptions(return_periods=(50,)))[-1].levels
    assert 0.70 <= level.gust_ms / float(published["g50_m"]) <= 1.15


def test_the_burst_at_manaus_is_found():
    [period] = screen_series(real_series("A101", 2000)).periods
    assert period.fault is Fault.FALSE_GUSTS
    assert period.first_day < date(2000, 6, 1) < date(2000, 9, 1) < period.last_day


def test_a_real_bearing_failure_is_found():
    *_, last = (
        period
        for period in screen_series(real_series("A820")).periods
        if period.fault is Fault.DRAGGING_BEARING
    )
    assert (last.first_day.year, last.running) == (2023, True)


def test_a_windy_summit_loses_nothing():
    assert screen_series(real_series("A845")).periods == []
