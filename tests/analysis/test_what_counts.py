"""Whether an event counts, what a fit and the review queue say of those that do not, and the network's faults."""

import json
from datetime import UTC, date, datetime, timedelta

import pytest
from click.testing import CliRunner

from tests.support.health import HISTORY_END, add_history
from tests.support.reports import DOWNBURST, afternoon, feed
from windstream.analysis.fits import fits
from windstream.analysis.record import health
from windstream.analysis.record.network import network_health
from windstream.cli import windstream
from windstream.extremes import FitOptions
from windstream.model.stations import Station
from windstream.pipeline.fitter import refresh_fits
from windstream.quality.health import Override, OverrideAction
from windstream.queries import events, review, stored_fits
from windstream.report import gather, render
from windstream.store import stations

STORM = datetime(2023, 12, 15, 12, tzinfo=UTC)


def execute(database, query, *values):
    database.run(lambda connection: connection.execute(query, values))


def add_station(database, station, years=1.5, longitude=-50.0):
    add_history(database, station, years)
    database.run(stations.register, [Station(station, latitude=-10.0, longitude=longitude)])
    execute(database, "UPDATE events SET gust_ms = least(gust_ms, 19) WHERE station = %s", station)


def add_gust(database, station, time, gust_ms, verdict="non_synoptic", rule="made_up"):
    query = """INSERT INTO events (station, report_time, time, gust_ms, verdict, rule, features, reasons,
                                   fingerprint, rescuable, final, digest)
               VALUES (%s, %s, %s, %s, %s, %s, '{}', '{}', 0, false, true, 0)"""
    execute(database, query, station, time, time, gust_ms, verdict, rule)


def override(database, action):
    day = STORM.date()
    database.run(health.add_override, Override("HERE", action, day, day, "ops", "a visit", datetime.now(UTC)))


def queue(database, limit=50, station=None):
    return [(item["gust_ms"], item["listed_as"]) for item in database.run(review.queue, station, limit)]


@pytest.fixture
def failing(database, settings):
    """A station that has read a third of the wind since October, and yet shows a storm."""
    add_station(database, "HERE", years=3.5)
    execute(database, "UPDATE observations SET speed_ms = 1 WHERE time >= '2023-10-01Z'")
    add_gust(database, "HERE", STORM, 23)
    refresh_fits(database, settings)


def test_each_event_says_what_the_fit_does_with_it(database, failing):
    add_gust(database, "HERE", STORM - timedelta(days=200), 40, "suspect")
    add_gust(database, "HERE", STORM + timedelta(days=9), 22, rule="operator")
    add_gust(database, "HERE", HISTORY_END - timedelta(days=2000, hours=1), 21)
    listed = list(events.every(database, "HERE", events.EventOptions()))
    assert {event["gust_ms"]: event["why_not_counted"] for event in listed if event["gust_ms"] > 20} == {
        40: "suspect",
        23: "reads_low",
        22: None,
        21: "no_valid_time",
    }
    fitted = database.run(fits.record, "HERE").peaks
    assert [event["time"] for event in listed if event["counted"]] == [peak.time for peak in fitted]


def test_a_live_gust_counts_before_the_fitter_has_seen_its_day(database, pipeline):
    feed(pipeline, afternoon("SBGR", DOWNBURST))
    assert [event["counted"] for event in events.every(database, "SBGR", events.EventOptions())] == [True]


def test_a_lost_storm_is_named_by_the_fit_and_listed_until_an_operator_decides(database, settings, failing):
    def named(end=None):
        return database.run(fits.compute, "HERE", FitOptions(), end)[-1]["strongest_left_out"]

    assert named() == {
        "time": "2023-12-15T12:00:00Z",
        "gust_ms": 23,
        "verdict": "non_synoptic",
        "why": "reads_low",
    }
    assert named(datetime(2023, 9, 1, tzinfo=UTC)) is None
    assert queue(database) == [(23, "left_out")]

    override(database, OverrideAction.EXCLUDE)
    refresh_fits(database, settings)
    assert database.run(stored_fits.latest)["HERE"]["mixed"]["strongest_left_out"]["why"] == "override"
    assert queue(database) == []

    override(database, OverrideAction.KEEP)
    assert database.run(events.one, "HERE", STORM)["counted"]
    assert named()["gust_ms"] < 20
    assert queue(database) == []


def test_wild_suspects_do_not_hide_a_lost_storm(database, failing):
    for number in range(1, 4):
        add_gust(database, "HERE", STORM - timedelta(days=100 * number), 50 + number, "suspect")
    assert queue(database, limit=3) == [(53, "in_doubt"), (52, "in_doubt"), (23, "left_out")]


def test_gusts_far_above_both_records_are_listed(database):
    add_station(database, "HERE")
    add_gust(database, "HERE", STORM - timedelta(days=300), 25)
    for days, gust_ms in enumerate((38, 36, 29)):
        add_gust(database, "HERE", STORM + timedelta(days=days), gust_ms)
    assert queue(database) == [(38, "above_record"), (36, "above_record")]

    add_station(database, "NEAR", longitude=-50.5)
    add_gust(database, "NEAR", STORM, 31)
    assert queue(database) == queue(database, station="HERE") == [(38, "above_record")]
    execute(database, "UPDATE events SET rule = 'operator' WHERE gust_ms = 38")
    assert queue(database) == []


def test_a_new_station_with_no_neighbour_has_no_record_to_beat(database, pipeline):
    feed(pipeline, afternoon("SBGR", DOWNBURST))
    assert queue(database) == []


def test_the_network_view_lists_what_is_failing(database, database_url, failing):
    for station in ("DEAD", "SOUND"):
        add_station(database, station, years=0.1)
    execute(
        database, "UPDATE observations SET usable = false WHERE station = 'DEAD' AND time >= '2024-02-20Z'"
    )
    found = database.run(network_health, HISTORY_END)
    assert [found[count] for count in ("stations", "reporting", "failing", "waiting")] == [3, 3, 2, 2]
    assert [(each["station"], each["fault"], each["since"]) for each in found["failures"]] == [
        ("DEAD", "no_wind", date(2024, 2, 19)),
        ("HERE", "reads_low", date(2023, 10, 1)),
    ]

    def run(line):
        return CliRunner(env={"WINDSTREAM_DATABASE_URL": database_url}).invoke(windstream, line)

    assert "Failing when they fell silent" in run("health").stdout
    assert (
        "left out is 23.0 m/s on 2023-12-15: it lies in a bad period (reads low)" in run("fits HERE").output
    )
    assert "needs a STATION" in run("health --keep --from 2023-10-01 --why sound").output
    assert run("health HERE --keep --from 2023-10-01 --why sound --who ops").exit_code == 0
    assert [each["station"] for each in json.loads(run("health --json").stdout)["failures"]] == ["DEAD"]


def test_the_design_report_names_the_lost_storm(database, failing):
    page = render(database.run(gather, "HERE", FitOptions(), HISTORY_END))
    assert "The strongest storm left out is 23.0 m/s" in page
