"""Roughness from gust factors."""

from datetime import UTC, date, datetime

import numpy as np
import pytest

from tests.support.exposure import series_of
from windstream.exposure import (
    Anemometer,
    Era,
    gust_factor,
    gust_multiplier,
    gust_samples,
    roughness_by_sector,
    roughness_length,
    standardise_by_gustiness,
    terrain_factors,
)
from windstream.exposure.beljaars import _FREQUENCY_HZ, _kaimal_spectrum
from windstream.model.errors import WindstreamError
from windstream.model.events import Verdict
from windstream.model.observations import Kind
from windstream.model.record import Peak, Record

SONIC = Era(date(2010, 1, 1), 10, anemometer="Gill WindSonic")


def windy_years(factor_of, years, directions=(0, 90, 180, 270)):
    """Each year has 50 hours of a steady 8 m/s from each direction."""
    year, direction, hour = (
        each.ravel() for each in np.meshgrid(range(years), directions, range(50), indexing="ij")
    )
    noise = np.random.default_rng(0).normal(0, 0.05, len(year))
    seconds = 3600 * (8766 * year + 100 + direction + hour)
    gust_ms = 8 * (factor_of(year, direction) + noise)
    return gust_samples(series_of(seconds, speed_ms=8, gust_ms=gust_ms, direction_deg=direction))


def test_open_ground_has_the_gust_factor_of_the_codes():
    assert gust_factor(0.07, 10, 25) == pytest.approx(1.45, abs=0.06)  # NBR 6123
    assert gust_factor(0.03, 10, 25, period_s=3600) == pytest.approx(1.52, abs=0.03)  # Durst's curve


def simulated_turbulence():
    """100 periods of ten minutes at 20 Hz, as a share of a 12 m/s mean at 10 m over a roughness of 0.3 m."""
    random = np.random.default_rng(0)
    frequency_hz = np.fft.rfftfreq(12_000, 0.05)[1:]
    spectrum = (
        np.interp(frequency_hz, _FREQUENCY_HZ, _kaimal_spectrum(10, 12)) * (0.4 / np.log(10 / 0.3)) ** 2
    )
    waves = np.sqrt(spectrum / 1200) * (random.normal(size=(100, 6000, 2)) @ [1, 1j])
    return 12_000 * np.fft.irfft(np.pad(waves, ((0, 0), (1, 0)))) / 2**0.5


def test_the_model_matches_the_peaks_of_a_simulated_wind():
    running = simulated_turbulence().cumsum(axis=1)
    gusts = ((running[:, 60:] - running[:, :-60]) / 60).max(axis=1)
    assert gust_factor(0.3, 10, 12) == pytest.approx(1 + gusts.mean(), abs=0.06)


def test_a_slow_instrument_misses_gusts_and_is_made_up_for():
    for slow in (Anemometer(13), Anemometer(gust_s=5), Anemometer(recorder_s=1)):
        factor = gust_factor(0.07, 10, 10, slow)
        assert factor < gust_factor(0.07, 10, 10)
        assert roughness_length(factor, 10, 10, slow) == pytest.approx(0.07)
        assert gust_multiplier(0.07, 10, 10, slow) == pytest.approx(gust_factor(0.07, 10, 10) / factor)
    assert gust_multiplier(0.07, 5, 10) > gust_multiplier(0.07, 10, 10) == pytest.approx(1)


@pytest.mark.parametrize(("roughness_m", "category"), [(0.005, 1), (0.3, 3)])
def test_the_multiplier_is_near_the_factor_of_the_same_terrain(roughness_m, category):
    assert gust_multiplier(roughness_m, 10, 10) == pytest.approx(terrain_factors(10, category).gust, rel=0.06)


def test_only_steady_strong_hours_of_an_automatic_station_give_samples():
    hours = 3600 * np.array([0, 1, 2, 3, 4, 5, 7, 8, 9])
    columns = {
        "speed_ms": [7, 9, 9, 14, 4, 4, 8, 8, 8],
        "direction_deg": [350, 10, 60, 60, 60, 60, 60, np.nan, 60],
        "gust_ms": 16,
    }
    [sample] = gust_samples(series_of(hours, **columns))
    assert sample.tolist()[1:] == (0, 8, 2, 3600)
    assert not len(gust_samples(series_of(hours, Kind.METAR, **columns)))
    assert not len(gust_samples(series_of([])))


def test_minutes_give_a_sample_for_each_whole_ten():
    minutes = np.delete(np.arange(1, 31), 14)
    series = series_of(60 * minutes, Kind.MINUTE, speed_ms=10, gust_ms=12 + minutes / 10, direction_deg=90)
    assert gust_samples(series)[["gust_factor", "period_s"]].tolist() == [(1.3, 600), (1.5, 600)]


def test_each_sector_and_era_gets_its_own_roughness():
    cups = Era(date(2012, 1, 1), 6, anemometer="a heavy cup", distance_constant_m=10)

    def truth(year, direction):
        era = SONIC if year < 2 else cups
        return gust_factor(0.5 if direction == 90 else 0.03, era.height_m, 8, era.instrument, 3600)

    found = roughness_by_sector(windy_years(np.vectorize(truth), 4, (0, 90, 180)), [cups, SONIC], 4)
    assert [each.roughness_m or 0 for each in found] == pytest.approx([0.03, 0.5, 0.03, 0] * 2, rel=0.2)
    assert found[1].years == (2010, 2011)
    assert found[3].reason == "under 30 periods of steady, strong wind"


@pytest.mark.parametrize(("years", "per_decade", "trend"), [(12, 0.1, 0.1), (9, 0.1, None), (12, 0.02, None)])
def test_a_trend_needs_ten_years_and_some_size(years, per_decade, trend):
    [found] = roughness_by_sector(
        windy_years(lambda year, _: 1.8 + per_decade * year / 10, years), [SONIC], 1
    )
    assert found.trend_per_decade == pytest.approx(trend, abs=0.01)
    assert (found.multiplier_in(2010) != found.multiplier_in(2018)) == bool(trend)
    assert found.multiplier_in(2050) == found.multiplier_in(2021)


@pytest.mark.parametrize(
    ("era", "factor", "reason"),
    [
        (Era(date(2010, 1, 1)), 1.6, "height is unknown"),
        (Era(date(2010, 1, 1), 10, anemometer="ours"), 1.6, "distance constant is unknown"),
        (SONIC, 1.15, "no ground gives"),
        (SONIC, 4.5, "no ground gives"),
    ],
)
def test_a_gust_factor_that_cannot_give_a_roughness_says_why(era, factor, reason):
    [found] = roughness_by_sector(windy_years(lambda *_: factor, 1), [era], 1)
    assert (found.gust_factor, found.roughness_m) == (pytest.approx(factor, abs=0.02), None)
    assert reason in found.reason


def test_standardising_by_gustiness_needs_half_of_the_sectors():
    time = datetime(2010, 6, 1, tzinfo=UTC)
    record = Record(tuple(Peak(time, 20, Verdict.SYNOPTIC, degrees) for degrees in (0, 90, 180)), {})
    samples = windy_years(lambda _, direction: 1.5 + direction / 90, 1, (0, 90))
    sectors = roughness_by_sector(samples, [SONIC], 4)
    standard, notes = standardise_by_gustiness(record, [SONIC], sectors)
    north, east = (round(20 * sector.multiplier, 2) for sector in sectors[:2])
    assert [peak.gust_ms for peak in standard.peaks] == [north, east, max(north, east)]
    assert north < east
    assert "largest factor: 1," in notes[1]
    with pytest.raises(WindstreamError, match="only 2 of 8 sectors"):
        standardise_by_gustiness(record, [SONIC], roughness_by_sector(samples, [SONIC], 8))


def test_the_discrete_filter_is_that_of_a_running_mean_of_samples():
    frequency_hz = np.array([0.01, 0.2, 1 / 3, 0.5, 1, 1.2, 2])
    of_three = np.abs(np.exp(2j * np.pi * np.outer(frequency_hz, range(3))).mean(axis=1)) ** 2
    assert Anemometer(sample_s=1).response(frequency_hz, 10) == pytest.approx(of_three)
    assert gust_factor(0.07, 10, 10, Anemometer(sample_s=0.01)) == pytest.approx(
        gust_factor(0.07, 10, 10), 1e-3
    )
    with pytest.raises(WindstreamError, match="no whole number of samples"):
        Era(date(2010, 1, 1), sample_s=2)


@pytest.mark.parametrize("sample_s", [0.25, 1, 3])
def test_sampling_changes_the_gust_as_it_does_in_a_simulated_wind(sample_s):
    turbulence = simulated_turbulence()

    def mean_gust(step):
        running = turbulence[:, ::step].cumsum(axis=1)
        count = 60 // step
        return ((running[:, count:] - running[:, :-count]) / count).max(axis=1).mean()

    modelled = (gust_factor(0.3, 10, 12, Anemometer(sample_s=sample_s)) - 1) / (gust_factor(0.3, 10, 12) - 1)
    assert modelled == pytest.approx(mean_gust(round(sample_s / 0.05)) / mean_gust(1), abs=0.03)
