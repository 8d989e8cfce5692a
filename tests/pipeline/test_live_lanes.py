"""Urgent reports go first, and quiet ones are stored at once and rechecked later, with the same final tables."""

import json
import math
import random
from datetime import timedelta

import pytest

from tests.support.database import empty_database, tables
from tests.support.reports import DOWNBURST, NOON, event_at, feed, metar, observation_at
from windstream.decode.filing import file_own
from windstream.model.decisions import Action, Decision, Subject
from windstream.pipeline import batch
from windstream.pipeline.batch import Pipeline
from windstream.pipeline.decisions import decide
from windstream.pipeline.triage import top_wind_ms
from windstream.runtime.intake import receive
from windstream.settings import Settings
from windstream.store import last_seen, pending
from windstream.store.opening import open_database

MASTS = ["MAST-A", "MAST-B", "MAST-C"]


def at(minute):
    return NOON + timedelta(minutes=minute)


def reading(station, minute, **changes):
    chance = random.Random(f"{station}{minute}")
    values = {
        "station": station,
        "time": at(minute).isoformat(),
        "direction_deg": chance.randrange(80, 120),
        "speed_ms": round(chance.uniform(4, 6), 1),
        "gust_ms": round(chance.uniform(7, 10), 1),
        "temperature_c": round(chance.uniform(24, 25), 1),
    }
    [report] = file_own(json.dumps(values | changes), "own", at(minute))
    return report


def readings(minutes, stations=MASTS):
    return [reading(station, minute) for minute in minutes for station in stations]


def send(pipeline, reports):
    """As the service does: no recheck is made early."""
    receive(pipeline.database, reports)
    while pipeline.step(live=True):
        pass


def sql(database, query):
    return database.run(lambda connection: connection.execute(query).fetchall())


def awaiting_recheck(database):
    return dict(sql(database, "SELECT station, reports FROM pending WHERE recheck AND error IS NULL"))


@pytest.fixture
def masts(database, settings):
    """A pipeline just after noon, with two hours of one-minute reports."""
    pipeline = Pipeline(database, settings, lambda: at(5))
    feed(pipeline, readings(range(-120, 0)))
    return pipeline


def test_a_quiet_report_is_visible_and_heard_before_its_recheck(masts, database):
    for minute in range(3):
        send(masts, readings([minute]))
    assert awaiting_recheck(database) == dict.fromkeys(MASTS, 3)
    assert observation_at(database, "MAST-A", at(2))["gust_ms"] >= 7
    assert database.run(last_seen.stations_since, at(2)) == set(MASTS)
    backlog = database.run(pending.backlog)
    assert (backlog["live"], backlog["history"]) == (0, 0)


def test_a_gust_goes_ahead_of_the_reports_before_it(masts, database):
    receive(database, readings([0], MASTS[:2]))
    receive(database, [reading("MAST-C", 0, speed_ms=18, gust_ms=27)])
    assert masts.step(live=True) == 1
    assert event_at(database, "MAST-C")["gust_ms"] == 27
    assert database.run(pending.backlog)["live"] == 2


def test_calm_after_a_gust_is_checked_at_once(masts, database):
    send(masts, [reading("MAST-C", 0, speed_ms=18, gust_ms=27)])
    send(masts, readings(range(1, 14)))
    send(masts, readings([14]))
    assert awaiting_recheck(database).keys() == {"MAST-A", "MAST-B"}


def test_hourly_stations_late_reports_and_revisions_are_checked_at_once(masts, database):
    for hour in range(-14, 1):
        send(masts, [metar("SBGR", at(60 * hour), "09005KT CAVOK 25/18 Q1012")])
    send(masts, [reading("MAST-A", -1, gust_ms=11), reading("MAST-B", -130)])
    assert not awaiting_recheck(database)


@pytest.mark.parametrize(
    ("groups", "least_ms"),
    [("09020G40KT CAVOK", 20.5), ("09025KT CAVOK", 15), ("09005KT TS", math.inf), (DOWNBURST, 29)],
)
def test_a_report_is_ranked_by_the_most_that_it_can_mean(groups, least_ms):
    assert top_wind_ms(metar("SBGR", NOON, groups)) >= least_ms


def test_a_recheck_waits_until_it_is_due_and_is_left_to_its_owner_for_a_minute(masts, database, settings):
    def make_due(station, since):
        sql(
            database,
            f"UPDATE pending SET due_at = now() - interval '{since}' WHERE station = '{station}' RETURNING 1",
        )

    send(masts, readings([0]))
    assert sql(database, "SELECT bool_and(due_at <= now() + interval '20 minutes') FROM pending") == [(True,)]
    make_due("MAST-A", "1 second")
    make_due("MAST-B", "2 minutes")
    make_due("MAST-C", "-1 minute")
    assert database.run(pending.backlog)["live"] == 1
    assert Pipeline(database, settings).recheck() == 1
    assert awaiting_recheck(database).keys() == {"MAST-A", "MAST-C"}
    assert masts.recheck() == 1
    assert awaiting_recheck(database).keys() == {"MAST-C"}


def test_reports_from_a_partition_are_left_to_its_processor_unless_it_dies(masts, database, settings):
    other = Pipeline(database, settings)
    receive(database, readings([0]), owner=masts.id)
    assert other.step(live=True) == 0
    assert masts.step(live=True, stations=["MAST-A"]) == 1
    sql(database, "UPDATE pending SET due_at = now() - interval '2 minutes' RETURNING 1")
    assert other.step(live=True) == 2


def test_a_station_whose_recheck_fails_is_set_aside_alone(masts, database, monkeypatch):
    def derive(connection, spans, derive=batch.derive):
        if any(span.station == "MAST-B" for span in spans):
            raise ValueError("broken")
        return derive(connection, spans)

    send(masts, readings([0]))
    monkeypatch.setattr(batch, "derive", derive)
    masts.drain(live=True)
    assert sql(database, "SELECT station, error FROM pending") == [("MAST-B", "ValueError: broken")]


@pytest.mark.parametrize("meanwhile", ["nothing", "restart", "rebalance", "import", "decision", "gust"])
def test_the_final_tables_are_those_of_an_import(server_url, masts, database, settings, meanwhile):
    """Something happens while rechecks wait. Only a check in context can find the spike in temperature."""
    first = [*readings(range(3)), reading("MAST-A", 3, temperature_c=45), *readings([4])]
    second = readings(range(6, 9))
    extra = {"import": readings([-125, 5]), "gust": [reading("MAST-A", 5, speed_ms=18, gust_ms=27)]}.get(
        meanwhile, []
    )
    rejection = Decision("MAST-B", at(1), Subject.OBSERVATION, Action.REJECT, "ana", "a test", at(5))

    for report in first:
        send(masts, [report])
    assert awaiting_recheck(database).keys() == set(MASTS)
    successor = Pipeline(database, settings, masts.clock) if meanwhile in ("restart", "rebalance") else masts
    if meanwhile == "import":
        feed(masts, extra)
    elif meanwhile == "decision":
        decide(masts, rejection)
    else:
        send(masts, extra)
    for number, report in enumerate(second):
        send(masts if meanwhile == "rebalance" and number % 2 else successor, [report])
    before_recheck = tables(database)
    successor.drain(live=True)

    with (
        empty_database(server_url) as url,
        open_database(Settings(database_url=url)) as fresh,
    ):
        importer = Pipeline(fresh, settings, masts.clock)
        feed(importer, readings(range(-120, 0)) + first + extra + second)
        if meanwhile == "decision":
            decide(importer, rejection)
        assert before_recheck != tables(database) == tables(fresh)
