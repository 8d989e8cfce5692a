"""Connections, transactions, and readable errors for their failures."""

import asyncio
import logging
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, Concatenate, ParamSpec, TypeVar

import psycopg
from psycopg import errors
from psycopg.conninfo import conninfo_to_dict, make_conninfo
from psycopg.rows import dict_row
from psycopg_pool import ConnectionPool, PoolTimeout

from windstream.model.errors import WindstreamError
from windstream.model.serialise import Json

Connection = psycopg.Connection[tuple[Any, ...]]
P = ParamSpec("P")
T = TypeVar("T")

_POOL_SIZE = 12
_CONNECT_TIMEOUT_S = 5
_RACES = (errors.DeadlockDetected, errors.UniqueViolation, errors.SerializationFailure)
_RACE_ATTEMPTS = 8
_OUTAGES = (psycopg.OperationalError, psycopg.InterfaceError, errors.ReadOnlySqlTransaction)
# A vanished peer is noticed in half a minute, not the system's two hours. The URL may override these.
_KEEPALIVE = {
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "keepalives_count": 4,
    "tcp_user_timeout": 30_000,
}

# The pool logs each attempt; our error names the cause.
logging.getLogger("psycopg.pool").setLevel(logging.CRITICAL)


class DatabaseUnavailableError(WindstreamError):
    """The database is down, full, or refuses the connection. Services wait and retry."""


class LoginRefusedError(DatabaseUnavailableError):
    """At a service's start this is a wrong setting. Later it is an outage, such as a password being changed."""


class Database:
    """A pool of connections. Blocking; `call` runs work on a thread for async code."""

    def __init__(self, url: str, *, revive: Callable[[], object] | None = None) -> None:
        """`revive` restarts the embedded server when a connection fails."""
        try:
            given = conninfo_to_dict(url)
        except psycopg.ProgrammingError:
            raise WindstreamError(
                "the database URL is not like postgresql://user:password@host/name"
            ) from None
        defaults: Json = {
            "connect_timeout": _CONNECT_TIMEOUT_S,
            "application_name": "windstream",
            **_KEEPALIVE,
        }
        self.url = make_conninfo(
            url, **{name: value for name, value in defaults.items() if name not in given}
        )
        self._revive = revive
        self._pool: ConnectionPool[Connection] = ConnectionPool(
            self.url,
            min_size=0,
            max_size=_POOL_SIZE,
            open=True,
            configure=_configure,
            check=ConnectionPool.check_connection,
            reconnect_timeout=1,  # callers retry; the pool's own back-off would grow to minutes
        )

    def connect(self) -> Connection:
        """A connection of the caller's own, in autocommit mode."""
        with _translating_errors():
            try:
                connection = psycopg.connect(self.url)
            except psycopg.OperationalError:
                if self._revive is None:
                    raise
                try:
                    self._revive()
                except WindstreamError as error:  # as when its disk is too full for it to recover
                    raise DatabaseUnavailableError(str(error)) from None
                connection = psycopg.connect(self.url)
            _configure(connection)
        return connection

    @contextmanager
    def transaction(self) -> Iterator[Connection]:
        """Commit when the block ends, or roll back if it raises."""
        with _translating_errors(), ExitStack() as stack:
            try:
                connection = stack.enter_context(self._pool.connection(timeout=1))
            except PoolTimeout:  # the pool hides the cause; a direct attempt works or names it
                connection = stack.enter_context(self.connect())
            with connection.transaction():
                yield connection

    def run(self, work: Callable[Concatenate[Connection, P], T], *args: P.args, **kwargs: P.kwargs) -> T:
        """Run `work(connection, ...)` in one transaction, and retry it after a conflict with another writer."""
        attempts = 0
        while True:
            try:
                with self.transaction() as connection:
                    return work(connection, *args, **kwargs)
            except _RACES:
                attempts += 1
                if attempts == _RACE_ATTEMPTS:
                    raise

    async def call(
        self, work: Callable[Concatenate[Connection, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        """`run`, off the event loop."""
        return await asyncio.to_thread(lambda: self.run(work, *args, **kwargs))

    def close(self) -> None:
        self._pool.close()


def select(connection: Connection, query: str, parameters: Any = None) -> list[Json]:
    """The rows of a query, as dictionaries."""
    return connection.cursor(row_factory=dict_row).execute(query, parameters).fetchall()


def is_transient(error: Exception) -> bool:
    """Whether an error comes from an outage or a write conflict, and not from the data being processed."""
    return isinstance(error, (*_RACES, *_OUTAGES, errors.InsufficientPrivilege)) and not isinstance(
        error, errors.ProgramLimitExceeded
    )


def _configure(connection: Connection) -> None:
    connection.autocommit = True
    connection.prepare_threshold = None  # a plan made for an empty table is ruinous for a full one
    connection.execute("SET timezone = 'UTC'; SET client_encoding = 'UTF8'; SET jit = off")


@contextmanager
def _translating_errors() -> Iterator[None]:
    try:
        yield
    except _RACES:
        raise
    except errors.DiskFull:
        raise DatabaseUnavailableError(
            "the database's disk is full: free some space; nothing stored is lost"
        ) from None
    except errors.InsufficientPrivilege as error:
        raise WindstreamError(f"the database user lacks a right: {error.diag.message_primary}") from None
    except _OUTAGES as error:
        cause = str(error).partition("\n")[0].rpartition("FATAL:")[2].strip()
        if "password" in cause:
            message = f"the database refused the login ({cause}): check WINDSTREAM_DATABASE_URL"
            raise LoginRefusedError(message) from None
        raise DatabaseUnavailableError(f"the database is not available: {cause}") from None
