"""Real databases for tests: the embedded PostgreSQL, or the server that WINDSTREAM_TEST_DATABASE_URL names."""

import os
import shutil
import tempfile
import uuid
from contextlib import closing, contextmanager
from pathlib import Path

import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from windstream.pipeline.batch import Pipeline
from windstream.settings import Settings
from windstream.store.embedded import EmbeddedServer
from windstream.store.opening import open_database

DERIVED_TABLES = {
    "reports": "SELECT station, time, digest, body FROM reports ORDER BY 1, 2, 3",
    "observations": "SELECT * FROM observations ORDER BY station, time",
    "events": "SELECT to_jsonb(events) FROM events ORDER BY station, report_time",
    "gales": "SELECT * FROM gales ORDER BY station, report_time",
    "unreadable": "SELECT station, time, digest, reason FROM unreadable ORDER BY 1, 2, 3",
    "extents": "SELECT * FROM extents ORDER BY station",
}


def tables(database):
    """All that must be the same for the same reports, however they came."""
    with database.transaction() as connection:
        return {name: connection.execute(query).fetchall() for name, query in DERIVED_TABLES.items()}


@contextmanager
def empty_database(server_url, template="template1"):
    name = f"test_{uuid.uuid4().hex}"
    with psycopg.connect(server_url, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
    try:
        yield make_conninfo(server_url, dbname=name)
    finally:
        with psycopg.connect(server_url, autocommit=True) as admin:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def embedded_database(data_dir):
    """The URL of a data folder's server, which runs meanwhile. Its schema is left as it is."""
    server = EmbeddedServer(data_dir)
    url = server.start()
    try:
        yield url
    finally:
        server.release()


@pytest.fixture(scope="session")
def server_url():
    if url := os.environ.get("WINDSTREAM_TEST_DATABASE_URL"):
        yield url
        return
    folder = Path(tempfile.mkdtemp(prefix="windstream-"))
    with embedded_database(folder) as url:
        with closing(psycopg.connect(url, autocommit=True)) as admin:
            admin.execute("ALTER SYSTEM SET fsync = off")  # no test here cuts the power
            admin.execute("SELECT pg_reload_conf()")
        yield url
    shutil.rmtree(folder)


@pytest.fixture(scope="session")
def migrated_template(server_url):
    """Copying a database is quicker than migrating one. TimescaleDB's workers keep it open, so it cannot be copied."""
    if os.environ.get("WINDSTREAM_TEST_DATABASE_URL"):
        yield "template1"
        return
    with empty_database(server_url) as url:
        with open_database(Settings(database_url=url), for_reports=True):
            pass
        yield conninfo_to_dict(url)["dbname"]


@pytest.fixture
def database_url(server_url, request):
    """An empty database, with no schema unless the test also takes `database`."""
    is_opened = "database" in request.fixturenames
    template = request.getfixturevalue("migrated_template") if is_opened else "template1"
    with empty_database(server_url, template) as url:
        yield url


@pytest.fixture
def settings(database_url, tmp_path):
    return Settings(database_url=database_url, data_dir=tmp_path / "data", feeds={"only": []})


@pytest.fixture
def database(settings):
    with open_database(settings, for_reports=True) as opened:
        yield opened


@pytest.fixture
def pipeline(database, settings):
    return Pipeline(database, settings)
