"""Health and fits from what the fitter stored are exactly those of a fresh computation."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from tests.support.health import HISTORY_END, add_history
from windstream.analysis.fits import current_fits, fits
from windstream.analysis.record import current_health, health
from windstream.analysis.record.health import Override, OverrideAction
from windstream.extremes import FitOptions
from windstream.model.errors import NotFoundError
from windstream.model.serialise import to_json
from windstream.model.stations import Station
from windstream.pipeline.fitter import Fitter, refresh_fits
from windstream.pipeline.regional_fitter import RegionalFitter
from windstream.settings.fits import FitSettings
from windstream.store import peaks, stale, stations
from windstream.store.spans import Span

YEARS = {"SBGR": 4.4, "SBSP": 3.2, "SBKP": 2.5}  # around São Paulo
DEFAULT = FitOptions()
PLOTTED = FitOptions(return_periods=(1.05, 2, 50))
NOW = datetime(2025, 1, 1, tzinfo=UTC)


def scale(database, table, column, station, factor, years):
    since = HISTORY_END - timedelta(days=365 * years)
    with database.transaction() as connection:
        query = f"UPDATE {table} SET {column} = {column} * %s WHERE station = %s AND time > %s"
        connection.execute(query, [factor, station, since])
        stale.mark(connection, [Span(station, since, HISTORY_END)])


def exclude(database, station, days):
    last = HISTORY_END.date() - timedelta(days=30)
    override = Override(station, OverrideAction.EXCLUDE, last - timedelta(days), last, "Ana", "a crane", NOW)
    database.run(health.add_override, override)


def replies(database, health_of, fits_of, asked):
    found = [database.run(health_of.health, "SBGR")]
    for options in asked:
        found += [database.run(read, "SBGR", options) for read in (fits_of.with_regional, fits_of.compute)]
    return found


def served_and_fresh(database, *asked):
    served, fresh = (
        replies(database, current_health, current_fits, asked),
        replies(database, health, fits, asked),
    )
    assert served == fresh
    assert to_json(served) == to_json(fresh)
    for fit in (fit for found in served[1:] for fit in found):
        fit.pop("favoured", None)  # the backtest's verdict, which always waits for the fitter
    return served


@pytest.fixture
def region(database, settings):
    for station, years in YEARS.items():
        add_history(database, station, years)
        scale(database, "events", "gust_ms", station, 1 + years / 20, years)
    scale(database, "observations", "speed_ms", "SBGR", 1.18, 1.6)
    exclude(database, "SBGR", 40)
    refresh_fits(database, settings)
    return database


@pytest.mark.parametrize("method", ["br-mis", "regional", "gev"])
def test_a_current_station_is_served_without_reading_any_record(region, settings, monkeypatch, method):
    refresh_fits(region, settings.model_copy(update={"fits": FitSettings(method=method)}))
    asked = [FitOptions(method=method), DEFAULT, PLOTTED, FitOptions(method="regional")]
    found, _, _, beside, *_ = expected = replies(region, health, fits, asked)
    assert found["change_points"][0]["neighbours"]
    assert found["excluded"]
    assert found["overrides"]
    assert beside[-1]["regional"]["donors"]
    assert beside[-1]["strongest_left_out"]["why"].explanation

    monkeypatch.delattr(peaks, "load")
    served = replies(region, current_health, current_fits, asked)
    assert (served, to_json(served)) == (expected, to_json(expected))
    assert region.run(current_health.exclusions, "SBGR") == found["excluded"]


def test_a_change_here_or_nearby_shows_before_the_fitter_has_run_and_after(region, settings):
    changes = [
        lambda: scale(region, "events", "gust_ms", "SBGR", 1.1, 1),
        lambda: scale(region, "events", "gust_ms", "SBSP", 1.2, 1),
        lambda: exclude(region, "SBSP", 700),
        lambda: region.run(stations.register, [Station("SBKP", latitude=10, longitude=10)], overwrite=True),
    ]
    before = served_and_fresh(region, DEFAULT)
    for change in changes:
        change()
        after = served_and_fresh(region, DEFAULT)
        assert after != before
        refresh_fits(region, settings)
        assert served_and_fresh(region, DEFAULT) == after
        before = after


def test_a_regional_fit_is_not_served_between_the_fitters_two_steps(region, monkeypatch):
    before = served_and_fresh(region, DEFAULT)
    scale(region, "events", "gust_ms", "SBSP", 1.2, 1)
    monkeypatch.setattr(RegionalFitter, "catch_up", lambda _: None)
    Fitter(region, DEFAULT).catch_up()
    assert served_and_fresh(region, DEFAULT) != before


def test_what_the_fitter_did_not_draw_is_computed(region):
    served_and_fresh(region, replace(DEFAULT, independence_hours=200), FitOptions(method="blue"))
    end = HISTORY_END - timedelta(days=300)
    until_then = region.run(current_fits.compute, "SBGR", DEFAULT, end)
    assert (
        until_then
        == region.run(fits.compute, "SBGR", DEFAULT, end)
        != region.run(fits.compute, "SBGR", DEFAULT)
    )
    with pytest.raises(NotFoundError):
        region.run(current_health.health, "NOWHERE")
