"""`windstream rain`, `windstream report`, and the return periods of `windstream events`."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from tests.support.rain import add_wet_history
from windstream.cli import windstream
from windstream.pipeline.fitter import refresh_fits


@pytest.fixture
def run(database, database_url, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    add_wet_history(database, "A001")
    runner = CliRunner(env={"WINDSTREAM_DATABASE_URL": database_url})
    return lambda line: runner.invoke(windstream, line, catch_exceptions=False)


def test_rain_as_tables_json_and_a_plot(run):
    result = json.loads(run("rain a001 --thresholds 0.1in,40 --return-periods 50 --json").stdout)
    light, heavy = result["thresholds"]
    assert (result["resolution"], light["rain_mm"], heavy["levels"]) == ("hourly", 2.54, [])
    shown = run("rain A001 --thresholds 0.1in,40 --plot curves.png").output
    assert "{gust_ms:.1f} ({lower_ms:.1f}-{upper_ms:.1f})".format_map(light["levels"][0]) in shown
    assert heavy["reason"] in shown
    assert "Hourly data" in shown
    assert Path("curves.png").read_bytes().startswith(b"\x89PNG")
    assert "not an amount of rain" in run("rain A001 --thresholds 0").output
    assert "give one station" in run("rain A001 A701").output
    assert "one threshold" in run("rain --map x --thresholds 1,2").output


def test_a_rain_map(run, database):
    for station in ("A701", "A714"):
        add_wet_history(database, station)
    shown = run("rain A001 A701 A714 SBGR --map wet --thresholds 2 --return-periods 25 --nodes 10").output
    assert "25-year gust with rain of at least 2 mm an hour (hourly data)" in shown
    assert "Not mapped: SBGR" in shown
    collection = json.loads(Path("wet.geojson").read_text())
    assert collection["summary"]["stations_used"] == 3
    assert {feature["properties"]["resolution"] for feature in collection["features"]} == {"hourly"}
    assert Path("wet.png").read_bytes().startswith(b"\x89PNG")


def test_events_fits_and_the_report_agree(run, database, settings):
    def strongest():
        lines = run("events A001 --min-gust 15 --json").stdout.splitlines()
        return max(map(json.loads, lines), key=lambda event: event["gust_ms"])

    assert strongest()["return_period_years"] is None
    refresh_fits(database, settings)
    event = strongest()
    assert f" {event['return_period_years']:.2f}" in run("events A001 --min-gust 15").stdout

    contents = json.loads(run("report A001 --json").stdout)
    assert contents["storms"][0]["return_period_years"] == pytest.approx(
        event["return_period_years"], abs=0.01
    )
    [level] = json.loads(run("fits A001 --return-periods 50 --json").stdout.splitlines()[-1])["levels"]
    assert f"50-year gust: {level['gust_ms']:.1f} m/s" in Path("A001-report.html").read_text(encoding="utf-8")
