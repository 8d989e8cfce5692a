"""The correction of mean winds for disjunct sampling."""

from datetime import date

import numpy as np
import pytest

from tests.support.exposure import series_of
from windstream.exposure import (
    Era,
    continuous_ratio,
    disjunct_ratio,
    monthly_maxima,
    wind_sectors,
    yearly_maxima,
)
from windstream.model.errors import WindstreamError

JANUARY = np.arange(31 * 24)


def test_larsen_and_manns_ratios_are_those_that_gatey_gives():
    assert [round(continuous_ratio(hours), 3) for hours in (2, 3, 4, 6)] == [0.953, 0.940, 0.930, 0.912]


def test_gateys_ratios_meet_them_at_12_5_and_rise_towards_one():
    for hours in (2, 3, 4, 6):
        ratios = [disjunct_ratio(speed_ms, f"{hours}-hourly") for speed_ms in (5, 12.5, 25, 60)]
        assert ratios[1] == pytest.approx(continuous_ratio(hours), abs=0.02)
        assert ratios == sorted(ratios)
        assert 0.97 < ratios[-1] <= 1
    with pytest.raises(WindstreamError, match="choose from"):
        disjunct_ratio(20, "weekly")


@pytest.mark.parametrize(
    ("reported", "sampling"),
    [
        (JANUARY >= 0, "hourly"),
        (JANUARY > 25 * 24, "hourly"),  # an outage is no change of practice
        ((JANUARY % 3 == 0) | (JANUARY % 50 == 0), "3-hourly"),  # nor are special reports
        (JANUARY % 6 == 0, "6-hourly"),
        ((JANUARY % 24 >= 9) & (JANUARY % 24 <= 22), "daytime"),
        (JANUARY % 12 == 0, None),
    ],
)
def test_a_months_sampling_is_found_from_its_reports(reported, sampling):
    [month] = monthly_maxima(series_of(3600 * JANUARY[reported], speed_ms=15))
    assert month.sampling == sampling
    assert month.hourly_ms == (sampling and 15 / disjunct_ratio(15, sampling))


def test_a_years_maximum_is_chosen_after_correction():
    hours = np.concatenate([JANUARY, np.arange(31 * 24, 59 * 24, 6)])
    months = monthly_maxima(series_of(3600 * hours, speed_ms=np.where(hours < 31 * 24, 15, 14.5)))
    [year] = yearly_maxima(months)
    assert (year.observed_ms, year.sampling, year.days) == (14.5, "6-hourly", 59)
    assert (year.hourly_ms, year.continuous_ms) == pytest.approx((15.78, 15.90), abs=0.01)


def test_means_are_standardised_before_the_largest_is_picked():
    series = series_of([0, 3600], speed_ms=[12, 10], direction_deg=[0, 180])
    [month] = monthly_maxima(series, [Era(date(2010, 1, 1), 6, (2, 2, 4, 2))])
    assert (month.observed_ms, month.factor) == (10, pytest.approx(1.31, abs=0.005))
    with pytest.raises(WindstreamError, match="2010-01-01 is unknown"):
        monthly_maxima(series, [Era(date(2011, 1, 1), 6, (2,))])


def test_reports_miss_more_of_a_rare_sector():
    assert continuous_ratio(6, 1) == continuous_ratio(6)
    assert continuous_ratio(6) - continuous_ratio(6, 0.1) == pytest.approx(0.0209 * (35 / 6) ** 0.4627)
    with pytest.raises(WindstreamError, match="sector's frequency"):
        continuous_ratio(6, 0)


def test_each_sector_has_its_own_top_and_is_corrected_by_its_frequency():
    hours = JANUARY[::3]
    direction_deg = np.where(hours % 12 == 0, 100.0, 350.0)
    direction_deg[1], direction_deg[2] = 180, np.nan
    series = series_of(3600 * hours, speed_ms=np.where(hours == 24, 20, 10), direction_deg=direction_deg)
    sectors = wind_sectors([series], 4)
    assert [round(each.frequency * len(hours)) for each in sectors] == [184, 62, 1, 0]
    [north], [east], [south], west = (monthly_maxima(series, sector=each) for each in sectors)
    assert (north.observed_ms, east.observed_ms, east.sampling, west) == (10, 20, "3-hourly", [])
    assert east.continuous_ms == pytest.approx(20 / continuous_ratio(3, 0.25))
    assert east.hourly_ms == pytest.approx(east.continuous_ms * continuous_ratio(1, 0.25))
    assert (south.observed_ms, south.continuous_ms) == (10, None)
