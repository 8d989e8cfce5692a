"""Published figures."""

import numpy as np
import pytest

from benchmarks.monte_carlo import TABLE_6_6, vallis_ratios
from tests.support.climates import level
from windstream import extremes
from windstream.extremes import FitOptions, fit_maxima
from windstream.formats.user.maxima import read_maxima


@pytest.fixture
def maxima(shared):
    return lambda name: read_maxima((shared / "data/extremes" / name).read_bytes()).values


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("estimator", "expected", "digits"),
    [
        (extremes.gumbel_moments, [27.84, 2.47], 2),
        (extremes.gumbel_least_squares, [27.811, 2.659], 3),
        (extremes.gumbel_gringorten, [27.840, 2.513], 3),
        (extremes.gumbel_likelihood, [27.889, 2.420], 3),
    ],
)
def test_east_sale(maxima, estimator, expected, digits):
    assert np.round(estimator(maxima("east_sale.dat")), digits).tolist() == expected


@pytest.mark.realdata
def test_great_falls_was_published_with_the_sample_deviation(maxima):
    fit = fit_maxima(maxima("great_falls.csv"), FitOptions(method="moments-sample"))
    assert [round(level(fit, years).gust_ms) for years in (50, 1000)] == [76, 91]


@pytest.mark.realdata
def test_oxford(maxima):
    found = fit_maxima(maxima("oxford_tmax_not_wind.csv"), FitOptions(method="gev")).parameters
    names = ("location", "scale", "shape")
    assert [round(found[name], 3) for name in names] == [83.839, 4.260, -0.287]
    assert [round(found[f"{name}_error"], 3) for name in names] == [0.523, 0.366, 0.068]


@pytest.mark.realdata
def test_lisbon(maxima):
    assert np.round(extremes.gev(maxima("lisbon.csv"))[:3], 3).tolist() == [96.032, 12.852, -0.199]


def test_blue_weights_match_vallis_table_f2():
    assert extremes.blue_weights(10).round(4).tolist() == [
        [0.2229, 0.1623, 0.1338, 0.1129, 0.0956, 0.0806, 0.0670, 0.0542, 0.0417, 0.0289],
        [-0.3478, -0.0912, -0.0192, 0.0222, 0.0487, 0.0661, 0.0770, 0.0828, 0.0836, 0.0779],
    ]


@pytest.mark.parametrize("storms_per_year", TABLE_6_6)
def test_br_mis_reproduces_vallis_table_6_6(storms_per_year):
    ours = [vallis_ratios(storms_per_year, lowest, seeds=range(3)) for lowest in (-np.inf, -1)]
    assert np.array(ours) == pytest.approx(np.array(TABLE_6_6[storms_per_year]), abs=0.02)
