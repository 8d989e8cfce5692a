"""Reading land cover from GeoTIFFs, from tiles over HTTP, and with a user's legend."""

import numpy as np
import pytest
import rasterio
from rasterio.enums import Resampling

from tests.support.landcover import (
    GRASS,
    TREES,
    WATER,
    forest_to_the_east,
    north_up,
    tile_server,
    write_cells,
    write_raster,
)
from windstream.analysis.exposure.landcover import find_legend, sample
from windstream.analysis.exposure.rasters import GeoTiff, WorldCover, tile_name
from windstream.exposure.landcover.legends import LEGENDS
from windstream.exposure.landcover.sectors import sector_exposures
from windstream.model.errors import WindstreamError
from windstream.model.stations import Station, catalogue
from windstream.settings.landcover import LandCoverSettings


def sampled(raster, latitude, longitude, model="gryning"):
    return sample(
        Station("MAST", latitude=latitude, longitude=longitude), raster, LEGENDS["worldcover"], model
    )


def mesoscale_m(cover):
    return [sector.mesoscale_roughness_m for sector in sector_exposures(cover, 10)]


@pytest.mark.parametrize(
    ("latitude", "longitude", "crs"),
    [
        (52, 5, "EPSG:4326"),
        (-30, -51, "EPSG:4326"),
        (0.7, -51.4, "EPSG:31976"),
        (-30, -53.5, "EPSG:31982"),
        (65, 30, "EPSG:3035"),  # here the grid's north is 17° from true north
    ],
)
@pytest.mark.parametrize("towards_deg", [45, 195])
def test_half_a_forest_turns_up_in_the_right_sectors(tmp_path, latitude, longitude, crs, towards_deg):
    def classes(north, east):
        angle = np.radians(towards_deg)
        along = north * np.cos(angle) + east * np.cos(np.radians(latitude)) * np.sin(angle)
        return np.where(along > 0, TREES, GRASS)

    path = write_raster(tmp_path / "half.tif", latitude, longitude, classes, crs, radius_m=3500, cells=350)
    for sector in sector_exposures(sampled(GeoTiff(path), latitude, longitude), 10):
        is_forest = np.cos(np.radians(sector.direction_deg - towards_deg)) > 0
        # The forest's edge runs through the mast, so the nearest cells straddle it.
        assert sector.local_roughness_m > 0.9 if is_forest else sector.local_roughness_m < 0.06
        assert sector.mesoscale_roughness_m == pytest.approx(1.5 if is_forest else 0.03, rel=0.2)
        assert (sector.factors.gust > 1) == (sector.factors.mean > 1) == is_forest


@pytest.mark.parametrize(("longitude", "centre"), [(179.99, 179.99), (-47.0, 313.0), (-179.99, 180.01)])
def test_longitudes_may_run_past_180(tmp_path, longitude, centre):
    path = write_raster(tmp_path / "east.tif", -17, centre, forest_to_the_east)
    lengths_m = mesoscale_m(sampled(GeoTiff(path), -17, longitude))
    assert (lengths_m[3], lengths_m[9]) == pytest.approx((1.5, 0.03))


@pytest.mark.parametrize(("nodata", "dtype"), [(255, "uint8"), (np.nan, "float32")])
def test_masked_cells_and_the_maps_edge_are_named(tmp_path, nodata, dtype):
    def classes(north, east):
        return np.where(north > 0.03, nodata, TREES)

    path = write_raster(tmp_path / "cut.tif", -23, -47, classes, radius_m=6000, nodata=nodata, dtype=dtype)
    cover = sampled(GeoTiff(path), -23, -47)
    assert {each.name for each in cover.classes} == {"trees", "masked", "outside the map"}
    assert mesoscale_m(cover) == pytest.approx([1.5] * 12)


def test_a_wide_window_is_thinned_without_the_overviews_that_averaging_made(tmp_path):
    stripes = np.broadcast_to(np.where(np.arange(3600) % 3, TREES, WATER), (3600, 3600))
    path = write_cells(tmp_path / "fine.tif", stripes, north_up(-0.15, 0.15, 1 / 12_000))
    with rasterio.open(path, "r+") as raster:
        raster.build_overviews([2], Resampling.average)
    cover = sampled(GeoTiff(path), 0, 0, "deaves-harris")
    assert {each.name for each in cover.classes} == {"trees", "water", "outside the map"}


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_what_is_no_map_of_this_place_is_refused_with_the_cause(tmp_path):
    random = np.random.default_rng(0)
    (tmp_path / "text.tif").write_text("<VRTDataset rasterXSize='1' rasterYSize='1'/>")
    whole = write_raster(tmp_path / "whole.tif", -23, -47, forest_to_the_east).read_bytes()
    (tmp_path / "cut.tif").write_bytes(whole[: len(whole) // 3])
    write_cells(tmp_path / "unplaced.tif", np.ones((9, 9)), None, None)
    write_raster(tmp_path / "colour.tif", -23, -47, lambda *_: 1, count=3)
    write_raster(tmp_path / "lengths.tif", -23, -47, lambda *_: 0.03, dtype="float32")
    write_raster(tmp_path / "heights.tif", -23, -47, lambda north, _: random.integers(250, size=north.shape))
    write_raster(tmp_path / "europe.tif", 52, 5, lambda *_: TREES, "EPSG:3035", cells=9)
    write_raster(tmp_path / "pacific.tif", 0, 40, lambda *_: TREES, "EPSG:32637", cells=9)
    write_raster(tmp_path / "other.tif", -23, -47, lambda *_: 3)
    for name, cause in {
        "text": "not a GeoTIFF",
        "cut": "cannot read cut.tif: .*failed",
        "unplaced": "does not say where it lies",
        "colour": "3 bands",
        "lengths": "not whole numbers",
        "heights": "250 different values",
        "europe": "outside the map",
        "pacific": "outside the map",
        "other": r"no class of the legend worldcover around MAST \(unknown class 3\)",
    }.items():
        with pytest.raises(WindstreamError, match=cause):
            sampled(GeoTiff(tmp_path / f"{name}.tif"), -23, -47)


def test_tiles_are_named_by_their_south_west_corner():
    assert [tile_name(51, 3), tile_name(-24, -48), tile_name(0, 0)] == ["N51E003", "S24W048", "N00E000"]


def test_worldcover_is_read_over_http_across_tiles_and_only_where_needed(tmp_path):
    noise = np.random.default_rng(0).integers(2, size=(3000, 3000))
    for tile, north, west, values in (
        ("N00W054", 3, -54, TREES + 0 * noise),
        ("N00W051", 3, -51, GRASS + 10 * noise),
        ("S03W051", 0, -51, WATER + 0 * noise),
    ):
        write_cells(tmp_path / f"{tile}.tif", values, north_up(west, north, 0.001), tiled=True)
    (tmp_path / "N09E009.tif.status").write_text("403")
    with tile_server(tmp_path) as url:
        tiles = WorldCover(url + "/{tile}.tif")
        sectors = sector_exposures(sampled(tiles, 0, -51), 10)
        with pytest.raises(WindstreamError, match=r"tile N09E009 at 127\.0\.0\.1: .*403"):
            sampled(tiles, 10, 10)
        with pytest.raises(WindstreamError, match=r"check the setting landcover\.worldcover_url"):
            sampled(tiles, 40, 40)
    with pytest.raises(WindstreamError, match="cannot read WorldCover's tile N18E018"):
        sampled(tiles, 20, 20)

    assert 0.03 < sectors[1].mesoscale_roughness_m < 0.1
    assert [sectors[place].mesoscale_roughness_m for place in (4, 10)] == pytest.approx([0.003, 1.5])
    assert (
        sectors[7].reason == "under half of the ground upwind is known"
    )  # no tile, which is not taken as sea
    sent = sum(int(line.split()[1]) for line in (tmp_path / "requests.log").read_text().splitlines())
    assert 0 < sent < 0.05 * 3 * noise.size
    assert sector_exposures(sampled(WorldCover(f"{tmp_path}/{{tile}}.tif"), 0, -51), 10) == sectors


@pytest.mark.parametrize(
    "address", ["http://127.0.0.1/map.tif", "tiles/{tile}.tif", "http://me:pw@127.0.0.1/{tile}"]
)
def test_a_wrong_address_for_the_tiles_is_refused(address):
    with pytest.raises(ValueError, match="for the tile's name"):
        LandCoverSettings(worldcover_url=address)


def test_a_users_legend_may_come_from_a_spreadsheet(tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text("Classe;Nome;z0 (m)\n1;Mata;1,2\n2;;0,03\n0;nuvem;\n", encoding="utf-16")
    assert find_legend(str(path)) == (
        "mine.csv",
        {1: ("Mata", 1.2), 2: ("class 2", 0.03), 0: ("nuvem", None)},
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("class,roughness_m\n80,0\n", "class 80 must be from 0.0001 to 5"),
        ("class,roughness_m\n1,0.1\n1,0.2\n", "two roughness lengths"),
        ("class,roughness_m\n1.5,0.1\n", "whole number"),
        ("1,0.1\n", "columns named class and roughness_m"),
    ],
)
def test_a_bad_legend_is_refused(tmp_path, text, cause):
    (tmp_path / "mine.csv").write_text(text)
    with pytest.raises(WindstreamError, match=cause):
        find_legend(str(tmp_path / "mine.csv"))


@pytest.mark.realdata
def test_the_real_rasters_show_the_river_at_a244_and_end_south_of_sbkp(shared):
    def real(station, name):
        raster = GeoTiff(shared / "data/geo/landcover" / name)
        return sample(catalogue()[station], raster, LEGENDS["mapbiomas"], "gryning")

    a244, sbkp = real("A244", "mapbiomas6_amapa_2020.tif"), real("SBKP", "mapbiomas8_campinas_2022.tif")
    [water] = [each for each in a244.classes if each.name == "water"]
    assert min(water.local_shares[place] for place in (10, 11, 0)) > 0.1 > max(water.local_shares[3:8])
    sectors = sector_exposures(sbkp, 10)
    assert sectors[0].mesoscale_coverage > 0.99 > 0.8 > sectors[7].mesoscale_coverage
    for cover in (a244, sbkp):
        assert not [each.name for each in cover.classes if "unknown" in each.name]
        assert all(0.9 < sector.factors.gust < 1.25 for sector in sector_exposures(cover, 10))
