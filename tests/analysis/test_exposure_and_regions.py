"""Dated metadata in the archive, and the fits, maps and pools that use it."""

from datetime import date

import numpy as np
import psycopg
import pytest

from tests.support.database import tables
from tests.support.exposure import BACKGROUND, LEVELS, REGION, SIGNATURE, add_region, describe, make_automatic
from tests.support.health import add_history
from tests.support.reports import DOWNBURST, afternoon, feed
from windstream.analysis.exposure import eras, estimates
from windstream.analysis.fits import fits
from windstream.analysis.fits.pool import PoolOptions, pool
from windstream.analysis.maps.interpolation import Interpolation
from windstream.analysis.maps.options import MapOptions
from windstream.analysis.maps.regional_map import make_map
from windstream.analysis.maps.station_levels import of_archive, of_table
from windstream.analysis.record import health
from windstream.exposure import gust_factor, gust_multiplier
from windstream.extremes import FitOptions, return_level
from windstream.formats.user.background import read_background
from windstream.model.errors import NotFoundError, WindstreamError
from windstream.pipeline import bulk
from windstream.pipeline.fitter import refresh_fits
from windstream.quality.health import Override, OverrideAction
from windstream.store import stale

OPTIONS = FitOptions()


def design_ms(database, station, basis=None):
    return return_level(database.run(fits.compute, station, OPTIONS, None, basis)[-1], 50)


def table_map(text=LEVELS, background=None, **choices):
    options = MapOptions(**{"nodes": 30} | choices)
    return make_map(
        of_table(text.encode(), options), options, background and read_background(background.encode())
    )


def test_edits_are_signed_kept_for_ever_and_outlive_a_rebuild(database, pipeline):
    feed(pipeline, afternoon("SBBU", DOWNBURST))
    before = tables(database)
    describe(database, "SBBU", height_m=6, terrain=[4], anemometer="cups", distance_constant_m=9)
    describe(database, "SBBU", date(2010, 1, 1), height_m=10)
    describe(database, "SBBU", date(2020, 1, 1), anemometer="sonic")
    database.run(eras.remove_era, "SBBU", date(2010, 1, 1), SIGNATURE._replace(who="ana"))
    bulk.rebuild(pipeline, ["SBBU"], lambda *_: None, 1)

    first, second = database.run(eras.eras, "SBBU")
    assert (first["last_day"], first["sectors"][0]["gust_factor"]) == (date(2019, 12, 31), 1.236)
    assert (second["height_m"], second["terrain"], second["distance_constant_m"]) == (10, [4], None)
    edits = database.run(eras.history, "SBBU")
    assert [(edit["action"], edit["who"]) for edit in edits] == [("remove", "ana"), *[("set", "ops")] * 3]
    assert edits[0]["decided_at"] == SIGNATURE.decided_at
    assert tables(database) == before
    with pytest.raises(psycopg.Error, match="append-only"), database.transaction() as connection:
        connection.execute("DELETE FROM exposure_edits")
    with pytest.raises(NotFoundError, match="no era of SBBU begins"):
        database.run(eras.remove_era, "SBBU", date(2010, 1, 1), SIGNATURE)
    with pytest.raises(NotFoundError, match="no station"):
        describe(database, "NOWHERE", height_m=10)


def test_a_fit_is_standardised_only_on_request_and_only_with_metadata(database):
    add_history(database, "SBGR")
    observed = database.run(fits.compute, "SBGR", OPTIONS)
    with pytest.raises(WindstreamError, match="cannot standardise SBGR: it has no metadata"):
        design_ms(database, "SBGR", "terrain")
    describe(database, "SBGR", date(2023, 1, 1), height_m=6, terrain=[4])
    with pytest.raises(WindstreamError, match="its metadata begins on 2023-01-01"):
        design_ms(database, "SBGR", "terrain")
    describe(database, "SBGR", height_m=6, terrain=[4])

    standard = database.run(fits.compute, "SBGR", OPTIONS, None, "terrain")
    assert return_level(standard[-1], 50) == pytest.approx(1.2363 * return_level(observed[-1], 50), abs=0.02)
    assert all(fit["standardised"] and "Standardised to 10 m" in fit["notes"][0] for fit in standard)
    assert database.run(fits.compute, "SBGR", OPTIONS) == observed
    assert all(
        each["standardised"] for each in database.run(fits.directions, "SBGR", OPTIONS, None, "terrain")
    )


def test_an_automatic_station_gives_its_roughness_and_can_be_standardised_by_it(database):
    add_history(database, "A001")
    with pytest.raises(WindstreamError, match="A001 has no gust factors"):
        database.run(estimates.roughness, "A001")
    make_automatic(database, "A001", gust_factor(0.3, 10, 8, period_s=3600))
    assert database.run(estimates.roughness, "A001", 1)[0]["reason"] == "the height is unknown"

    describe(database, "A001", height_m=10, anemometer="sonic")
    sectors = database.run(estimates.roughness, "A001", 4)
    assert [(each["roughness_m"], each["category"]) for each in sectors] == [
        pytest.approx((0.3, 3), abs=0.01)
    ] * 4
    expected_ms = design_ms(database, "A001") * gust_multiplier(0.3, 10, 8, period_s=3600)
    assert design_ms(database, "A001", "gustiness") == pytest.approx(expected_ms, abs=0.05)


def test_mean_winds_leave_out_excluded_days(database):
    add_history(database, "SBGR", years=0.4)
    database.run(
        health.add_override,
        Override("SBGR", OverrideAction.EXCLUDE, date(2024, 1, 1), date(2024, 1, 31), *SIGNATURE),
    )
    months = database.run(estimates.mean_winds, "SBGR", monthly=True)
    assert [(each["time"].month, each["days"]) for each in months] == [(10, 25), (11, 30), (12, 31), (2, 29)]
    with pytest.raises(WindstreamError, match="cannot standardise SBGR"):
        database.run(estimates.mean_winds, "SBGR", standardise=True)


def test_maps_and_pools_of_the_archive(database, settings):
    add_region(database, settings)
    stored = database.run(of_archive, MapOptions(), OPTIONS)
    regional = make_map(stored, MapOptions(nodes=20))
    assert {each["station"]: each["used"] for each in regional.stations} == {
        id_: id_ != "SBSJ" for id_ in REGION
    }
    assert regional.summary["standardised"] is False
    other_period = database.run(of_archive, MapOptions(return_period=70, without=("SBKP",)), OPTIONS)
    assert (
        other_period.sites[0].gust_ms
        > stored.sites[0].gust_ms
        == pytest.approx(design_ms(database, "SBGR"), abs=1e-3)
    )
    assert other_period.left_out == {"SBKP": "left out on request"}

    for station in ("SBGR", "SBSP"):
        describe(database, station, height_m=10, terrain=[3])
    standard = database.run(of_archive, MapOptions(), OPTIONS, None, "terrain")
    assert standard.sites[0].gust_ms == pytest.approx(stored.sites[0].gust_ms / 0.94, abs=0.02)
    with pytest.raises(WindstreamError, match=r"has 2 \(2 left out: it has no metadata\)"):
        make_map(standard, MapOptions())

    mixed = database.run(pool, ["SBGR", "SBSP"], PoolOptions(), None, "terrain")[-1]
    assert mixed["standardised"]
    assert return_level(mixed, 50) == pytest.approx(standard.sites[1].gust_ms, abs=0.5)
    assert (
        "outside the interval of SBSJ" in database.run(pool, ["SBKP", "SBSJ"], PoolOptions())[-1]["notes"][-1]
    )
    with pytest.raises(WindstreamError, match="cannot standardise SBKP"):
        database.run(pool, ["SBGR", "SBKP"], PoolOptions(), None, "terrain")


def test_an_archive_with_no_map_says_why(database, settings):
    add_history(database, "SBGR", years=3.1)
    add_history(database, "SBSP", years=1)
    database.run(stale.mark_stations, ["SBGR", "SBSP"])
    too_short = "1 left out: it has under 2 valid years"
    with pytest.raises(WindstreamError, match=f"1 left out: it has not been fitted yet; {too_short}"):
        make_map(database.run(of_archive, MapOptions(), OPTIONS), MapOptions())
    refresh_fits(database, settings)
    with pytest.raises(WindstreamError, match=rf"has 1 \({too_short}\)"):
        make_map(database.run(of_archive, MapOptions(), OPTIONS), MapOptions())


def test_regional_levels_are_tried_against_each_stations_own_fit(database, settings):
    add_region(database, settings)
    options = MapOptions(at=(-23.5, -46.5), nodes=10)
    alone = database.run(of_archive, options, OPTIONS)
    borrowed = database.run(of_archive, options, FitOptions(method="regional"))
    own_ms = [site.gust_ms for site in alone.sites]
    assert [site.gust_ms for site in borrowed.sites] != own_ms
    assert Interpolation(borrowed, options).leave_one_out().own_ms.tolist() == pytest.approx(own_ms)


def test_all_stations_are_used_if_too_few_govern():
    two_govern = "station,gust_ms\nSBGR,40\nSBSP,40\nSBKP,30\nSBSJ,30\n"
    summary = table_map(two_govern).summary
    assert summary["stations_used"] == 4
    assert "Fewer than 3 stations govern, so all are used." in summary["notes"]
    with pytest.raises(WindstreamError, match="only 2 stations govern"):
        table_map(two_govern, stations="governing")


def test_the_interval_at_a_place_follows_the_minimum_and_s3_and_needs_four_stations():
    plain = table_map(at=(-23.5, -46.5)).summary["at"]
    scaled = table_map(at=(-23.5, -46.5), minimum=30, lifetime=100, probability=0.1).summary["at"]
    assert plain["lower_ms"] < 30 < plain["gust_ms"] < plain["upper_ms"]
    assert (scaled["lower_ms"], scaled["upper_ms"]) == pytest.approx(
        (1.2712 * 30, 1.2712 * plain["upper_ms"]), abs=0.02
    )
    far = table_map(at=(0, 0)).summary["at"]
    assert (far["gust_ms"], far["lower_ms"], far["upper_ms"]) == (None, None, None)
    three = table_map(LEVELS, without=("SBSJ",), at=(-23.5, -46.5)).summary
    assert (three["at"]["lower_ms"], three["at"]["leave_one_out"]) == (None, None)
    assert any(note.startswith("There is no interval") for note in three["notes"])


def test_the_minimum_applies_before_s3():
    plain, scaled = table_map(), table_map(minimum=38, lifetime=100, probability=0.1)
    assert np.nanmin(plain.grid.gust_ms) < 38
    np.testing.assert_allclose(scaled.grid.gust_ms, 1.2712 * np.maximum(plain.grid.gust_ms, 38), atol=0.005)
    with pytest.raises(WindstreamError, match="not both"):
        MapOptions(lifetime=100, return_period=10).check_s3()


def test_a_background_needs_errors_and_drops_the_stations_off_it():
    with pytest.raises(WindstreamError, match="give the station error"):
        table_map(background=BACKGROUND)
    regional = table_map(LEVELS + "SBPA,20,40\nXXXX,5,30\n", BACKGROUND, station_error=1)
    assert {each["station"]: each["reason"] for each in regional.summary["left_out"]} == {
        "XXXX": "its position is unknown",
        "SBPA": "it lies outside the background",
    }
    assert regional.grid.gust_ms[0, 0] == pytest.approx(30, abs=0.01)
    assert 36 < regional.stations[0]["map_ms"] < 40


@pytest.mark.parametrize("text", [LEVELS, "station,gust_ms\nSBGR,30\nSBSP,30\nSBKP,30\n"])
def test_the_bands_are_valid_geojson_and_cover_the_grid(text):
    regional = table_map(text, reach=2000, interval=1)
    area = 0
    for band in (each for each in regional.as_geojson()["features"] if each["properties"]["kind"] == "band"):
        for polygon in band["geometry"]["coordinates"]:
            for place, ring in enumerate(polygon):
                x, y = np.array(ring).T
                signed = (x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2
                assert ring[0] == ring[-1]
                assert signed <= 1e-6 if place else signed >= -1e-6  # holes turn clockwise
                area += signed
    west, south, east, north = regional.grid.bounds
    assert area == pytest.approx((east - west) * (north - south), rel=1e-3)
