"""Backup and restore. The tables are listed from PostgreSQL's catalogue, so that none can be forgotten."""

from datetime import UTC, datetime
from graphlib import TopologicalSorter
from importlib.metadata import version
from typing import IO

import psycopg
from psycopg import sql

from windstream.model.errors import WindstreamError
from windstream.model.progress import Progress
from windstream.model.stations import catalogue
from windstream.settings import Settings
from windstream.store import schema
from windstream.store.backup_file import Manifest, Reader, TableEntry, Writer
from windstream.store.database import Connection, Database, is_transient
from windstream.store.locks import Lock, hold
from windstream.store.opening import prepare

Counts = dict[str, int | None]  # rows by table; None for a table that was passed over

# A first start fills these tables before any report arrives. A database with rows only here counts as empty.
_SETUP_TABLES = {"migrations", "identity", "stations", "neighbours", "feeds", "changes"}


def write(database: Database, file: IO[bytes], progress: Progress = lambda *_: None) -> Counts:
    """Write the database as it was at one moment. Services may run meanwhile."""
    names = [table.name for table in database.run(_tables)]
    if "migrations" not in names:
        raise WindstreamError("the database is empty: check WINDSTREAM_DATA_DIR or WINDSTREAM_DATABASE_URL")
    counts: Counts = {}
    with database.transaction() as connection:
        connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        # Before the snapshot is taken: compression and migrations move rows in ways that snapshots do not see.
        _lock(connection, names, "ACCESS SHARE")
        connection.execute("SET LOCAL datestyle = ISO; SET LOCAL extra_float_digits = 3")
        manifest = Manifest(
            made_at=datetime.now(UTC),
            release=version("windstream"),
            migration=max(schema.applied_migrations(connection)),
            tables=_tables(connection),
        )
        writer = Writer(file, manifest)
        for done, table in enumerate(manifest.tables):
            progress(table.name, done, len(manifest.tables))
            cursor = connection.cursor()
            with cursor.copy(_statement(table, "COPY (SELECT {columns} FROM {table}) TO STDOUT")) as rows:
                writer.write_table(rows)
            counts[table.name] = cursor.rowcount
        writer.close()
    return counts


def restore(
    database: Database, settings: Settings, backup: Reader, progress: Progress = lambda *_: None
) -> Counts:
    """Load a backup into an empty database, whole or not at all.

    The tables are made as they were when it was written, and then migrated as any old database would be.
    """
    tables, counts = backup.manifest.tables, Counts()
    with database.transaction() as connection:
        hold(connection, Lock.SCHEMA)
        try:
            _prepare_empty(connection, backup.manifest)
            present = {table.name for table in _tables(connection)}
            for done, table in enumerate(tables):
                progress(table.name, done, len(tables))
                counts[table.name] = _load(connection, table, backup, is_ours=table.name in present)
        except psycopg.Error as error:
            if is_transient(error) and not isinstance(error, psycopg.IntegrityError):
                raise
            backup.verify()
            raise WindstreamError(
                f"the backup does not fit its schema: {error.diag.message_primary}"
            ) from None
        backup.verify()
        _resume_identities(connection)
        prepare(connection, settings, for_reports=False)
    with database.transaction() as connection:
        for table in _tables(connection):
            connection.execute(_statement(table, "ANALYZE {table}"))
    return counts


def _tables(connection: Connection) -> list[TableEntry]:
    """The tables of our schema that belong to no extension, each after those that it refers to."""
    rows = connection.execute(
        """SELECT relname::text,
                  ARRAY(SELECT attname::text FROM pg_attribute
                        WHERE attrelid = t.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
                        ORDER BY attnum),
                  ARRAY(SELECT parent.relname::text FROM pg_constraint JOIN pg_class AS parent ON parent.oid = confrelid
                        WHERE conrelid = t.oid AND confrelid <> t.oid)
           FROM pg_class AS t
           WHERE relnamespace = current_schema()::regnamespace AND relkind IN ('r', 'p') AND NOT relispartition
             AND NOT EXISTS (SELECT FROM pg_depend WHERE (classid, objid, deptype) = (t.tableoid, t.oid, 'e'))
           ORDER BY relname"""
    ).fetchall()
    tables = {name: TableEntry(name=name, columns=columns) for name, columns, _ in rows}
    order = TopologicalSorter({name: parents for name, _, parents in rows}).static_order()
    return [tables[name] for name in order if name in tables]


def _prepare_empty(connection: Connection, manifest: Manifest) -> None:
    """Create the backup's schema with empty tables. Refuse a database that is in use."""
    known = schema.migrations()
    if manifest.migration not in known:
        raise WindstreamError(f"the backup is from windstream {manifest.release}, which is newer: upgrade")
    if tables := _tables(connection):
        _lock(connection, [table.name for table in tables], "ACCESS EXCLUSIVE")
    for table in tables:
        if _is_in_use(connection, table):
            raise WindstreamError(
                f"the database is not empty (the table {table.name} has rows), so nothing was restored:"
                " set WINDSTREAM_DATA_DIR to a new folder, or WINDSTREAM_DATABASE_URL to a new database"
            )
    applied = max(schema.applied_migrations(connection), default=0)
    if applied > manifest.migration:
        raise WindstreamError(
            "this database was set up by a newer release than the backup's: restore into a new data folder or"
            " database, before any other command has used it"
        )
    schema.migrate(connection, up_to=manifest.migration)
    names = (sql.Identifier(table.name) for table in _tables(connection))
    connection.execute(sql.SQL("TRUNCATE {}").format(sql.SQL(", ").join(names)))


def _is_in_use(connection: Connection, table: TableEntry) -> bool:
    if table.name == "stations":
        query = "SELECT EXISTS (SELECT FROM stations WHERE id <> ALL(%s))"
        return connection.execute(query, [list(catalogue())]).fetchone() == (True,)
    has_rows = connection.execute(_statement(table, "SELECT EXISTS (SELECT FROM {table})")).fetchone() == (
        True,
    )
    return has_rows and table.name not in _SETUP_TABLES


def _load(connection: Connection, table: TableEntry, backup: Reader, *, is_ours: bool) -> int | None:
    """Load a table and return its row count. A table that is not in our schema is skipped, and gives None."""
    if not is_ours:
        for _ in backup.read_table():
            pass
        return None
    cursor = connection.cursor()
    with cursor.copy(_statement(table, "COPY {table} ({columns}) FROM STDIN")) as copy:
        for block in backup.read_table():
            copy.write(block)
    return cursor.rowcount


def _resume_identities(connection: Connection) -> None:
    numbered = connection.execute(
        """SELECT table_name::text, column_name::text, pg_get_serial_sequence(quote_ident(table_name), column_name)
           FROM information_schema.columns
           WHERE table_schema = current_schema() AND (is_identity = 'YES' OR column_default LIKE 'nextval(%')"""
    ).fetchall()
    for name, column, sequence in numbered:
        table = TableEntry(name=name, columns=[column])
        connection.execute(_statement(table, "SELECT setval(%s, max({columns})) FROM {table}"), [sequence])


def _lock(connection: Connection, names: list[str], mode: str) -> None:
    tables = sql.SQL(", ").join(map(sql.Identifier, names))
    connection.execute(sql.SQL("LOCK TABLE {} IN {} MODE").format(tables, sql.SQL(mode)))


def _statement(table: TableEntry, statement: str) -> sql.Composed:
    columns = sql.SQL(", ").join(map(sql.Identifier, table.columns))
    return sql.SQL(statement).format(table=sql.Identifier(table.name), columns=columns)
