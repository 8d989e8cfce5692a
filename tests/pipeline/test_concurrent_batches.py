"""A batch never waits for another's stations, yet neighbours processed at once end with the right verdicts."""

from concurrent.futures import ThreadPoolExecutor, wait

import pytest

from tests.support import sites
from tests.support.alerting import Scene
from tests.support.gales import gale, quiet_neighbours
from tests.support.reports import DOWNBURST, NOON, afternoon, event_at, feed, hours, metar
from windstream.pipeline import batch
from windstream.store import archive, pending, pending_verdicts

CALM = "09005KT CAVOK 25/18 Q1012"


@pytest.fixture(autouse=True)
def chunk(pipeline):
    """On TimescaleDB, other batches wait for the one that creates a chunk."""
    feed(pipeline, [metar("RJTT", NOON, CALM)])


def at_once(pipeline, first, second):
    """The second batch, with all that follows it, runs between the first one's work and its commit."""
    database = pipeline.database
    database.run(archive.append, first + second, live=True)
    with ThreadPoolExecutor(1) as thread, database.transaction() as connection:
        runs = pending.claim(connection, live=True, stations={report.station for report in first})
        pipeline.process(connection, runs, live=True)
        thread.submit(pipeline.drain, live=True, stations={report.station for report in second}).result(30)
    pipeline.drain(live=True)
    assert not database.run(pending_verdicts.any_waiting, live=True)


def test_a_gale_meets_the_calm_that_its_neighbours_committed_meanwhile(pipeline, database):
    at_once(pipeline, gale("SBGR"), quiet_neighbours())
    assert event_at(database, "SBGR")["rule"] == "local_gale"


def test_calm_meets_the_gale_that_its_neighbour_committed_meanwhile(pipeline, database):
    at_once(pipeline, quiet_neighbours(), gale("SBGR"))
    assert event_at(database, "SBGR")["rule"] == "local_gale"


def test_an_older_gale_is_judged_once_its_station_is_free(pipeline, database):
    feed(pipeline, gale("SBGR"))
    at_once(pipeline, afternoon("SBGR", noon=NOON - hours(24 * 900)), quiet_neighbours())
    assert event_at(database, "SBGR")["rule"] == "local_gale"


@pytest.fixture
def calm_hour(pipeline):
    feed(pipeline, [metar(station, NOON - hours(1), CALM) for station in ("SBGR", "EGLL")])


def test_copies_of_a_report_find_each_other_at_any_distance(pipeline, database, calm_hour, monkeypatch):
    monkeypatch.setattr(batch, "update_storms", lambda *_, **__: None)  # two gales would take turns there
    at_once(pipeline, [metar("SBGR", NOON, DOWNBURST)], [metar("EGLL", NOON, DOWNBURST)])
    assert [event_at(database, station)["verdict"] for station in ("SBGR", "EGLL")] == ["suspect"] * 2


def test_a_copy_that_is_corrected_meanwhile_stops_counting(pipeline, database, calm_hour, monkeypatch):
    monkeypatch.setattr(batch, "update_storms", lambda *_, **__: None)
    feed(pipeline, [metar("EGLL", NOON, DOWNBURST)])
    corrected = metar("EGLL", NOON, f"COR {CALM}")._replace(fetched_at=NOON + hours(1))
    at_once(pipeline, [metar("SBGR", NOON, DOWNBURST)], [corrected])
    assert event_at(database, "SBGR")["verdict"] != "suspect"


def test_two_masts_processed_at_once_page_their_site_once(database, settings):
    scene = Scene(database, settings, NOON)
    sites.start_masts(scene)
    sites.add_site(scene)
    database.run(archive.append, [sites.report(mast, NOON, 16) for mast in ("M1", "M2")], live=True)
    with ThreadPoolExecutor(1) as thread:
        with database.transaction() as connection:
            scene.pipeline.process(
                connection, pending.claim(connection, live=True, stations=["M1"]), live=True
            )
            second = thread.submit(scene.pipeline.step, live=True, stations=["M2"])
            assert wait([second], timeout=0.5).not_done  # for the site, which they share
        assert second.result() == 1
    assert sites.labels(scene) == ["WARNING"]


def test_a_crash_after_the_commit_loses_no_neighbours_verdict(database, settings):
    scene = Scene(database, settings, NOON)
    scene.receive(*gale("SBGR", last=0))
    successor = batch.Pipeline(database, settings, lambda: NOON)
    database.run(archive.append, quiet_neighbours(last=0), live=True)
    database.run(lambda each: successor.process(each, pending.claim(each, live=True), live=True))
    assert scene.story(fields=("change",)) == ["fired"]
    successor.drain(live=True)
    assert scene.story(fields=("change",)) == ["fired", "verdict_changed"]


def test_a_neighbour_that_cannot_be_judged_is_set_aside(pipeline, database, monkeypatch):
    def judge_again(*_, **__):
        raise ValueError("broken")

    feed(pipeline, gale("SBGR"), live=True)
    monkeypatch.setattr(batch, "judge_again", judge_again)
    feed(pipeline, quiet_neighbours(), live=True)
    assert database.run(pending.backlog)["error"] == "SBGR: ValueError: broken"
    assert not database.run(pending_verdicts.any_waiting, live=True)
