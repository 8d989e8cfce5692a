"""What TimescaleDB adds where it is present: hypertables, and compression where its licence allows."""

import logging
from typing import NamedTuple

from windstream.store import compression, schema
from windstream.store.database import Connection
from windstream.store.locks import Lock, hold

log = logging.getLogger(__name__)

LEAST_VERSION = (2, 18, 1)  # older ones can miss a duplicate in a compressed chunk
RECOMMENDED_VERSION = (2, 28)  # older ones can crash when they compress a chunk again

_HYPERTABLES_MIGRATION = 3
_BIG_TABLES = {"reports", "observations"}


class State(NamedTuple):
    is_loaded: bool  # by the server
    version: str | None  # of the extension, if this database has it
    may_compress: bool = False
    has_hypertables: bool = False
    is_compressed: bool = False

    @property
    def is_too_old(self) -> bool:
        return self.is_older_than(LEAST_VERSION)

    def is_older_than(self, version: tuple[int, ...]) -> bool:
        numbers = (self.version or "").partition("-")[0].split(".")
        return self.version is not None and tuple(map(int, numbers)) < version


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
    """Convert a database that has been given the extension since it was made, and set up its compression."""
    if not _has_work(connection):
        return
    hold(connection, Lock.SCHEMA)
    if not state(connection).has_hypertables:
        log.info("making hypertables: every row is moved, and the archive is locked until that is done")
        connection.execute(schema.migrations()[_HYPERTABLES_MIGRATION])
    if _has_work(connection):
        compression.set_up(connection, add_policy=not state(connection).is_compressed)


def _has_work(connection: Connection) -> bool:
    found = state(connection)
    if found.version is None:
        return False
    compress = found.may_compress and not found.is_too_old
    return not found.has_hypertables or (compress and not compression.is_set_up(connection))
