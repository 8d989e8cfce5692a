"""Vallis's nodes and map, from his published fits."""

import csv

import numpy as np
import pytest

from windstream.analysis.maps.options import MapOptions
from windstream.analysis.maps.regional_map import make_map
from windstream.analysis.maps.station_levels import of_table
from windstream.regional import governing_stations, local_polynomial, map_surface, node_test

pytestmark = pytest.mark.realdata

# What Vallis 7.3 leaves out: suspect anemometers, summits, and stations that would flatten the peak
ANEMOMETERS = ("SBGR/PAS31-3", "SBGL/PAS31-3")
SUMMITS = ("A845", "A610", "F501")
AROUND_THE_PEAK = ("A858", "A857", "A855", "A853", "SBCA", "SARI", "SARP")


@pytest.fixture(scope="module")
def table(shared):
    return (shared / "reference" / "published_fits.csv").read_bytes()


def non_synoptic(*without):
    return MapOptions(storm_type="non_synoptic", without=(*ANEMOMETERS, *without))


@pytest.mark.parametrize(
    ("node", "mean_ms", "weak"),
    [((-23.5, -46.5), 35.7, {"A755", "SBST", "SBSJ"}), ((-23, -43.5), 32.1, {"SBJR", "SBAF", "SBSC"})],
)
def test_the_nodes_of_tables_7_3_and_7_4(table, node, mean_ms, weak):
    found = node_test(of_table(table, non_synoptic()).sites, *node)
    assert round(found.mean_ms, 1) == mean_ms
    assert {site.station for site in found.underperformers} == weak


def test_nearly_the_same_stations_govern(table):
    published = {
        row["station"] for row in csv.DictReader(table.decode().splitlines()) if row["governing_n"] == "1"
    }
    ours = {site.station for site in governing_stations(of_table(table, non_synoptic(*SUMMITS)).sites)}
    assert len(ours & published) > 0.95 * max(len(ours), len(published))


def test_between_his_stations_the_surface_stays_close_to_his_polynomials(table):
    sites = governing_stations(of_table(table, non_synoptic(*SUMMITS, *AROUND_THE_PEAK)).sites)
    grid = np.meshgrid(np.arange(-34, 5), np.arange(-74, -34))
    differences = map_surface(sites, *grid, reach_km=100) - local_polynomial(sites, *grid)
    assert np.sqrt(np.nanmean(differences**2)) < 1


def test_the_map_peaks_in_western_santa_catarina_and_is_lowest_in_the_north_east(table):
    choices = non_synoptic(*SUMMITS, *AROUND_THE_PEAK)
    regional = make_map(of_table(table, choices), choices)
    top = max((each for each in regional.stations if each["map_ms"]), key=lambda each: each["map_ms"])
    assert top["map_ms"] == pytest.approx(46, abs=1)
    assert (top["latitude"], top["longitude"]) == pytest.approx((-27, -52.7), abs=0.7)
    assert np.nanmax(regional.grid.gust_ms) <= top["map_ms"]
    coast = [
        each["map_ms"] for each in regional.stations if each["longitude"] > -36.5 and each["latitude"] < -5
    ]
    assert np.median(coast) == pytest.approx(24, abs=1.5)
