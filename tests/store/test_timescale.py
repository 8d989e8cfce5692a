from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from tests.support.database import tables
from tests.support.reports import DOWNBURST, NOON, afternoon, feed, hours, metar, observation_at
from tests.support.timescale import Timescale
from windstream.pipeline.batch import Pipeline
from windstream.settings import Settings
from windstream.store import timescale
from windstream.store.opening import open_database


def test_a_database_that_gains_timescaledb_is_converted_and_stays_append_only(caplog, monkeypatch):
    with Timescale(loaded=False) as server, open_database(Settings(database_url=server.url)) as database:
        pipeline = Pipeline(database, Settings())
        feed(pipeline, afternoon("SBGR", DOWNBURST) + afternoon("SBGR", noon=NOON - hours(50_000)))
        before = tables(database)
        server.stop()
        server.loaded = True
        server.start()
        database.run(timescale.enable)
        assert not database.run(timescale.state).has_hypertables, "only the operator may ask for it"

        database.run(lambda connection: connection.execute("CREATE EXTENSION timescaledb"))
        with ThreadPoolExecutor(3) as starts:
            list(starts.map(lambda _: database.run(timescale.enable), range(3)))
        assert tables(database) == before
        with database.transaction() as connection:
            assert len(connection.execute("SELECT show_chunks('reports')").fetchall()) == 2
            assert (
                connection.execute("SELECT FROM timescaledb_information.jobs WHERE job_id >= 1000").rowcount
                == 0
            )
        with pytest.raises(psycopg.Error, match="append-only"):
            database.run(lambda connection: connection.execute("DELETE FROM reports"))
        feed(pipeline, [metar("SBGR", NOON, "27010KT CAVOK 19/18 Q1016", fetched_at=NOON + hours(1))])
        assert observation_at(database, "SBGR")["speed_ms"] == 5.14

        # This edition refuses compression. A refusal must leave the service running.
        real_state = timescale.state
        monkeypatch.setattr(
            timescale, "state", lambda connection: real_state(connection)._replace(may_compress=True)
        )
        database.run(timescale.enable)
        assert "stays uncompressed" in caplog.text
        assert "license" in caplog.text


def test_a_user_who_may_not_create_the_extension_gets_plain_tables():
    with Timescale() as server, psycopg.connect(server.url, autocommit=True) as admin:
        admin.execute("CREATE ROLE guest LOGIN PASSWORD 'guest'; GRANT CREATE ON SCHEMA public TO guest")
        with open_database(
            Settings(database_url=server.url.replace("postgres@", "guest:guest@"))
        ) as database:
            assert database.run(timescale.state) == timescale.State(is_loaded=True, version=None)


def test_a_new_database_has_hypertables_exactly_where_the_server_has_timescaledb(database):
    with database.transaction() as connection:
        [(libraries,)] = connection.execute("SHOW shared_preload_libraries")
        assert timescale.state(connection).has_hypertables == ("timescaledb" in libraries)


@pytest.mark.parametrize(("version", "too_old"), [("2.9.3", True), ("2.18.1", False), ("2.20.0-dev", False)])
def test_versions_are_compared_as_numbers(version, too_old):
    assert timescale.State(True, version).is_too_old == too_old
