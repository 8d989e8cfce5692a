import pytest

from tests.support.database import tables
from tests.support.reports import (
    DOWNBURST,
    NOON,
    SPIKE,
    afternoon,
    event_at,
    feed,
    hours,
    metar,
    observation_at,
)
from windstream.model.stations import Station
from windstream.pipeline import bulk, decoding, derive, history
from windstream.pipeline.batch import Pipeline
from windstream.runtime.processor import queue_overdue_verdicts
from windstream.store import archive, pending, stations

UNSUPPORTED = "09012G45KT 9999 FEW030 29/18 Q1012"


def at(time, database, settings):
    return Pipeline(database, settings, lambda: time)


def test_a_verdict_is_provisional_on_arrival_and_final_after_six_hours_of_data(database, settings):
    reports = afternoon("SBGR", DOWNBURST)
    feed(at(NOON, database, settings), reports[:13], live=True)
    arrived = event_at(database, "SBGR")
    assert (arrived["gust_ms"], arrived["verdict"], arrived["final"]) == (29.84, "non_synoptic", False)
    feed(at(NOON + hours(5), database, settings), reports[13:18], live=True)
    assert not event_at(database, "SBGR")["final"]
    feed(at(NOON + hours(6), database, settings), reports[18:19], live=True)
    assert event_at(database, "SBGR")["final"]


def test_a_verdict_becomes_final_when_the_wait_runs_out_and_late_data_reopens_it(database, settings):
    reports = afternoon("SBGR", DOWNBURST)
    feed(at(NOON, database, settings), reports[:13], live=True)
    for waited, final in ((8, False), (9, True)):
        later = at(NOON + hours(waited), database, settings)
        queue_overdue_verdicts(later)
        later.drain(live=True)
        assert event_at(database, "SBGR")["final"] is final

    gale = [
        metar("SBGR", NOON + hours(h), f"270{30 + h}G{49 + h}KT 9999 BKN020 19/18 Q1017") for h in range(1, 8)
    ]
    feed(later, gale, live=True)
    assert event_at(database, "SBGR")["verdict"] == "synoptic"


def test_a_correction_takes_a_false_event_away(pipeline, database):
    feed(pipeline, afternoon("SBGR", SPIKE))
    assert event_at(database, "SBGR")["verdict"] == "suspect"
    feed(pipeline, [metar("SBGR", NOON, "COR 09005KT 9999 FEW030 29/18 Q1012", fetched_at=NOON + hours(1))])
    assert event_at(database, "SBGR") is None
    assert {"correction", "revised"} <= set(observation_at(database, "SBGR")["flags"])


def test_a_doubtful_wind_is_settled_when_its_neighbours_arrive(pipeline, database):
    reports = afternoon("SBCT", "100047KT 9999 FEW030 29/18 Q1012")
    feed(pipeline, reports[12:13])
    assert observation_at(database, "SBCT")["quality"] == "doubtful"
    feed(
        pipeline, [metar("SBCT", NOON + hours(h), "10004KT 9999 FEW030 29/18 Q1012") for h in (-2, -1, 1, 2)]
    )
    settled = observation_at(database, "SBCT")
    assert (settled["speed_ms"], settled["quality"]) == (2.06, "good")
    assert settled["settlement"]


def test_a_clear_gust_counts_while_its_mean_is_in_doubt(pipeline, database):
    feed(pipeline, afternoon("SBGR", DOWNBURST.replace("27032G", "2705G")))
    assert observation_at(database, "SBGR")["speed_ms"] is None
    assert event_at(database, "SBGR")["gust_ms"] == 29.84


@pytest.mark.parametrize("order", [1, -1])
def test_a_neighbour_rescues_a_suspect_gust_whichever_comes_first(pipeline, database, order):
    for reports in (afternoon("SBGR", UNSUPPORTED), afternoon("SBSP", DOWNBURST))[::order]:
        feed(pipeline, reports)
    rescued = event_at(database, "SBGR")
    assert rescued["verdict"] == "non_synoptic"
    assert "SBSP" in " ".join(rescued["reasons"])


def test_a_rescue_is_undone_if_the_neighbour_takes_its_storm_back(pipeline, database):
    feed(pipeline, afternoon("SBGR", UNSUPPORTED))
    alone = event_at(database, "SBGR")
    assert alone["verdict"] == "suspect"
    feed(pipeline, afternoon("SBSP", DOWNBURST))
    feed(pipeline, [metar("SBSP", NOON, "COR 09005KT 9999 FEW030 29/18 Q1012", fetched_at=NOON + hours(1))])
    assert event_at(database, "SBGR") == alone


def test_a_station_placed_later_still_rescues(pipeline, database):
    feed(pipeline, afternoon("SBGR", UNSUPPORTED) + afternoon("XXAA", DOWNBURST))
    assert event_at(database, "SBGR")["verdict"] == "suspect"
    database.run(stations.register, [Station("XXAA", latitude=-23.5, longitude=-46.5)])
    history.finish(pipeline)
    assert event_at(database, "SBGR")["verdict"] == "non_synoptic"


def test_one_report_under_two_stations_is_pointed_out_at_both(pipeline, database):
    feed(pipeline, afternoon("SBGR", DOWNBURST))
    feed(pipeline, afternoon("SBPA", DOWNBURST))
    assert "SBPA" in " ".join(event_at(database, "SBGR")["reasons"])
    assert "SBGR" in " ".join(event_at(database, "SBPA")["reasons"])


def test_a_fault_in_our_code_sets_one_station_aside_until_a_rebuild(pipeline, database, monkeypatch):
    def faulty(connection, spans, stations):
        return 1 / 0 if "SBPA" in stations else decoding.decode_spans(connection, spans, stations)

    with monkeypatch.context() as patch:
        patch.setattr("windstream.pipeline.derive.decode_spans", faulty)
        feed(
            pipeline,
            [r for station in ("SBGR", "SBPA", "SBSM") for r in afternoon(station, SPIKE)],
            live=True,
        )
    assert [bool(event_at(database, station)) for station in ("SBGR", "SBPA", "SBSM")] == [True, False, True]
    backlog = database.run(pending.backlog)
    assert (backlog["live"], backlog["set_aside"]) == (0, 25)
    assert backlog["error"].startswith("SBPA: ZeroDivisionError")

    bulk.rebuild(pipeline, ["SBPA"], lambda *_: None)
    assert event_at(database, "SBPA")
    assert database.run(pending.backlog)["set_aside"] == 0


@pytest.mark.parametrize("rows", [10, 25, 30, 50, 60])  # each station has 25
def test_a_batch_too_big_for_memory_gives_the_same_in_parts(pipeline, database, monkeypatch, rows):
    feed(pipeline, [r for station in ("SBGR", "SBPA", "SBSM") for r in afternoon(station, SPIKE)])
    together = tables(database)
    monkeypatch.setattr(derive, "_ROWS_AT_ONCE", rows)
    with database.transaction() as connection:
        connection.execute("UPDATE observations SET speed_ms = 99; DELETE FROM events")
    bulk.rebuild(pipeline, ["SBGR", "SBPA", "SBSM"], lambda *_: None)
    assert tables(database) == together


def test_history_passes_over_a_station_that_is_being_worked_on(pipeline, database):
    database.run(archive.append, afternoon("SBGR"), live=False)
    with database.transaction() as other:
        pending.lock_stations(other, ["SBGR"])
        assert pipeline.step(live=False) == 0
    assert pipeline.step(live=False) == 25


def test_a_rebuild_restores_damaged_tables(pipeline, database):
    feed(pipeline, afternoon("SBGR", DOWNBURST))
    before = tables(database)
    with database.transaction() as connection:
        connection.execute("UPDATE observations SET speed_ms = 99; DELETE FROM events")
    bulk.rebuild(pipeline, ["SBGR"], lambda *_: None)
    assert tables(database) == before
