"""Compression, as far as Debian's TimescaleDB allows: its catalogue is real, and the licensed calls are simulated."""

import re

import psycopg
import pytest

from tests.support.database import empty_database
from tests.support.reports import NOON, afternoon, feed, hours
from tests.support.timescale import Timescale
from windstream.decode.filing import file_text
from windstream.pipeline import bulk
from windstream.pipeline.batch import Pipeline
from windstream.runtime.doctor.database import check_database
from windstream.store import listings, timescale, unreadable
from windstream.store.listings import Selection

_SETTINGS = "_timescaledb_catalog.compression_settings"
_AS_FIRST_RELEASED = f"""
    INSERT INTO {_SETTINGS} (relid, segmentby, orderby, orderby_desc, orderby_nullsfirst)
    SELECT name, '{{station}}', '{{time,digest}}', '{{f,f}}', '{{f,f}}'
    FROM (SELECT 'reports'::regclass UNION SELECT show_chunks('reports')) AS relations (name);
    INSERT INTO _timescaledb_config.bgw_job (id, application_name, schedule_interval, max_runtime, max_retries,
                                             retry_period, proc_schema, proc_name, hypertable_id)
    SELECT 1000, 'Compression', '12h', '0', -1, '1h', '_timescaledb_functions', 'policy_compression', id
    FROM _timescaledb_catalog.hypertable WHERE table_name = 'reports';
    INSERT INTO _timescaledb_internal.bgw_job_stat
    VALUES (1000, now(), now(), now() + '12h', now(), true, 1, '1s', '0', 1, 0, 0, 0, 0)"""
_SIMULATED = {
    r"current_setting\('timescaledb.license', true\)": "'timescale'",
    r"compression_enabled FROM": "true FROM",
    r"(?s)^ALTER TABLE reports SET .*compress_orderby = '(\w+)'\)": f"""
        UPDATE {_SETTINGS} SET (orderby, orderby_desc, orderby_nullsfirst) = ('{{\\1}}', '{{f}}', '{{f}}')
        WHERE relid = 'reports'::regclass""",
    r"^SELECT decompress_chunk\((.*), true\)": f"DELETE FROM {_SETTINGS} WHERE relid = \\1",
    r"^SELECT compress_chunk\((.*), true\)": f"""
        INSERT INTO {_SETTINGS} SELECT \\1, NULL, segmentby, orderby, orderby_desc, orderby_nullsfirst
        FROM {_SETTINGS} WHERE relid = 'reports'::regclass""",
}


@pytest.fixture(scope="module")
def timescale_url():
    with Timescale() as server:
        yield server.url


@pytest.fixture
def database_url(timescale_url):
    with empty_database(timescale_url) as url:
        yield url


@pytest.fixture
def two_chunks(database, settings):
    feed(Pipeline(database, settings), afternoon("SBGR") + afternoon("SBGR", noon=NOON - hours(50_000)))


@pytest.fixture
def compressed(database, two_chunks, monkeypatch):
    run(database, _AS_FIRST_RELEASED)
    execute = psycopg.Cursor.execute

    def simulating(cursor, query, *arguments, **options):
        for pattern, replacement in _SIMULATED.items() if isinstance(query, str) else ():
            query = re.sub(pattern, replacement, query)
        return execute(cursor, query, *arguments, **options)

    monkeypatch.setattr(psycopg.Cursor, "execute", simulating)


def run(database, statement):
    with database.transaction() as connection:
        cursor = connection.execute(statement)
        return [value for (value,) in cursor] if cursor.description else None


def orders(database, view):
    return run(database, f"SELECT orderby FROM timescaledb_information.{view} WHERE orderby IS NOT NULL")


def findings(settings):
    return str(check_database(settings))


def test_a_start_and_a_rebuild_migrate_to_the_order_by_time(database, settings, pipeline, compressed):
    before = findings(settings)
    database.run(timescale.enable)
    assert orders(database, "hypertable_compression_settings") == ['"time"']
    bulk.rebuild(pipeline, ["SBGR"], lambda *_: None)
    assert orders(database, "chunk_compression_settings") == ['"time"', '"time"']
    for warning in ("its settings are out of date", "2 chunks are compressed in an order"):
        assert warning in before
        assert warning not in findings(settings)


@pytest.mark.parametrize(
    ("change", "finding"),
    [
        ("SELECT 1", "job succeeded"),
        ("UPDATE _timescaledb_internal.bgw_job_stat SET last_run_success = false", "job failed"),
        (
            "UPDATE _timescaledb_internal.bgw_job_stat SET next_start = now() - interval '2 days'",
            "job was due",
        ),
        ("UPDATE _timescaledb_config.bgw_job SET scheduled = false", "job is paused"),
        ("DELETE FROM _timescaledb_internal.bgw_job_stat", "not yet finished a run"),
        ("DELETE FROM _timescaledb_config.bgw_job WHERE id = 1000", "policy was removed"),
    ],
)
def test_doctor_looks_at_the_job(database, settings, compressed, change, finding):
    run(database, change)
    assert finding in findings(settings)


def test_listings_do_not_wait_for_an_old_chunk_that_is_being_compressed(database, pipeline, two_chunks):
    feed(pipeline, file_text("no report at all", "awc", NOON))
    [old_chunk] = run(
        database,
        "SELECT show_chunks('reports', older_than => '2021-01-01'::date, newer_than => '2000-01-01'::date)",
    )
    with database.transaction() as job, database.transaction() as reader:
        job.execute(f"LOCK TABLE {old_chunk} IN ACCESS EXCLUSIVE MODE")
        reader.execute("SET LOCAL lock_timeout = '1s'")
        latest = listings.observations(reader, Selection("SBGR", limit=5, newest_first=True))
        assert [row["raw"] for row in latest] == [report.body for report in afternoon("SBGR")[:-6:-1]]
        assert [fault["raw"] for fault in unreadable.latest(reader, None, 5)] == ["no report at all"]
