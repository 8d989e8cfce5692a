"""`windstream reference`, with a server on loopback in Open-Meteo's place."""

import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from tests.support.feed_server import FeedServer, Reply, in_turn
from tests.support.health import add_history
from tests.support.reanalysis import pressure_levels, reply, single_levels
from windstream.cli import windstream

KEY = "s3cret-key"


def archive(request):
    return reply(request.query["start_date"], request.query["end_date"], speed=lambda hour: 4.0)


@pytest.fixture
def server():
    with FeedServer() as server:
        server.answer("/v1/archive", archive)
        yield server


@pytest.fixture
def run(tmp_path, monkeypatch, database, database_url, server):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WINDSTREAM_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setenv("WINDSTREAM_DATABASE_URL", database_url)
    monkeypatch.setenv("WINDSTREAM_REFERENCE__URL", server.url)
    monkeypatch.setenv("WINDSTREAM_REFERENCE__REQUEST_GAP_S", "0")
    return lambda line: CliRunner().invoke(windstream, line)


def answer(result):
    assert result.exit_code == 0, (result.output, result.exception)
    return json.loads(result.stdout)


def failure(result):
    assert result.exit_code != 0
    return result.output + str(result.exception)


def saved(name, *days, **changes):
    Path(name).write_text(json.dumps(reply(*days, **changes)))


def archived(database):
    query = "SELECT (SELECT count(*) FROM reports), (SELECT count(*) FROM observations), array_agg(verdict) FROM events"
    return database.run(lambda connection: connection.execute(query).fetchone())


def test_health_compares_an_imported_series_and_the_archive_is_untouched(run, database, server):
    add_history(database, "SBGR", years=0.5)
    before = archived(database)
    assert answer(run("health SBGR --json"))["reference"] is None
    saved("a.json", "2024-01-01", "2024-02-29", speed=lambda hour: 14.4, unit="km/h")
    result = run("reference import SBGR a.json --unit kt --json")
    assert answer(result)["values"] == 60 * 24
    assert "--unit is ignored" in result.stderr
    reference = answer(run("health SBGR --json"))["reference"]
    assert [(m["month"], m["station_ms"], m["reference_ms"]) for m in reference["months"]] == [
        ("2024-01", 3, 4),
        ("2024-02", 3, 4),
    ]
    assert (reference["difference_total"], reference["difference_absolute"]) == (-0.25, 0.25)
    assert "3.0/4.0*" in run("health SBGR --exclude --from 2024-02-01 --why crane --who ops").stdout
    assert (archived(database), server.requests) == (before, [])
    assert run("reference remove SBGR").exit_code == 0
    assert answer(run("health SBGR --json"))["reference"] is None
    assert "has no reanalysis" in failure(run("reference remove SBGR"))


def test_imports_add_up_and_another_source_must_replace_them(run):
    saved("a.json", "2024-01-01", "2024-01-02")
    saved("b.json", "2024-01-02", "2024-01-03", speed=lambda hour: 6)
    single_levels().to_netcdf("era5.nc")
    answer(run("reference import SBGR a.json --json"))
    both = answer(run("reference import SBGR b.json --json"))
    assert (both["values"], both["mean_ms"]) == (72, 5)
    assert "give --replace" in failure(run("reference import SBGR era5.nc"))
    assert "but a.json is" in failure(run("reference import SBGR a.json era5.nc --replace"))
    assert answer(run("reference import SBGR era5.nc --replace --json"))["values"] == 48


def test_a_series_of_another_place_is_refused(run):
    saved("a.json", "2024-01-01", "2024-01-02")
    assert "lacks a cell within 100 km of A801" in failure(run("reference import A801 a.json"))
    assert "there is no station" in failure(run("reference import NOWHERE a.json"))


def test_fetch_asks_once_for_era5_over_the_record(run, database, server):
    add_history(database, "SBGR", years=0.25)
    result = run("reference fetch SBGR --json")
    assert (answer(result)["first_day"], answer(result)["last_day"]) == ("2023-12-01", "2024-02-29")
    assert "non-commercial" in result.stderr
    assert answer(run("reference fetch SBGR --json")) == answer(result)
    first, second = (request.query for request in server.requests)
    assert (first["end_date"], second["start_date"]) == ("2023-12-31", "2024-01-01")
    assert (first["models"], first["wind_speed_unit"], first["latitude"][:5]) == ("era5", "ms", "-23.4")


def test_a_refusal_gives_its_reason_and_the_next_run_goes_on(run, server, monkeypatch):
    monkeypatch.setenv("WINDSTREAM_REFERENCE__KEY", KEY)
    busy = Reply(status=429, headers={"Retry-After": "0"})
    refusal = Reply(json.dumps({"error": True, "reason": f"Bad key {KEY}"}).encode(), 400)
    server.answer("/v1/archive", in_turn(busy, archive, refusal, archive))
    line = "reference fetch SBGR --from 2022-12-30 --to 2023-01-02 --json"
    assert "400 Bad Request: Bad key ***" in failure(run(line))
    assert answer(run(line))["values"] == 4 * 24
    assert [request.query["start_date"][:4] for request in server.requests] == [
        "2022",
        "2022",
        "2023",
        "2023",
    ]
    assert server.requests[0].query["apikey"] == KEY


def test_a_failed_fetch_keeps_the_series_that_it_would_replace(run, server):
    saved("a.json", "2024-01-01", "2024-01-02")
    answer(run("reference import SBGR a.json --json"))
    line = "reference fetch SBGR --from 2024-01-01 --to 2024-01-05"
    assert "give --replace" in failure(run(line))
    server.answer("/v1/archive", b"<html>Maintenance</html>")
    assert "is unusable" in failure(run(f"{line} --replace"))
    assert answer(run("health SBGR --json"))["reference"]["values"] == 48


def test_fetch_needs_days(run, server):
    assert "give --from" in failure(run("reference fetch SBGR"))
    assert "no day is left" in failure(run("reference fetch SBGR --from 1900-01-01 --to 1901-01-01"))
    assert not server.requests


def test_the_map_takes_the_background(run):
    maxima_ms = np.random.default_rng(0).gumbel(17, 1.5, (10, 2, 2))
    winds, ground = pressure_levels(maxima_ms, (-20, -30), (-55, -45), np.zeros((2, 2)))
    winds.to_netcdf("winds.nc")
    ground.to_netcdf("ground.nc")
    assert "lack the height of the ground" in failure(run("reference background winds.nc -o grid.csv"))
    assert not Path("grid.csv").exists()
    result = run("reference background winds.nc ground.nc -o grid.csv")
    assert "at 4 nodes, from 10 years" in result.stdout
    assert "synoptic winds only" in result.stderr
    Path("levels.csv").write_text(
        "station,latitude,longitude,gust_ms,error_ms\nA,-24,-50,40,2\nB,-27,-52,38,2\nC,-22,-47,36,2\n"
    )
    result = run("map --levels levels.csv --background grid.csv -o map.geojson")
    assert result.exit_code == 0, (result.output, result.exception)
    assert json.loads(Path("map.geojson").read_text())["features"]
