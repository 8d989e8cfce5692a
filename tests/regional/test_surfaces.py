"""Governing stations, local polynomials, Bratseth's scheme and S3."""

import numpy as np
import pytest

from windstream.model.errors import WindstreamError
from windstream.model.stations import distance_km
from windstream.regional import (
    Grid,
    Site,
    bratseth,
    governing_stations,
    local_polynomial,
    map_surface,
    node_test,
    s3_factor,
)
from windstream.regional.governing import NodeTests
from windstream.regional.leave_one_out import leave_one_out
from windstream.regional.sites import column, distances_km

TABLE_7_5 = {
    1: (0.85, 0.78, 0.68, 0.64, 0.61, 0.57),
    5: (1.00, 0.93, 0.82, 0.79, 0.76, 0.71),
    10: (1.06, 0.99, 0.89, 0.85, 0.82, 0.78),
    50: (1.21, 1.14, 1.03, 1.00, 0.97, 0.92),
    100: (1.27, 1.20, 1.10, 1.07, 1.03, 0.99),
    500: (1.42, 1.35, 1.25, 1.21, 1.18, 1.14),
    1000: (1.48, 1.41, 1.31, 1.28, 1.25, 1.20),
}
SLOPE = Grid(np.array([-5.0, 5]), np.array([-5.0, 5]), np.array([[28.0, 30], [30, 32]]))


def scattered(level_of, count=80, error_ms=None, centre=0):
    places = np.random.default_rng(0).uniform(-4, 4, (count, 2)).tolist()
    return [
        Site(f"S{n}", north, (east + centre + 180) % 360 - 180, level_of(north, east), error_ms=error_ms)
        for n, (north, east) in enumerate(places)
    ]


def test_s3_is_vallis_table_7_5():
    for lifetime, row in TABLE_7_5.items():
        assert tuple(round(s3_factor(lifetime, risk), 2) for risk in (0.1, 0.2, 0.5, 0.63, 0.75, 0.9)) == row
    with pytest.raises(WindstreamError, match="probability"):
        s3_factor(50, 63)


def test_distances_are_great_circles():
    site = Site("SBGR", -23.43, -46.47, 30)
    for place in ((-23.43, -46.47), (51.5, 0), (-20, 179), (-90, 0)):
        assert distances_km([site], *place).item() == pytest.approx(
            distance_km(-23.43, -46.47, *place), abs=1e-6
        )


def test_a_weak_station_does_not_govern_unless_its_record_outweighs_its_neighbours():
    strong = [Site(f"S{n}", -20, -50 + n / 10, 35, years=5) for n in range(7)]
    assert governing_stations([*strong, Site("weak", -20.1, -50, 31, years=5)]) == strong
    assert len(governing_stations([*strong, Site("weak", -20.1, -50, 31, years=30)])) == 8


def test_a_station_is_not_compared_with_those_of_another_climate():
    stormy = [Site(f"S{n}", -29, -54 + n / 2, 38, years=10) for n in range(7)]
    calm = Site("Salvador", -13, -38.5, 24, years=10)
    assert calm in governing_stations([*stormy, calm])
    assert node_test([*stormy, calm], -13, -38.5) == ((calm,), 24, ())
    assert node_test([*stormy, calm], 0, -30).nearest == (calm,)


def test_leaving_a_station_out_of_the_node_tests_is_the_same_as_never_having_it():
    random = np.random.default_rng(2)
    sites = scattered(lambda north, east: random.normal(33, 3), count=25)
    tests = NodeTests(sites)
    for place in range(len(sites)):
        assert tests.governing(without=place) == governing_stations(sites[:place] + sites[place + 1 :])


def test_the_surface_does_not_continue_a_trend_beyond_its_stations():
    random = np.random.default_rng(3)
    sites = scattered(lambda north, east: random.normal(30 + north**2 / 2, 3))
    places = column(sites, "latitude"), column(sites, "longitude")
    at_stations = map_surface(sites, *places)
    assert at_stations == pytest.approx(local_polynomial(sites, *places), abs=1e-3)
    grid = np.meshgrid(np.linspace(-7, 7, 40), np.linspace(-7, 7, 40))
    assert np.nanmax(local_polynomial(sites, *grid)) > at_stations.max() + 1
    levels = map_surface(sites, *grid)
    assert at_stations.min() <= np.nanmin(levels) < np.nanmax(levels) <= at_stations.max()


def test_the_surface_has_no_steps():
    random = np.random.default_rng(3)
    sites = scattered(lambda north, east: random.normal(33, 4))
    along_the_edge = np.linspace(-4, 4, 2000), -4.5
    assert np.abs(np.diff(local_polynomial(sites, *along_the_edge))).max() > 0.2
    assert np.abs(np.diff(map_surface(sites, *along_the_edge))).max() < 0.03


def test_the_surface_fills_a_gap_only_if_it_is_narrow():
    def ring(radius_deg):
        return [Site(f"S{n}", radius_deg * np.sin(n / 2), radius_deg * np.cos(n / 2), 30) for n in range(13)]

    assert map_surface(ring(5), [0, 0], [0, 8]) == pytest.approx([30, np.nan], nan_ok=True)
    assert np.isnan(map_surface(ring(12), 0, 0))


@pytest.mark.parametrize("governing", [False, True])
def test_the_interval_holds_new_stations_95_times_in_100(governing):
    random = np.random.default_rng(4)

    def level_of(north, east):
        return (33 + north) * random.lognormal(0, 0.12, np.shape(north))

    sites = scattered(level_of, count=150)
    trials = leave_one_out(
        sites,
        lambda others, site: map_surface(others, site.latitude, site.longitude).item(),
        governing=governing,
    )
    north, east = random.uniform(-4, 4, (2, 2000))
    mapped = map_surface(governing_stations(sites) if governing else sites, north, east)
    (lower, upper), new = trials.interval(mapped), level_of(north, east)
    assert 0.92 < np.mean((lower < new) & (new < upper)) < 0.98
    assert (trials.bias_ms > 1) == governing


@pytest.mark.parametrize("centre", [0, 180])
def test_a_quadratic_climate_is_recovered_even_across_the_date_line(centre):
    def climate(north, east):
        return 40 - 0.2 * (north - 1) ** 2 + 0.5 * east + 0.1 * north * east

    north, east = np.meshgrid([-2, 0, 2], [-2, 0, 2])
    sites = scattered(climate, centre=centre)
    assert local_polynomial(sites, north, east + centre) == pytest.approx(climate(north, east), abs=0.02)
    assert local_polynomial(sites, north, east + centre, order=1) != pytest.approx(
        climate(north, east), abs=0.2
    )


def test_a_point_is_the_weighted_least_squares_of_appendix_j():
    sites = scattered(lambda north, east: 30 + np.sin(3 * north) + np.cos(2 * east), count=30)
    x, y, level = np.array([(site.longitude, site.latitude, site.gust_ms) for site in sites]).T
    root_weight = (1 - np.hypot(x, y) * 111.195 / 1000) ** 4
    terms = np.column_stack([x**0, x, y, x * y, x**2, y**2])
    expected = np.linalg.lstsq(terms * root_weight[:, None], level * root_weight)[0][0]
    assert local_polynomial(sites, 0, 0, radius_km=1000) == pytest.approx(expected, abs=0.002)


def test_a_map_stops_near_its_stations_and_within_their_levels():
    in_line = [Site(f"S{n}", 0, n / 10, 30 + n) for n in range(12)]
    near, beside, far = local_polynomial(in_line, [0, 1, 0], [3, 0.5, 4])
    assert (near, beside) == pytest.approx((41, 35), abs=0.01)
    assert np.isnan(far)
    assert 30 < local_polynomial(in_line[:3], 0.5, 0.1) < 32
    with pytest.raises(WindstreamError, match="at least 3"):
        local_polynomial(in_line[:2], 0, 0)


def test_a_grid_interpolates_but_not_outside_or_across_a_hole():
    assert SLOPE.at([0, 5, 5.1], [0, 5, 0]) == pytest.approx([30, 32, np.nan], nan_ok=True)
    holed = Grid(SLOPE.latitudes, SLOPE.longitudes, np.array([[28, 30], [30, np.nan]]))
    assert holed.at([0, -5], [0, 0]) == pytest.approx([np.nan, 29], nan_ok=True)


def test_bratseth_converges_to_optimal_interpolation():
    sites = scattered(lambda north, east: 33 + 3 * np.sin(north * east), error_ms=1)
    north, east, level = np.array([(site.latitude, site.longitude, site.gust_ms) for site in sites]).T
    points = np.random.default_rng(1).uniform(-5, 5, (2, 50))
    between, to_points = (
        np.exp(-((distances_km(sites, *each) / 125) ** 2)) for each in ((north, east), points)
    )
    optimal = SLOPE.at(*points) + to_points @ np.linalg.solve(
        between + np.eye(80) / 4, level - SLOPE.at(north, east)
    )
    assert bratseth(sites, SLOPE, 2, *points) == pytest.approx(optimal, abs=0.01)


def test_a_lone_station_pulls_the_background_by_their_errors():
    site = Site("S", 0, 0, 40, error_ms=1)
    assert bratseth([site], SLOPE, 2, [0, 5, 6], [0, 5, 0]) == pytest.approx([38, 32, np.nan], nan_ok=True)
    for unfit, message in (
        (Site("S", 9, 0, 40, error_ms=1), "outside"),
        (Site("S", 0, 0, 40), "no standard error"),
    ):
        with pytest.raises(WindstreamError, match=message):
            bratseth([unfit], SLOPE, 2, 0, 0)
