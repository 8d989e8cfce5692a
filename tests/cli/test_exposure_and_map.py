"""`windstream exposure`, `map` and `pool`, and `fits --standardise`."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from tests.support.exposure import BACKGROUND, LEVELS, add_region, make_automatic
from windstream.cli import windstream
from windstream.queries import stored_fits


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WINDSTREAM_DATA_DIR", str(tmp_path / "data"))
    return lambda line: CliRunner().invoke(windstream, line)


def lines(result):
    assert result.exit_code == 0, result.output
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_a_doubtful_site_is_class_b_in_fits_and_maps(run, database, settings, database_url, monkeypatch):
    monkeypatch.setenv("WINDSTREAM_DATABASE_URL", database_url)
    add_region(database, settings)

    def mapped(classes):
        return lines(run(f"map --classes {classes} --stations all --nodes 10 --json"))[0]["stations_used"]

    everywhere = mapped("A")
    assert run("stations set SBGR --doubtful-site true").exit_code == 0
    assert lines(run("stations --search SBGR --json"))[0]["doubtful_site"] is True
    assert {fit["station_class"] for fit in lines(run("fits SBGR --json"))} == {"B"}
    assert database.run(stored_fits.latest)["SBGR"]["mixed"]["station_class"] == "B"
    assert (mapped("A"), mapped("AB")) == (everywhere - 1, everywhere)
    run("stations set SBGR --doubtful-site false")
    assert mapped("A") == everywhere


def test_metadata_reaches_fits_maps_and_pools(run, database, settings, database_url, monkeypatch):
    monkeypatch.setenv("WINDSTREAM_DATABASE_URL", database_url)
    add_region(database, settings)
    make_automatic(database, "SBGR", 1.9)
    assert "has no exposure" in run("exposure sbgr").output
    assert "no metadata" in str(run("fits SBGR --standardise").exception)
    for station in ("SBGR", "SBSP", "SBKP"):
        shown = run(
            f"exposure set {station} --from 2000-01-01 --height 6 --terrain IV --anemometer sonic --why plan"
        )
        assert "1.24     1.31" in shown.stdout

    for command in (
        "fits SBGR",
        "fits SBGR --directions",
        "pool SBGR SBSP",
        "exposure mean-winds SBGR",
        "map",
    ):
        assert lines(run(f"{command} --standardise --json"))[0]["standardised"] is True
    for command in ("fits SBGR", "pool SBGR SBSP"):
        assert lines(run(f"{command} --json"))[0]["standardised"] is False
    assert "gustiness" in run("fits SBGR --standardise-by-gustiness").stderr
    assert "takes only" in run("fits SBGR --history --standardise").output
    assert "1.90" in run("exposure roughness SBGR").stdout
    assert "hourly" in run("exposure mean-winds SBGR --monthly").stdout
    assert "shared storms" in run("pool SBGR SBSP").stdout

    [_, unknown] = lines(run("exposure set SBGR --from 2023-01-01 --clear --why moved --json"))
    assert (unknown["height_m"], unknown["terrain"], unknown["anemometer"]) == (None, [], None)
    assert len(lines(run("exposure remove SBGR --from 2023-01-01 --why found --who ana --json"))) == 1
    assert "remove" in run("exposure history SBGR").stdout
    assert "at least one of" in run("exposure set SBGR --from 2023-01-01 --why nothing").output


def test_a_map_of_files_needs_no_database(run):
    Path("levels.csv").write_text(LEVELS)
    Path("grid.csv").write_text(BACKGROUND)
    shown = run("map --levels levels.csv --background grid.csv --station-error 2 --at -23.5,-46.5 -o sp.png")
    assert "bratseth" in shown.stdout
    assert "The nearest stations average 35.9 m/s" in shown.stdout
    assert "(95% interval" in shown.stdout
    assert "each of 4 stations left out" in shown.stdout
    assert "not the official map" in shown.stderr
    assert Path("sp.png").read_bytes().startswith(b"\x89PNG")
    assert json.loads(Path("sp.geojson").read_text())["bbox"] == [-50, -26, -43, -20]
    assert not Path("data").exists()

    assert "grid.csv: it has no rows" in str(run("map --levels grid.csv").exception)
    assert "mapped as they are" in run("map --levels levels.csv --standardise").output
    assert "west must be less" in run("map --levels levels.csv --bounds 1,2,0,3").output
    assert lines(run("map --s3 --lifetime 50 --probability 0.1 --json"))[0]["s3"] == pytest.approx(
        1.21, abs=0.005
    )


@pytest.mark.parametrize(
    ("line", "ignored"),
    [
        ("--levels levels.csv --nodes 10 --order 1", []),
        ("--levels levels.csv --nodes 10 --classes AB --influence 50", ["--classes", "--influence"]),
        ("--levels levels.csv --background grid.csv --station-error 2 --order 1", ["--order"]),
        ("--s3 --probability 0.1", []),
        ("--s3 --lifetime 5 --return-period 10 -o x", ["--return-period", "--output"]),
    ],
)
def test_a_map_warns_of_options_that_have_no_effect(run, line, ignored):
    Path("levels.csv").write_text(LEVELS)
    Path("grid.csv").write_text(BACKGROUND)
    result = run(f"map {line} --json")
    assert lines(result)
    assert [warning.split()[1] for warning in result.stderr.splitlines()] == ignored


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--column g50_n", "--column needs"),
        ("--levels levels.csv --method gev", "--method does not apply"),
        ("--at 1", "write latitude,longitude"),
        ("--at 91,0", "less than or equal to 90"),
    ],
)
def test_a_map_refuses_options_before_it_opens_the_database(run, line, message):
    Path("levels.csv").write_text(LEVELS)
    result = run(f"map {line}")
    assert (result.exit_code, message in result.stderr, Path("data").exists()) == (2, True, False)
