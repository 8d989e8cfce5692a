"""Fits and health on demand, and what operators can do to them."""

from datetime import UTC, date, datetime, timedelta

import numpy as np
import psycopg
import pytest

from tests.support.health import HISTORY_END, add_history, between, sound_days
from tests.support.reports import DOWNBURST, NOON, afternoon, feed, hours, metar
from windstream.analysis.fits import fits
from windstream.analysis.record import health
from windstream.analysis.record.health import Override, OverrideAction
from windstream.analysis.record.screened_record import ScreenedRecord
from windstream.extremes import METHODS, FitOptions
from windstream.model.decisions import Action, Decision, Subject
from windstream.model.errors import NotFoundError
from windstream.model.events import Verdict
from windstream.model.times import DAY_S
from windstream.pipeline import bulk
from windstream.pipeline.decisions import decide
from windstream.pipeline.fitter import refresh_fits
from windstream.store.peaks import PEAK


def rule(database, action, first_day, last_day=None):
    override = Override("SBGR", action, first_day, last_day, "ops", "works on the mast", datetime.now(UTC))
    database.run(health.add_override, override)


def top_gust_ms(database, end=None):
    return database.run(fits.compute, "SBGR", FitOptions(), end)[-1]["sample"][0]["gust_ms"]


def test_a_fit_on_demand_does_not_wait_for_the_fitter(database, settings, pipeline):
    add_history(database, "SBGR")
    unfitted = database.run(fits.compute, "SBGR", FitOptions())
    refresh_fits(database, settings)
    assert database.run(fits.compute, "SBGR", FitOptions()) == unfitted
    assert [(fit["storm_type"], fit["years"], fit["standardised"]) for fit in unfitted] == [
        (storm_type, 2.5, False) for storm_type in ("synoptic", "non_synoptic", "mixed")
    ]
    before_ms = top_gust_ms(database)

    feed(pipeline, afternoon("SBGR", DOWNBURST))
    assert top_gust_ms(database) == 29.84
    assert top_gust_ms(database, end=NOON - timedelta(seconds=1)) == before_ms
    decide(
        pipeline,
        Decision("SBGR", NOON, Subject.EVENT, Action.OVERRULE, "ops", "a jet", NOON, verdict=Verdict.SUSPECT),
    )
    assert top_gust_ms(database) == before_ms


def test_a_record_ends_where_it_is_told_and_knows_thunder(database):
    add_history(database, "SBGR", years=0.1)
    record = database.run(fits.record, "SBGR", HISTORY_END - hours(42) - timedelta(seconds=1))
    assert list(record.valid_hours.items())[-2:] == [
        (date(2024, 2, 27), 24),
        (date(2024, 2, 28), pytest.approx(6)),
    ]
    assert {peak.thunder for peak in record.peaks} == {True, False}


def test_every_method_gives_levels_or_a_reason(database, settings):
    add_history(database, "SBGR")
    record = database.run(fits.record, "SBGR")
    for method in METHODS:
        for fit in fits.fitted("SBGR", record, FitOptions(method=method)):
            assert fit["method"] == method
            assert bool(fit["levels"]) != bool(fit["reason"])


def test_an_exclusion_takes_storms_and_time_and_the_latest_override_holds(database, settings, pipeline):
    add_history(database, "SBGR")
    feed(pipeline, afternoon("SBGR", DOWNBURST))
    refresh_fits(database, settings)
    rule(database, OverrideAction.EXCLUDE, date(2024, 1, 1))
    found = database.run(health.health, "SBGR")
    assert found["excluded"] == [{"first_day": date(2024, 1, 1), "last_day": date(2024, 3, 11)}]
    assert (found["valid_years"], found["excluded_years"]) == (2.34, 0.17)
    assert [(month["month"], month["coverage"]) for month in found["months"][-4:-2]] == [
        ("2023-12", 1),
        ("2024-01", 0),
    ]
    assert top_gust_ms(database) < 29
    assert refresh_fits(database, settings) == 1
    assert database.run(fits.history, "SBGR")[0]["changes"] == ["exclusions", "storms", "valid time"]

    rule(database, OverrideAction.UNDO, date(2024, 3, 1), date(2024, 3, 31))
    assert top_gust_ms(database) == 29.84
    with pytest.raises(psycopg.errors.RaiseException, match="append-only"):
        database.run(lambda connection: connection.execute("DELETE FROM overrides"))


def test_a_running_fault_is_reported_until_it_is_kept_and_survives_a_rebuild(database, settings, pipeline):
    now = NOON + hours(24 * 4)
    stuck = [
        metar("SBGR", NOON + hours(n), f"09012KT 9999 FEW030 {20 + n % 5}/18 Q1012") for n in range(24 * 4)
    ]
    feed(pipeline, stuck)
    refresh_fits(database, settings)
    [period] = database.run(health.unhealthy, now)
    assert (period["station"], period["fault"], period["excludes"]) == ("SBGR", "stuck_anemometer", "speeds")
    assert database.run(health.unhealthy, now + timedelta(days=30)) == []  # history pages nobody

    rule(database, OverrideAction.KEEP, date(2024, 3, 1))
    bulk.rebuild(pipeline, ["SBGR"], lambda *_: None)
    assert database.run(health.unhealthy, now) == []
    found = database.run(health.health, "SBGR")
    assert ([period["state"] for period in found["periods"]], found["excluded"]) == (["kept"], [])


def surveyed(days, peaks, *actions):
    overrides = [Override("X", action, date(2015, 1, 1), None, "ops", "why", NOON) for action in actions]
    return ScreenedRecord(days, np.array(peaks, PEAK), overrides).counted().record()


def test_a_turned_vane_costs_directions_only():
    days = sound_days()
    rows = between(days, "2015-01-01", "2015-12-31")
    days["sector_minutes"][rows] = np.roll(days["sector_minutes"][rows], 6, axis=1)
    peaks = [(days["day"][row] * DAY_S, 25, 270, 0, -1, False) for row in (0, rows.argmax())]
    record = surveyed(days, peaks)
    assert [peak.direction_deg for peak in record.peaks] == [270, None]
    assert len(record.valid_hours) == len(days)
    assert [peak.direction_deg for peak in surveyed(days, peaks, OverrideAction.KEEP).peaks] == [270, 270]


def test_a_storm_in_a_bad_period_counts_only_on_an_operator_s_word():
    days = sound_days()
    rows = between(days, "2015-01-01", "2015-12-31")
    days["top_cms"][rows] //= 3
    days["mean_cms"][rows] //= 3
    peaks = [(days["day"][rows][100 + n] * DAY_S, 25 + n, 270, 0, -1, n == 1) for n in range(2)]
    assert [peak.gust_ms for peak in surveyed(days, peaks).peaks] == [26]
    assert [peak.gust_ms for peak in surveyed(days, peaks, OverrideAction.KEEP).peaks] == [25, 26]
    assert surveyed(days, peaks, OverrideAction.EXCLUDE).peaks == ()


def test_a_silent_station_has_empty_results_and_an_unknown_one_an_error(database):
    assert database.run(health.health, "SBGR")["months"] == []
    assert all(fit["reason"] for fit in database.run(fits.compute, "SBGR", FitOptions()))
    for ask in (health.health, fits.history, fits.record):
        with pytest.raises(NotFoundError, match="no station 'NOPE'"):
            database.run(ask, "NOPE")
