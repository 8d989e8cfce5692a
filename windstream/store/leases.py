"""Leases: a job that only one process may run is claimed by a lock, which is released if that process dies."""

from contextlib import suppress

import psycopg

from windstream.store.database import Connection, Database, DatabaseUnavailableError
from windstream.store.locks import try_lease


class Lease:
    def __init__(self, database: Database, name: str) -> None:
        self._database = database
        self._name = name
        self._connection: Connection | None = None
        self._ours = False

    def is_ours(self) -> bool:
        """Take or confirm the lease. While the database is unavailable, the last answer is returned."""
        try:
            self._connection = self._connection or self._database.connect()
            self._ours = try_lease(self._connection, self._name)
        except (psycopg.Error, DatabaseUnavailableError):
            self.release()
        return self._ours

    def release(self) -> None:
        connection, self._connection = self._connection, None
        if connection is not None:
            with suppress(psycopg.Error):
                connection.close()
