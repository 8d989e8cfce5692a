"""Compressed chunks can return rows out of order despite ORDER BY. Here the rows are shuffled on arrival."""

import random

import psycopg
import pytest

from tests.support.database import tables
from tests.support.reports import DOWNBURST, NOON, afternoon, feed, hours, metar
from windstream.pipeline import bulk
from windstream.store import archive, extracts, pending, series
from windstream.store.spans import Span

SPANS = [Span(station, NOON - hours(12), NOON + hours(12)) for station in ("SBGR", "SBPA")]


@pytest.fixture
def shuffle(pipeline, monkeypatch):
    """Store two stations' reports. Calling the result disorders every later read of spans."""
    late = metar("SBGR", NOON - hours(3), "27012KT CAVOK 19/18 Q1016", fetched_at=NOON)
    feed(pipeline, [*afternoon("SBGR", DOWNBURST), *afternoon("SBPA"), late])
    fetchall, generator = psycopg.Cursor.fetchall, random.Random(1)

    def shuffled(cursor):
        rows, query = fetchall(cursor), cursor._query.query
        if b"AS found" in query and b"reports" in query:
            generator.shuffle(rows)
        return rows

    return lambda: monkeypatch.setattr(psycopg.Cursor, "fetchall", shuffled)


def test_a_rebuild_from_shuffled_rows_gives_the_same_tables(pipeline, database, shuffle):
    before = tables(database)
    shuffle()
    with database.transaction() as connection:
        connection.execute("UPDATE observations SET speed_ms = 99; DELETE FROM events")
    bulk.rebuild(pipeline, ["SBGR", "SBPA"], lambda *_: None)
    assert database.run(pending.backlog)["error"] is None
    assert tables(database) == before


@pytest.mark.parametrize("read", [archive.read, extracts.current_reports])
def test_reports_are_put_in_order(database, shuffle, read):
    in_order = database.run(read, SPANS)
    shuffle()
    assert database.run(read, SPANS) == in_order


def test_observations_are_put_in_order(database, shuffle, monkeypatch):
    in_order = database.run(series.load, SPANS).series
    execute = psycopg.Cursor.execute

    def reversing(cursor, query, *arguments, **options):
        return execute(cursor, query.replace("ORDER BY time)", "ORDER BY time DESC)"), *arguments, **options)

    monkeypatch.setattr(psycopg.Cursor, "execute", reversing)
    loaded = database.run(series.load, SPANS).series
    assert loaded.time.tolist() == in_order.time.tolist()
    assert loaded.speed_ms.tolist() == in_order.speed_ms.tolist()


def test_the_next_report_is_found_near_or_far(pipeline, database):
    feed(pipeline, afternoon("SBGR"))
    assert database.run(archive.next_time, "SBGR", NOON + hours(0.5)) == NOON + hours(1)
    assert database.run(archive.next_time, "SBGR", NOON - hours(50_000)) == NOON - hours(12)
    assert database.run(archive.next_time, "SBGR", NOON + hours(13)) is None
