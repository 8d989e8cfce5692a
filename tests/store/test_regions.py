"""Batches wait only for those that can affect the same events, and the change log stays in order."""

import random
from concurrent.futures import ThreadPoolExecutor, wait

import pytest

from tests.support.reports import DOWNBURST, NOON, event_at, feed, hours, metar
from windstream.model.stations import Station, distance_km
from windstream.runtime.intake import receive
from windstream.store import archive, changes, pending
from windstream.store.regions import regions_around

CALM = "09005KT CAVOK 25/18 Q1012"
PLACES = [
    Station("SBGR", latitude=-23.4, longitude=-46.5),
    Station("SBSP", latitude=-23.6, longitude=-46.7),
    Station("EGLL", latitude=51.5, longitude=-0.5),
]


def test_the_regions_around_a_point_hold_every_point_in_reach():
    chance, pairs = random.Random(0), 0
    for _ in range(20_000):
        here = (
            chance.choice([chance.uniform(-90, 90), 88, -79]),
            chance.choice([chance.uniform(-180, 180), 180]),
        )
        latitude = max(-90, min(90, here[0] + chance.uniform(-3, 3)))
        there = latitude, (here[1] + chance.gauss(0, chance.choice([3, 60])) + 180) % 360 - 180
        if distance_km(*here, *there) <= 250:
            pairs += 1
            assert regions_around(*there, 0) & regions_around(*here, 251)
    assert pairs > 3000


@pytest.mark.parametrize(
    ("other", "groups", "waits"), [("SBSP", CALM, True), ("EGLL", CALM, False), ("EGLL", DOWNBURST, True)]
)
def test_a_batch_waits_only_for_a_neighbour_or_a_copy_of_its_report(pipeline, database, other, groups, waits):
    receive(database, [], PLACES)
    feed(pipeline, [metar(place.id, NOON - hours(1), CALM) for place in PLACES])
    database.run(archive.append, [metar("SBGR", NOON, DOWNBURST), metar(other, NOON, groups)], live=True)
    with ThreadPoolExecutor(1) as thread:
        with database.transaction() as connection:
            pipeline.process(connection, pending.claim(connection, live=True, stations=["SBGR"]), live=True)
            second = thread.submit(pipeline.step, live=True, stations=[other])
            assert bool(wait([second], timeout=1 if waits else 30).not_done) == waits
        assert second.result() == 1
    assert (event_at(database, "SBGR")["verdict"] == "suspect") == (groups == DOWNBURST)


def test_changes_are_numbered_in_the_order_of_their_commits(database):
    with database.transaction() as slow:
        changes.append(slow, "slow", {})
        changes.append(slow, "slow again", {})
        database.run(changes.append, "quick", {})
        [seen] = database.run(changes.after, 0, 10)
    later = database.run(changes.after, seen["id"], 10)
    assert [(row["id"] - seen["id"], row["kind"]) for row in later] == [(1, "slow"), (2, "slow again")]
