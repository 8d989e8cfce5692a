"""TimescaleDB's compression of the archive: its settings, their migration, and the state of its job.

Only the archive is compressed. It is never updated or deleted from, so a late revision is a plain insert, and its
append-only trigger has nothing to refuse. Observations are rewritten, and need their partial index.
"""

import logging
from datetime import datetime
from typing import NamedTuple

import psycopg
from psycopg.sql import SQL, Identifier, Literal

from windstream.model.errors import WindstreamError
from windstream.model.progress import Progress
from windstream.store.database import Connection, Database, is_transient

log = logging.getLogger(__name__)

# The first release ordered by 'time, digest'. Before TimescaleDB 2.27, a second column there puts late rows out of
# order when their chunk is compressed again (its issue 9731).
_LAYOUT = """ALTER TABLE reports SET (timescaledb.compress, timescaledb.compress_segmentby = 'station',
                                      timescaledb.compress_orderby = 'time')"""
_POLICY = (
    "SELECT add_compression_policy('reports', compress_after => interval '90 days', if_not_exists => true)"
)
_ROLE_SETTINGS = {
    # A backfill could hit this limit while its keys are checked for duplicates.
    "timescaledb.max_tuples_decompressed_per_dml_transaction": "0",
    # From 2.20. Otherwise the job waits for a backup's locks, and queries wait behind the job.
    "timescaledb.compress_truncate_behaviour": "truncate_or_delete",
}


class Job(NamedTuple):
    """The background job that compresses old chunks."""

    id: int
    is_scheduled: bool
    last_status: str | None  # Success or Failed, once it has run
    next_start: datetime | None


def is_set_up(connection: Connection) -> bool:
    query = """SELECT FROM timescaledb_information.hypertable_compression_settings
               WHERE hypertable = 'reports'::regclass AND strpos(orderby, 'digest') = 0"""
    return bool(connection.execute(query).rowcount) and not _missing_role_settings(connection)


def set_up(connection: Connection, *, add_policy: bool) -> None:
    """Apply the settings, which chunks take when they are first compressed. A refusal is only logged."""
    try:
        with connection.transaction():
            database = Identifier(connection.info.dbname)
            for name in _missing_role_settings(connection):
                statement = SQL("ALTER ROLE CURRENT_USER IN DATABASE {} SET {} = {}")
                value = Literal(_ROLE_SETTINGS[name])
                connection.execute(statement.format(database, Identifier(*name.split(".")), value))
            connection.execute("SET LOCAL lock_timeout = '5s'")  # or all writers queue behind a backup
            connection.execute(_LAYOUT)
            if add_policy:
                connection.execute(_POLICY)
    except psycopg.Error as error:
        if is_transient(error) and not isinstance(error, psycopg.errors.LockNotAvailable):
            raise
        outcome = "stays uncompressed" if add_policy else "keeps its old compression settings"
        log.warning("the archive %s: %s", outcome, error.diag.message_primary)


def outdated_chunks(connection: Connection) -> list[str]:
    """The chunks that were compressed in the first release's order."""
    view = "timescaledb_information.chunk_compression_settings"
    if connection.execute("SELECT to_regclass(%s)", [view]).fetchone() == (None,):
        return []
    query = f"""SELECT chunk::text FROM {view}
                WHERE hypertable = 'reports'::regclass AND strpos(orderby, 'digest') > 0 ORDER BY 1"""
    return [chunk for (chunk,) in connection.execute(query)]


def rewrite_outdated_chunks(database: Database, progress: Progress) -> None:
    """Compress those chunks again, one to a transaction. That can take too long for a service's start."""
    chunks = database.run(outdated_chunks)
    if chunks and not database.run(is_set_up):
        database.run(set_up, add_policy=False)
    for done, chunk in enumerate(chunks):
        progress("compressing", done, len(chunks))
        try:
            database.run(_rewrite, chunk)
        except psycopg.Error as error:
            raise WindstreamError(f"cannot compress {chunk} again: {error.diag.message_primary}") from None


def job(connection: Connection) -> Job | None:
    row = connection.execute(
        """SELECT job_id, scheduled, last_run_status,
                  CASE WHEN isfinite(jobs.next_start) THEN jobs.next_start END
           FROM timescaledb_information.jobs LEFT JOIN timescaledb_information.job_stats USING (job_id)
           WHERE proc_name = 'policy_compression'
             AND (jobs.hypertable_schema, jobs.hypertable_name) = (current_schema(), 'reports')"""
    ).fetchone()
    return Job(*row) if row else None


def _rewrite(connection: Connection, chunk: str) -> None:
    connection.execute("SELECT decompress_chunk(%s::regclass, true)", [chunk])
    connection.execute("SELECT compress_chunk(%s::regclass, true)", [chunk])


def _missing_role_settings(connection: Connection) -> list[str]:
    """Those that this version has, and that neither we nor the operator have set."""
    query = """SELECT name FROM pg_settings WHERE name = ANY(%s) AND source = 'default' AND NOT EXISTS (
                   SELECT FROM pg_db_role_setting, unnest(setconfig) AS entry
                   WHERE setdatabase = (SELECT oid FROM pg_database WHERE datname = current_database())
                     AND setrole = (SELECT oid FROM pg_roles WHERE rolname = current_user)
                     AND starts_with(entry, name || '='))"""
    return [name for (name,) in connection.execute(query, [list(_ROLE_SETTINGS)])]
