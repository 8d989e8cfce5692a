"""What TimescaleDB adds where it is present: hypertables, and compression where its licence allows."""

import logging
from typing import NamedTuple

import psycopg

from windstream.store import schema
from windstream.store.database import Connection, is_transient
from windstream.store.locks import Lock, hold

log = logging.getLogger(__name__)

LEAST_VERSION = (2, 18, 1)  # older ones can miss a duplicate in a compressed chunk

_HYPERTABLES_MIGRATION = 3
_BIG_TABLES = {"reports", "observations"}
# Only the archive is compressed. It is never updated or deleted from, so a late revision is a plain insert, and
# its append-only trigger has nothing to refuse. Observations are rewritten, and need their partial index.
# The first statement lifts a limit that a backfill could hit while its keys are checked for duplicates.
_COMPRESSION = """
    DO $$ BEGIN EXECUTE format('ALTER ROLE CURRENT_USER IN DATABASE %I SET '
                               'timescaledb.max_tuples_decompressed_per_dml_transaction = 0', current_database());
    END $$;
    ALTER TABLE reports SET (timescaledb.compress, timescaledb.compress_segmentby = 'station',
                             timescaledb.compress_orderby = 'time, digest');
    SELECT add_compression_policy('reports', compress_after => interval '90 days', if_not_exists => true)"""


class State(NamedTuple):
    is_loaded: bool  # by the server
    version: str | None  # of the extension, if this database has it
    may_compress: bool = False
    has_hypertables: bool = False
    is_compressed: bool = False

    @property
    def is_too_old(self) -> bool:
        numbers = (self.version or "").partition("-")[0].split(".")
        return self.version is not None and tuple(map(int, numbers)) < LEAST_VERSION


def state(connection: Connection) -> State:
    is_loaded, licence, version = connection.execute(
        """SELECT EXISTS (SELECT FROM pg_settings WHERE name = 'timescaledb.disable_load'),
                  current_setting('timescaledb.license', true),
                  (SELECT extversion FROM pg_extension WHERE extname = 'timescaledb')"""
    ).fetchall()[0]
    if version is None:
        return State(is_loaded, None)
    query = """SELECT hypertable_name, compression_enabled FROM timescaledb_information.hypertables
               WHERE hypertable_schema = current_schema()"""
    compressed: dict[str, bool] = dict(connection.execute(query).fetchall())
    return State(
        True,
        version,
        licence == "timescale",
        compressed.keys() >= _BIG_TABLES,
        compressed.get("reports", False),
    )


def enable(connection: Connection) -> None:
    """Convert a database that has been given the extension since it was made, and start compression."""
    if not _has_work(state(connection)):
        return
    hold(connection, Lock.SCHEMA)
    if not state(connection).has_hypertables:
        log.info("making hypertables: every row is moved, and the archive is locked until that is done")
        connection.execute(schema.migrations()[_HYPERTABLES_MIGRATION])
    if _has_work(state(connection)):
        try:
            with connection.transaction():
                connection.execute(_COMPRESSION)
        except psycopg.Error as error:
            if is_transient(error):
                raise
            log.warning("the archive stays uncompressed: %s", error.diag.message_primary)


def _has_work(found: State) -> bool:
    compress = found.may_compress and not found.is_compressed and not found.is_too_old
    return found.version is not None and (not found.has_hypertables or compress)
