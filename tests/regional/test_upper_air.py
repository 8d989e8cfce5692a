"""A map's background from winds on pressure levels."""

import numpy as np
import pytest

from tests.support.reanalysis import gryning_aloft_ms, pressure_levels
from windstream.analysis.reference.background import fit_background
from windstream.formats.user.background import read_background
from windstream.model.errors import WindstreamError
from windstream.regional.upper_air import speed_aloft, surface_mean_ms

LATITUDES, LONGITUDES = (-25, -35), (305, 310)
GROUND_M = np.array([[0, 900], [300, 0.0]])
LOCATION_MS, SCALE_MS = np.array([[14, 16], [18, 21.0]]), np.array([[1, 1.5], [1.5, 2]])


def simulated(years, ground_m=GROUND_M, step_h=6):
    """The maxima are Gumbel's quantiles, so that the fit has no sampling error to hide behind."""
    variates = -np.log(-np.log((np.arange(years) + 0.5) / years))
    return pressure_levels(
        LOCATION_MS + SCALE_MS * variates[:, None, None], LATITUDES, LONGITUDES, ground_m, step_h
    )


def fitted(folder, *datasets, return_period=50):
    for number, dataset in enumerate(datasets):
        dataset.to_netcdf(folder / f"{number}.nc")
    return fit_background([folder], return_period)


@pytest.mark.parametrize(
    ("heights_m", "east_ms", "expected_ms"),
    [
        ((1500, 100, 750), (30, 5, 15), 20),
        ((500, 1000, 1500), (5, 12, 30), 12),
        ((500, 1500, 3000), (-10, 10, 50), 0),  # the components are interpolated, not the speed
        ((500, 900, 1500), (10, np.nan, 20), 15),
        ((100, 400, 700), (5, 10, 15), 15),
        ((1400, 2000, 3000), (5, 10, 15), 5),
        ((-900, -400, 300), (5, 10, 15), np.nan),
    ],
)
def test_the_wind_at_1000_m(heights_m, east_ms, expected_ms):
    east_ms = np.array([east_ms], float)
    found = speed_aloft(east_ms, np.zeros_like(east_ms), np.array([heights_m], float))
    assert found[0] == pytest.approx(expected_ms, nan_ok=True)


@pytest.mark.parametrize("latitude", [-30, 55])
@pytest.mark.parametrize("surface_ms", [6, 25])
def test_gryning_s_profile_within_and_above_the_boundary_layer(latitude, surface_ms):
    aloft_ms = np.array(gryning_aloft_ms(surface_ms, latitude))
    assert surface_mean_ms(aloft_ms, latitude) == pytest.approx(surface_ms, rel=0.002)


def test_the_equator_takes_the_profile_of_ten_degrees():
    assert surface_mean_ms(np.array(gryning_aloft_ms(15, 10)), 0) == pytest.approx(15, rel=0.002)


@pytest.mark.parametrize(("step_h", "return_period", "variate"), [(6, 50, 3.902), (3, 10, 2.250)])
def test_a_known_field_is_recovered_and_the_map_reads_it(tmp_path, step_h, return_period, variate):
    background = fitted(tmp_path, *simulated(30, step_h=step_h), return_period=return_period)
    levels = background.levels
    assert levels.mean_ms == pytest.approx(LOCATION_MS + variate * SCALE_MS, rel=0.01)
    assert levels.gust_ms / levels.mean_ms == pytest.approx(np.full((2, 2), 1.5), abs=0.07)
    grid = read_background("\n".join(background.csv_lines()).encode())
    assert (grid.latitudes.tolist(), grid.longitudes.tolist()) == ([-35, -25], [-55, -50])
    assert grid.gust_ms == pytest.approx(levels.gust_ms[::-1], abs=0.01)
    assert grid.error_ms > 0.2 * levels.gust_ms.mean()


def test_files_may_be_split_and_a_part_year_and_a_summit_are_left_out(tmp_path):
    winds, ground = simulated(11, ground_m=np.array([[0, 900], [4000, 0.0]]))
    early, late = winds.sel(valid_time=slice("1980-06", "1985")), winds.sel(valid_time=slice("1985", None))
    summary = fitted(tmp_path, late[["u", "v"]], late[["z"]], ground, early).summary
    assert (summary["years"], summary["years_left_out"]) == (list(range(1981, 1991)), [1980])
    assert (summary["nodes"], summary["blank_nodes"]) == (4, 1)


@pytest.mark.parametrize(
    ("spoil", "problem"),
    [
        (lambda winds, ground: [winds, ground], "lack 10 whole years .* they have 1,"),
        (lambda winds, ground: [winds], "lack the height of the ground"),
        (lambda winds, ground: [ground], "lack winds and heights"),
        (lambda winds, ground: [winds[["u", "v"]], ground], "lacks the height of the pressure levels"),
        (lambda winds, ground: [winds.isel(pressure_level=[0]), ground], "lacks a second pressure level"),
        (lambda winds, ground: [winds, ground.isel(latitude=[0])], "lacks some latitudes"),
        (lambda winds, ground: [winds.assign(u=winds.u.assign_attrs(units="kt")), ground], "must be in m/s"),
    ],
)
def test_files_are_refused_with_what_they_lack(tmp_path, spoil, problem):
    with pytest.raises(WindstreamError, match=problem):
        fitted(tmp_path, *spoil(*simulated(1)))


@pytest.mark.realdata
def test_the_real_grids(shared):
    folder = shared / "data/geo/grid"
    with pytest.raises(
        WindstreamError, match=r"they have 0, in 36 steps .* top wind at 1,000 m is \d\d\.\d m/s"
    ):
        fit_background([folder / "ncep_r2_catarina_2004.nc"], 50)
    era5 = list(folder.glob("era5*"))
    assert len(era5) == 3
    for path in era5:
        with pytest.raises(WindstreamError, match="lacks winds and heights on pressure levels"):
            fit_background([path], 50)
