"""Regional fits on a real database: stored by the fitter, and used by the commands, events and alerts."""

import json
from datetime import UTC, date, datetime

import pytest
from click.testing import CliRunner

from tests.support.database import empty_database
from tests.support.health import add_history
from windstream.alerts.thresholds import gust_thresholds
from windstream.analysis import design_report
from windstream.analysis.exposure import eras
from windstream.analysis.fits import fits
from windstream.analysis.maps import station_levels
from windstream.analysis.maps.options import MapOptions
from windstream.cli import windstream
from windstream.extremes import FitOptions, return_level, return_period
from windstream.model.stations import Station
from windstream.pipeline.fitter import refresh_fits
from windstream.queries import events, stored_fits
from windstream.settings import Settings
from windstream.settings.fits import FitSettings
from windstream.store import stale, stations
from windstream.store.listings import Selection
from windstream.store.opening import open_database

REGIONAL = FitOptions(method="regional")
YEARS = {"SBGR": 4.4, "SBSP": 3.2, "SBKP": 2.5}  # around São Paulo, each with the same storms on other days


def add(database, station):
    add_history(database, station, YEARS[station])
    stretch(database, station, 1 + YEARS[station] / 20)


def stretch(database, station, factor, since="2000-01-01"):
    with database.transaction() as connection:
        query = (
            "UPDATE events SET gust_ms = round((gust_ms * %s)::numeric, 1) WHERE station = %s AND time > %s"
        )
        connection.execute(query, [factor, station, since])
        stale.mark_stations(connection, [station])


def with_method(settings, method):
    return settings.model_copy(update={"fits": FitSettings(method=method)})


def best(database, station="SBGR"):
    return database.run(stored_fits.best_mixed, [station])[station]


def tables(database):
    queries = ("* FROM backtest_scores", "station, digest, fits::text, trials::text FROM regional_fits")
    with database.transaction() as connection:
        return [connection.execute(f"SELECT {query} ORDER BY 1").fetchall() for query in queries]


@pytest.fixture
def region(database, settings):
    for station in YEARS:
        add(database, station)
    refresh_fits(database, settings)
    return database


@pytest.fixture
def run(region, database_url, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = CliRunner(env={"WINDSTREAM_DATABASE_URL": database_url})
    return lambda line: runner.invoke(windstream, line)


def lines(result):
    assert result.exception is None
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_the_stored_fit_is_the_fresh_one_in_any_order(region, settings, server_url):
    fresh = region.run(fits.compute, "SBGR", REGIONAL)[-1]
    assert (best(region)["levels"], best(region)["donors"]) == (fresh["levels"], fresh["donors"])
    with empty_database(server_url) as url, open_database(again := Settings(database_url=url)) as other:
        for station in reversed(YEARS):
            add(other, station)
            refresh_fits(other, again, [station])
        assert tables(other) == tables(region)


def test_a_neighbour_that_changes_or_moves_away_changes_the_fit(region, settings):
    before = return_level(best(region), 50)
    stretch(region, "SBSP", 1.3)
    refresh_fits(region, settings, ["SBSP"])
    assert return_level(best(region), 50) > before
    assert len(region.run(fits.history, "SBGR")) == 1

    region.run(stations.register, [Station(id_, altitude_m=2500) for id_ in ("SBSP", "SBKP")], overwrite=True)
    refresh_fits(region, settings)
    assert best(region)["method"] == "br-mis"


def test_alerts_and_events_use_the_method_that_the_backtest_favours(region, settings):
    def assert_used(method):
        fit = region.run(fits.compute, "SBGR", FitOptions(method=method))[-1]
        [rule] = region.run(gust_thresholds, settings.alerts, ["SBGR"])["SBGR"]
        assert rule.rare_ms == round(return_level(fit, rule.rare_years), 2)
        [top] = region.run(events.page, Selection("SBGR", None, None, 1), strongest_first=True)
        assert top["return_period_years"] == round(return_period(fit, top["gust_ms"]), 2)

    assert "too small" in region.run(stored_fits.favoured)["summary"]
    assert_used("regional")
    with region.transaction() as connection:
        connection.execute("UPDATE backtest_scores SET fits = 20, score_ms = 30 + (method = 'regional')::int")
    assert region.run(stored_fits.favoured)["scores_ms"] == {"br-mis": 30, "regional": 31}
    assert_used("br-mis")
    refresh_fits(region, with_method(settings, "harris-storms"))
    assert_used("harris-storms")


def test_the_settings_can_make_it_the_stored_fit_with_a_history(region, settings):
    settings = with_method(settings, "regional")
    refresh_fits(region, settings)
    assert region.run(stored_fits.latest)["SBGR"]["mixed"]["donors"]
    for factor in (1.002, 1.3):
        stretch(region, "SBSP", factor)
        refresh_fits(region, settings)
    history = region.run(fits.history, "SBGR")
    assert [entry["changes"][0] for entry in history] == ["neighbours", "settings", "first fit"]
    assert history[0]["fits"] == region.run(fits.compute, "SBGR", REGIONAL)


def test_a_refit_that_changes_only_the_digest_and_the_notes_adds_no_history(region, settings):
    with region.transaction() as connection:
        connection.execute("UPDATE fits SET digest = 0")
        connection.execute("UPDATE fit_history SET fits = replace(fits::text, 'too short', 'brief')::json")
        stale.mark_stations(connection, YEARS)
    assert refresh_fits(region, settings) == 3
    assert [len(region.run(fits.history, station)) for station in YEARS] == [1, 1, 1]


def test_fits_shows_it_beside_br_mis_and_to_holds_for_the_neighbours(run, region):
    beside, alone = lines(run("fits SBGR --json")), lines(run("fits SBGR --method regional --json"))
    assert [fit["method"] for fit in beside] == ["br-mis"] * 3
    assert [fit["regional"]["levels"] for fit in beside] == [fit["levels"] for fit in alone]
    table = run("fits SBGR").output
    assert all(text in table for text in ("regional mixed (m/s)", "donors: SBSP", "favours regional", ") *"))

    [*_, early] = lines(run("fits SBGR --method regional --to 2023-06-30 --json"))
    assert [donor["station"] for donor in early["donors"]] == ["SBSP"]
    stretch(region, "SBSP", 2, since="2023-07-01")
    assert lines(run("fits SBGR --method regional --to 2023-06-30 --json"))[-1] == early


def test_directions_pools_and_reports_take_it(run, region):
    assert all(
        each["donors"] for each in lines(run("fits SBGR --directions --sectors 2 --method regional --json"))
    )
    [*_, pooled] = lines(run("pool SBGR SBSP --method regional --json"))
    assert [donor["station"] for donor in pooled["donors"]] == ["SBKP"]
    contents = region.run(design_report.gather, "SBGR", FitOptions(resamples=200), datetime.now(UTC))
    gust_ms = return_level(contents["regional"], 50)
    assert gust_ms == pytest.approx(return_level(best(region), 50))
    assert f"By the regional method: <b>{gust_ms:.1f} m/s</b>" in design_report.render(contents)


def test_a_map_takes_it_and_a_neighbour_of_unknown_exposure_is_left_out(run, region):
    sites = region.run(station_levels.of_archive, MapOptions(), REGIONAL).sites
    assert (sites[0].station, sites[0].gust_ms) == ("SBGR", round(return_level(best(region), 50), 3))
    for station in ("SBGR", "SBKP"):
        signature = eras.Signature("ops", "a survey", datetime.now(UTC))
        region.run(eras.set_era, station, date(2000, 1, 1), {"height_m": 10, "terrain": (3,)}, signature)
    [*_, fit] = lines(run("fits SBGR --method regional --standardise --json"))
    assert [donor["station"] for donor in fit["donors"]] == ["SBKP"]
    assert "Neighbours that cannot be standardised are left out: SBSP." in fit["notes"]


def test_the_backtest_command_agrees_with_the_fitter(run, region, tmp_path):
    scores = lines(run("backtest --method br-mis,regional,blue --json -o scores.png"))
    stored = {method: (count, score_ms) for method, count, score_ms in tables(region)[0]}
    assert {each["method"]: (each["fits"], each["score_ms"]) for each in scores} == stored | {
        "blue": (0, None)
    }
    assert sum(each["favoured"] for each in scores) == 1
    assert (tmp_path / "scores.png").read_bytes().startswith(b"\x89PNG")
    table = run("backtest sbgr --split 2023 --method br-mis --method regional --threshold 15").output
    assert all(
        text in table for text in ("10-year passed", "before and from 2023", "too few fits", "is ignored")
    )
    assert "nothing to score" in str(run("backtest --split 1990").exception)
