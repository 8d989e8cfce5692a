"""Storms, through the real pipeline."""

import random
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.database import empty_database, tables
from tests.support.gales import gale
from tests.support.reports import NOON, afternoon, feed, hours
from tests.support.storms import place_masts, squall, stored_storms
from windstream.model.decisions import Action, Decision, Subject
from windstream.model.events import Verdict
from windstream.model.stations import Station
from windstream.pipeline import history
from windstream.pipeline.batch import Pipeline
from windstream.pipeline.decisions import decide
from windstream.pipeline.storms import link_queued
from windstream.queries import storms as storm_queries
from windstream.settings import Settings
from windstream.store import schema, stations, storms
from windstream.store.locks import Lock, hold
from windstream.store.opening import open_database


@pytest.fixture(autouse=True)
def masts(database):
    place_masts(database)


def members(database):
    return list(stored_storms(database).values())


def current(database, id_):
    return database.run(storms.current_ids, [id_])[id_]


def condemn(pipeline, station, time):
    decision = Decision(
        station,
        time,
        Subject.EVENT,
        Action.OVERRULE,
        "ana",
        "a test",
        NOON + hours(20),
        verdict=Verdict.SUSPECT,
    )
    decide(pipeline, decision)


def test_a_squall_is_one_storm_and_a_distant_gust_another(pipeline, database):
    feed(pipeline, squall("SXAA", 0) + squall("SXAB", 1) + squall("SXAC", 2) + squall("SXAF", 1))
    assert members(database) == [["SXAA", "SXAB", "SXAC"], ["SXAF"]]


def test_a_gale_that_is_known_only_by_its_mean_wind_is_marked_as_an_estimate(pipeline, database):
    means_only = [report._replace(body=re.sub(r"G\d\dKT", "KT", report.body)) for report in gale("SXAB", 70)]
    feed(pipeline, squall("SXAA", 0, gust_kt=40) + means_only)
    [listed] = database.run(storm_queries.page, storm_queries.StormOptions())
    gales = database.run(storm_queries.one, listed["id"])["gales"]
    assert (listed["top_station"], listed["top_estimated"]) == ("SXAB", True)
    assert {each["station"]: each["estimated"] for each in gales} == {"SXAA": False, "SXAB": True}


def test_both_ids_lead_to_a_merged_storm_and_part_again_when_it_splits(pipeline, database):
    feed(pipeline, squall("SXAA", 0) + squall("SXAC", 2))
    west, east = stored_storms(database)
    feed(pipeline, squall("SXAB", 1))
    assert (members(database), current(database, east)) == ([["SXAA", "SXAB", "SXAC"]], west)
    condemn(pipeline, "SXAB", NOON + hours(1))
    assert stored_storms(database) == {west: ["SXAA"], east: ["SXAC"]}
    assert (current(database, west), current(database, east)) == (west, east)


def test_an_id_outlives_its_first_gale_but_not_its_last(pipeline, database):
    feed(pipeline, squall("SXAA", 0) + squall("SXAB", 1))
    [first] = stored_storms(database)
    condemn(pipeline, "SXAA", NOON)
    assert stored_storms(database) == {current(database, first): ["SXAB"]}
    condemn(pipeline, "SXAB", NOON + hours(1))
    assert (members(database), current(database, first)) == ([], None)


def test_an_id_follows_a_gust_that_a_stronger_one_replaces(pipeline, database):
    feed(pipeline, squall("SXAA", 0, gust_kt=40, last=0), live=True)
    [first] = stored_storms(database)
    feed(pipeline, squall("SXAA", 1, gust_kt=50, first=0), live=True)
    [second] = stored_storms(database)
    assert current(database, first) == second != first


def test_older_history_shows_a_station_to_be_too_windy_to_join_two_storms(pipeline, database):
    feed(pipeline, squall("SXAA", 0) + squall("SXAB", 1) + squall("SXAC", 3))
    assert len(members(database)) == 1
    feed(pipeline, [report for week in range(1, 5) for report in squall("SXAB", -168 * week - 12)])
    assert members(database)[-2:] == [["SXAA", "SXAB"], ["SXAC"]]


def test_a_station_that_moves_takes_its_gales_along(pipeline, database):
    feed(pipeline, squall("SXAA", 0) + squall("SXAB", 1))
    database.run(stations.register, [Station("SXAB", latitude=10.0, longitude=10.0)], overwrite=True)
    pipeline.drain(live=False)
    assert members(database) == [["SXAA"], ["SXAB"]]


def test_a_long_history_is_linked_when_it_is_finished(pipeline, database):
    history.load(pipeline, [report for day in range(0, 100, 5) for report in squall("SXAA", -24 * day)])
    assert members(database) == []
    history.finish(pipeline)
    assert len(members(database)) == 20


def test_a_batch_with_no_new_gale_does_not_wait_for_the_storms_lock(pipeline, database):
    feed(pipeline, squall("SXAA", 0, last=8))
    with ThreadPoolExecutor(1) as pool, database.transaction() as connection:
        hold(connection, Lock.STORMS)
        calm = afternoon("SXAB") + squall("SXAA", 0, first=9)
        assert pool.submit(feed, pipeline, calm, live=True).result(timeout=30) == len(calm)


def test_the_migration_queues_the_stored_gales(pipeline, database):
    feed(pipeline, squall("SXAA", 0) + squall("SXAB", 1))
    linked = stored_storms(database)
    [script] = [script for script in schema.migrations().values() if "CREATE TABLE gales" in script]
    with database.transaction() as connection:
        connection.execute(f"DROP TABLE gales, storm_ids, pending_gales; {script}")
    assert (database.run(link_queued), stored_storms(database)) == (2, linked)


@pytest.mark.parametrize("seed", range(2))
def test_any_order_gives_the_same_storms(pipeline, database, settings, server_url, seed):
    chance = random.Random(seed)
    pieces = [squall(f"SXA{letter}", chance.randrange(7), first=-2, last=2) for letter in "ABCDEF"]
    pieces += [squall("SXAB", -168 * week - 12, first=-2, last=2) for week in range(1, 5)]
    reports = [report for piece in pieces for report in piece]
    feed(pipeline, reports)
    chance.shuffle(reports)
    with empty_database(server_url) as url, open_database(Settings(database_url=url)) as shuffled:
        place_masts(shuffled)
        for at in range(0, len(reports), 4):
            feed(Pipeline(shuffled, settings), reports[at : at + 4], live=at % 8 == 0)
        assert tables(shuffled)["gales"] == tables(database)["gales"] != []
