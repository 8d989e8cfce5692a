"""Wind with rain, on climates whose true levels are known."""

from dataclasses import FrozenInstanceError, asdict, replace

import numpy as np
import pytest
from scipy.stats import gumbel_r

from windstream.extremes import RainOptions, WetWinds, independent_storms, joint_curves, wind_with_rain
from windstream.extremes.rain import independent_peaks
from windstream.model.errors import WindstreamError
from windstream.model.events import Verdict
from windstream.model.record import Peak
from windstream.model.times import DAY_S, from_seconds

YEARS, A_YEAR = 20, 60


def showers(seed=0, years=YEARS):
    """Gusts of Gumbel's law (12, 2.5), and rain of mean 8 mm that knows nothing of them."""
    random, count = np.random.default_rng(seed), years * A_YEAR
    return WetWinds.of(
        5 * DAY_S * np.arange(count), random.gumbel(12, 2.5, count), random.exponential(8, count), years
    )


def true_gust(years, rain_mm):
    return gumbel_r.isf(1 / (years * A_YEAR * np.exp(-rain_mm / 8)), 12, 2.5)


def test_the_events_are_the_independent_storms_four_days_apart():
    random = np.random.default_rng(0)
    time_s = np.unique(random.integers(0, 4000, 3000)) * 3600.0
    gusts = random.integers(5, 20, len(time_s)).astype(float)
    peaks = [
        Peak(from_seconds(time), gust, Verdict.SYNOPTIC) for time, gust in zip(time_s, gusts, strict=True)
    ]
    assert independent_peaks(time_s, gusts)[::-1].tolist() == [
        s.gust_ms for s in independent_storms(peaks, 96)
    ]


def test_levels_are_those_of_masterss_recipe():
    wet = showers()
    gusts = wet.gust_ms[wet.rain_mm >= 5]
    scale = np.abs(gusts[:, None] - gusts).sum() / (2 * len(gusts) * (len(gusts) - 1)) / np.log(2)
    law = gumbel_r(gusts.mean() - np.euler_gamma * scale, scale)
    for level in wind_with_rain(wet, 5.005).levels:
        assert level.gust_ms == pytest.approx(law.isf(YEARS / len(gusts) / level.return_period), abs=0.001)


@pytest.mark.parametrize("method", ["l-moments", "br-mis"])
def test_the_interval_holds_the_true_level(method):
    options = RainOptions(method=method, return_periods=[50])
    fits = [wind_with_rain(showers(seed, years=4), 0.001, options) for seed in range(400)]
    held = [fit.levels[0].lower_ms <= true_gust(50, 0) <= fit.levels[0].upper_ms for fit in fits]
    assert 0.92 <= np.mean(held) <= 0.98
    assert np.mean([fit.bias is not None for fit in fits]) < 0.1


def test_a_tail_that_the_bulk_misses_is_called_out():
    wet = showers()
    assert wind_with_rain(wet._replace(gust_ms=np.minimum(wet.gust_ms, 22)), 1).bias == "high"
    hurricanes = wet.gust_ms + 35 * (np.arange(len(wet.gust_ms)) % 400 == 0)
    assert wind_with_rain(wet._replace(gust_ms=hurricanes), 1).bias == "low"


def test_a_hundredth_of_an_inch_reaches_its_threshold_as_stored():
    wet = WetWinds.of([0, 5 * DAY_S, 10 * DAY_S, 15 * DAY_S], [9, 8, 30, np.nan], [0.25, 0.51, 0, 1], 3)
    assert [wind_with_rain(wet, mm)[1:3] for mm in (0.254, 0.508, 0.762)] == [(2, 9), (1, 8), (0, None)]


@pytest.mark.parametrize(
    ("wet", "rain_mm", "reason"),
    [
        (showers(), 30, "too few independent events"),
        (showers()._replace(years=1.9), 1, "too few valid years"),
        (showers()._replace(years=900), 1, "too few for a 1-year level"),
        (showers()._replace(gust_ms=np.full(YEARS * A_YEAR, 9.0)), 1, "fewer than 3 different"),
    ],
)
def test_too_little_gives_a_reason(wet, rain_mm, reason):
    fit = wind_with_rain(wet, rain_mm)
    assert reason in fit.reason
    assert not fit.levels


def test_the_joint_curves_follow_the_truth_beyond_the_fitted_rain():
    wet = showers()
    fits = [wind_with_rain(wet, mm) for mm in (0.2, 1, 2, 5, 10, 15, 20, 25)]
    assert not fits[-1].levels
    curves = joint_curves(wet, fits)
    for curve in curves:
        gusts, rains = np.array(curve.line).T
        assert (np.diff(gusts) >= 0).all()
        assert (np.diff(rains) <= 0).all()
        assert curve.gust_with(500) is None
    for curve in curves[2:5]:
        for rain_mm in (1, 10, 25):
            assert curve.gust_with(rain_mm) == pytest.approx(true_gust(curve.return_period, rain_mm), rel=0.1)
    with pytest.raises(WindstreamError, match="3 thresholds"):
        joint_curves(wet, fits[:2])


def test_rain_options_are_a_frozen_dataclass_that_takes_any_numbers():
    options = replace(RainOptions(least_events=50.5), return_periods=np.array([50, 10, 10]))
    assert asdict(options) == {"method": RainOptions.method, "return_periods": (10, 50), "least_events": 50.5}
    assert RainOptions(least_events=np.int64(30), return_periods=range(1, 3)).return_periods == (1, 2)
    with pytest.raises(FrozenInstanceError):
        options.method = "br-mis"


@pytest.mark.parametrize(
    "bad",
    [
        lambda: WetWinds.of([1, 2], [1], [1], 3),
        lambda: WetWinds.of([1], [-1], [1], 3),
        lambda: wind_with_rain(showers(), float("nan")),
        lambda: RainOptions(method="gev"),
        lambda: RainOptions(least_events=5),
        lambda: RainOptions(return_periods=[0]),
    ],
)
def test_bad_input_is_refused(bad):
    with pytest.raises(WindstreamError):
        bad()
