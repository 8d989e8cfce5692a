"""`windstream exposure landcover`, and what its eras do."""

import json
import sys
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from tests.support.exposure import REGION, add_region, describe, make_automatic
from tests.support.health import add_history
from tests.support.landcover import GRASS, TREES, forest_to_the_east, north_up, write_cells, write_raster
from windstream.analysis.exposure import landcover
from windstream.cli import windstream
from windstream.model.stations import catalogue

SAMPLE = "exposure landcover SBGR half.tif --legend worldcover"


@pytest.fixture
def run(tmp_path, monkeypatch, database, database_url):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WINDSTREAM_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setenv("WINDSTREAM_DATABASE_URL", database_url)
    monkeypatch.setenv("WINDSTREAM_LANDCOVER__WORLDCOVER_URL", f"{tmp_path}/{{tile}}.tif")
    station = catalogue()["SBGR"]
    write_raster(tmp_path / "half.tif", station.latitude, station.longitude, forest_to_the_east)
    return lambda line: CliRunner().invoke(windstream, line)


def lines(result):
    assert result.exit_code == 0, (result.output, result.exception)
    return [json.loads(line) for line in result.stdout.splitlines()]


def failure(result):
    assert result.exit_code != 0
    return result.output + str(result.exception)


def test_a_station_gets_a_line_for_each_sector_and_a_picture(run):
    result = run(f"{SAMPLE} --json -o cover.png --why nothing")
    sectors = lines(result)
    assert [sector["direction_deg"] for sector in sectors] == list(range(0, 360, 30))
    assert (sectors[3]["local_roughness_m"], sectors[9]["mesoscale_roughness_m"]) == (1.5, 0.03)
    assert sectors[3]["mean_factor"] > sectors[3]["gust_factor"] > 1 > sectors[9]["gust_factor"]
    assert (sectors[3]["height_m"], sectors[3]["height_assumed"]) == (10, True)
    assert "--why is ignored" in result.stderr
    assert Path("cover.png").read_bytes().startswith(b"\x89PNG")
    assert "has no exposure" in run("exposure SBGR").output

    table = run(f"{SAMPLE} --model deaves-harris --height 20").output
    assert "trees 100%" in table
    assert "Outside the map: " in table
    assert "assumed" not in table


def test_a_saved_era_follows_later_edits(run, database):
    add_history(database, "SBGR", years=3.1)
    sampled = lines(run(f"{SAMPLE} --save --json"))
    [era] = lines(run("exposure SBGR --json"))
    assert era["land_cover"] == {"source": "half.tif", "legend": "worldcover", "model": "gryning"}
    assert [each["gust_factor"] for each in era["sectors"]] == [each["gust_factor"] for each in sampled]
    assert "10.0 (assumed)" in run("exposure SBGR").output
    fit = lines(run("fits SBGR --standardise --json"))[-1]
    assert "The anemometer's height is assumed to be 10 m." in fit["notes"]

    at_20_m = lines(run(f"{SAMPLE} --height 20 --json"))
    Path("half.tif").unlink()
    edit = "exposure set SBGR --from 1900-01-01 --why surveyed --json"
    [era] = lines(run(f"{edit} --height 20"))
    assert not era["height_assumed"]
    assert [each["mean_factor"] for each in era["sectors"]] == [each["mean_factor"] for each in at_20_m]
    assert "assumed" not in run("fits SBGR --standardise --json").output
    run(f"{edit} --height 2")
    assert "the mast is too low" in failure(run("fits SBGR --standardise"))
    [era] = lines(run(f"{edit} --terrain III"))
    assert (era["land_cover"], len(era["sectors"])) == (None, 1)


def test_saving_keeps_what_someone_entered(run, database):
    add_history(database, "SBGR", years=1)
    describe(database, "SBGR", date(2030, 1, 1), height_m=6, anemometer="sonic")
    describe(database, "SBGR", date(2031, 1, 1), terrain=(3,))

    def eras():
        fields = ("first_day", "height_m", "height_assumed", "anemometer", "terrain")
        return [
            (*map(era.get, fields), bool(era["land_cover"])) for era in lines(run("exposure SBGR --json"))
        ]

    assert "has a height of 6 m" in failure(run(f"{SAMPLE} --save --height 12"))
    assert len(eras()) == 2
    run(f"{SAMPLE} --save")
    assert eras() == [
        ("1900-01-01", 10, True, None, [], True),
        ("2030-01-01", 6, False, "sonic", [], True),
        ("2031-01-01", 6, False, "sonic", [3], False),
    ]
    assert "mesoscale (m)" in run("exposure SBGR").stdout
    everywhere = run("exposure landcover --all half.tif --legend worldcover --save --from 2031-01-01")
    assert "has terrain categories" in failure(everywhere)
    run(f"{SAMPLE} --save --from 2031-01-01 --height 12")
    assert eras()[2] == ("2031-01-01", 12, False, "sonic", [], True)


def test_a_network_is_standardised_and_mapped_with_no_typing(run, database, settings):
    add_region(database, settings)
    # SBSJ lies east of 46° W, where the tile has no data.
    values = np.broadcast_to(
        np.where(np.arange(600) < 390, np.where(np.arange(600) % 2, TREES, GRASS), 0), (600, 600)
    )
    write_cells("S24W048.tif", values, north_up(-48, -21, 0.005))
    result = run("exposure landcover --all --save")
    assert "Skipped SBSJ" in result.stderr
    assert f"Saved {len(REGION) - 1} of {len(REGION)} stations." in result.stderr
    assert "assumed to be 10 m. This holds for SBGR, SBKP, SBSP." in result.stderr
    assert len(lines(run("exposure landcover --all --json"))) == 36
    [mapped] = lines(run("map --standardise --stations all --nodes 10 --json"))
    assert (mapped["standardised"], mapped["stations_used"]) == (True, 3)
    assert "The anemometer's height is assumed at 3 of 3 stations." in mapped["notes"]


def test_a_sector_with_no_factor_is_not_saved(run):
    station = catalogue()["SBGR"]
    write_raster(
        "half.tif", station.latitude, station.longitude, lambda north, east: np.where(east > 0.001, 0, GRASS)
    )
    assert "no factor for 30°, 60°, 90°, 120°, 150°: under half" in failure(run(f"{SAMPLE} --save"))
    assert "has no exposure" in run("exposure SBGR").output


def test_the_saved_cover_stands_beside_the_roughness_from_gust_factors(run, database):
    add_history(database, "SBGR", years=1)
    make_automatic(database, "SBGR", 1.9)
    describe(database, "SBGR", anemometer="sonic")
    run(f"{SAMPLE} --save")
    saved = database.run(landcover.saved_land_cover, "SBGR")
    assert saved["from_gust_factors"] == [
        row | {"first_day": date(2000, 1, 1)}
        for row in lines(run("exposure roughness SBGR --sectors 12 --json"))
    ]
    assert all(row["roughness_m"] for row in saved["from_gust_factors"])
    names = {each["symbol"]: each["name"] for each in saved["key"]}
    row = saved["maps"][0]["rows"][0]
    assert (names[row[0]], names[row[-1]]) == ("grassland", "trees")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "give a station or --all"),
        ("SBGR half.tif", "needs --legend"),
        ("SBGR --legend mapbiomas", "needs a raster"),
        ("SBGR lost.tif --legend corine", "no raster 'lost.tif'"),
        ("SBGR half.tif --legend nlcd", "neither a file nor one of"),
        ("XXXX half.tif --legend corine", "no station 'XXXX'"),
        ("--all -o cover.png", "for one station"),
        ("--all", "no station has reports"),
    ],
)
def test_a_wrong_command_names_the_cause(run, words, cause):
    assert cause in failure(run(f"exposure landcover {words}"))


def test_without_the_extra_the_command_names_it(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "rasterio", None)
    assert "pip install 'windstream[geo]'" in failure(run(SAMPLE))


def test_mean_winds_by_sector_and_a_loggers_sampling(run, database):
    add_history(database, "SBGR", years=1)
    make_automatic(database, "SBGR", 1.9)
    rows = lines(run("exposure mean-winds SBGR --sectors 4 --json"))
    assert {row["direction_deg"] for row in rows} == {0, 90, 180, 270}
    assert all(row["sector_frequency"] == pytest.approx(0.25, abs=0.02) for row in rows)
    assert rows[0]["continuous_ms"] > lines(run("exposure mean-winds SBGR --json"))[0]["continuous_ms"]

    def roughness_m(options):
        run(f"exposure set SBGR --from 2000-01-01 --height 10 --anemometer sonic --why known {options}")
        return lines(run("exposure roughness SBGR --sectors 1 --json"))[0]["roughness_m"]

    assert roughness_m("") > roughness_m("--sample-interval 3")


def test_an_era_as_the_release_stored_it_keeps_its_factors(run, database):
    era = {
        "height_m": 6,
        "terrain": [4],
        "anemometer": None,
        "distance_constant_m": None,
        "gust_s": 3,
        "recorder_s": 0,
    }
    with database.transaction() as connection:
        connection.execute(
            """INSERT INTO exposure_edits (station, first_day, era, who, why, decided_at)
               VALUES ('SBGR', '2000-01-01', %s, 'ops', 'a survey', now())""",
            [json.dumps(era)],
        )
    [shown] = lines(run("exposure SBGR --json"))
    assert (shown["sectors"][0]["gust_factor"], shown["sectors"][0]["mean_factor"]) == (1.236, 1.308)
    assert (shown["height_assumed"], shown["land_cover"], shown["sample_s"]) == (False, None, 0)
