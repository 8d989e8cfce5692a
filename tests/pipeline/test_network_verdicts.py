"""Verdicts that rest on a region, through the real pipeline."""

import random
from datetime import timedelta

import pytest

from tests.support.alerting import Scene
from tests.support.database import empty_database, tables
from tests.support.gales import NEIGHBOURS, gale, quiet_neighbours
from tests.support.reports import NOON, SPIKE, afternoon, event_at, feed, hours
from windstream.model.decisions import Action, Decision, Subject
from windstream.model.events import Verdict
from windstream.model.stations import Station
from windstream.pipeline import history
from windstream.pipeline.batch import Pipeline
from windstream.pipeline.decisions import decide
from windstream.settings import Settings
from windstream.store import pending_verdicts, stations
from windstream.store.opening import open_database

SHOWER = "27022G40KT 9999 FEW030CB 27/18 Q1012"


def days(count):
    return timedelta(days=count)


def climate(station, top_kt):
    return [report for month in range(1, 5) for report in gale(station, top_kt, NOON - days(31 * month))]


def faults():
    return [report for back in (3, 8) for report in afternoon("SBGR", SPIKE, noon=NOON - days(back))]


def rule(database):
    return event_at(database, "SBGR")["rule"]


def test_the_operator_is_told_when_later_neighbours_condemn_a_gale(database, settings):
    scene = Scene(database, settings, NOON)
    scene.receive(*gale("SBGR", last=0))
    scene.receive(*quiet_neighbours(last=0))
    assert scene.story(fields=("change", "verdict")) == ["fired synoptic", "verdict_changed suspect"]
    assert "the neighbours had none" in scene.sent()[-1]["reasons"][0]


def test_a_gale_that_the_region_had_stands(pipeline, database):
    feed(pipeline, gale("SBGR") + gale("SBKP", 40) + gale("SBSJ", 44))
    assert rule(database) == "sustained"
    assert event_at(database, "SBGR")["reasons"][-1] == "it fits the wind at 2 neighbours"


@pytest.mark.parametrize(
    ("apart_h", "expected"), [(24, "adjoins_local_gale"), (-24, "adjoins_local_gale"), (30, "sustained")]
)
def test_a_false_gale_takes_its_other_peaks_with_it(pipeline, database, apart_h, expected):
    feed(pipeline, gale("SBGR", last=11) + gale("SBKP", 22, last=6) + gale("SBSJ", 22, last=6))
    assert rule(database) == "sustained"
    other = NOON + hours(apart_h)
    feed(pipeline, gale("SBGR", noon=other, last=11))
    feed(pipeline, [report for station in NEIGHBOURS for report in gale(station, 12, other, last=6)])
    assert (event_at(database, "SBGR", other)["rule"], rule(database)) == ("local_gale", expected)
    decide(
        pipeline,
        Decision(
            "SBGR", other, Subject.EVENT, Action.OVERRULE, "ana", "seen", NOON, verdict=Verdict.SYNOPTIC
        ),
    )
    assert rule(database) == "sustained"


def test_older_history_shows_a_gale_to_be_ordinary_there(pipeline, database):
    feed(pipeline, gale("SBGR") + quiet_neighbours())
    assert rule(database) == "local_gale"
    feed(pipeline, climate("SBGR", 56))
    assert rule(database) == "sustained"


def test_history_queues_its_neighbours_events_until_it_is_finished(pipeline, database):
    feed(pipeline, gale("SBGR"))
    months = [report for back in range(0, 100, 5) for report in afternoon("SBKP", noon=NOON - days(back))]
    history.load(pipeline, months + afternoon("SBSJ"))
    assert (rule(database), database.run(pending_verdicts.any_waiting, live=False)) == ("sustained", True)
    history.finish(pipeline)
    assert (rule(database), database.run(pending_verdicts.any_waiting, live=False)) == ("local_gale", False)


@pytest.mark.parametrize("site", [{"latitude": 10.0, "longitude": 10.0}, {"altitude_m": 0.0}])
def test_a_neighbour_that_is_moved_away_stops_counting(pipeline, database, site):
    feed(pipeline, gale("SBGR") + quiet_neighbours())
    database.run(stations.register, [Station("SBKP", **site)], overwrite=True)
    history.finish(pipeline)
    assert rule(database) == "sustained"


def test_faults_weigh_on_a_later_gust_until_an_operator_clears_one(pipeline, database):
    feed(pipeline, afternoon("SBGR", SHOWER))
    alone = event_at(database, "SBGR")
    feed(pipeline, faults())
    assert rule(database) == "recent_faults"
    cleared = Decision(
        "SBGR",
        NOON - days(3),
        Subject.EVENT,
        Action.OVERRULE,
        "ana",
        "seen",
        NOON,
        verdict=Verdict.NON_SYNOPTIC,
    )
    decide(pipeline, cleared)
    assert event_at(database, "SBGR") == alone


@pytest.mark.parametrize("seed", range(2))
def test_any_order_gives_the_same_tables(server_url, pipeline, settings, seed):
    reports = gale("SBGR") + quiet_neighbours() + faults() + climate("SBGR", 30) + climate("SBKP", 26)
    reports += afternoon("SBGR", SHOWER, noon=NOON + days(4))
    for noon, neighbours_kt in (NOON + days(18), 25), (NOON + days(19), 12):
        reports += gale("SBGR", noon=noon, last=6)
        reports += [report for each in NEIGHBOURS for report in gale(each, neighbours_kt, noon, last=0)[-2:]]
    with empty_database(server_url) as url, open_database(Settings(database_url=url)) as database:
        feed(Pipeline(database, settings), reports)
        expected = tables(database)
    rules = {event["rule"] for (event,) in expected["events"]}
    assert {"local_gale", "recent_faults", "adjoins_local_gale"} <= rules
    chance = random.Random(seed)
    chance.shuffle(reports)
    for start in range(0, len(reports), 15):
        feed(pipeline, reports[start : start + 15], live=chance.random() < 0.5)
    pipeline.drain(live=False)
    assert tables(pipeline.database) == expected
