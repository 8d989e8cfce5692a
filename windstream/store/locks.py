"""PostgreSQL advisory locks, which serialise work across processes."""

from enum import IntEnum

from windstream.store.database import Connection

_NAMESPACE = 0x77696E64  # "wind", to keep clear of other programs in the same database


class Lock(IntEnum):
    SCHEMA = 1
    POSITIONS = 2  # so that two stations registered at once still find each other
    # Batches share it, and write only their own stations' alerts. Its holder may write any. The order is: stations,
    # STORMS, this, sites, STORM_ALERTS.
    ALERTS = 3
    REGIONAL_FITS = 4  # one fitter at a time runs the network step
    # Shared by those who queue reports, so that a change of aliases misses none. Take it before POSITIONS.
    ALIASES = 5
    STORMS = 6  # for linking gales
    STORM_ALERTS = 7  # for the alerts on whole storms
    CHANGES = 8  # a trigger takes it at the commit, to number the change log


def hold(connection: Connection, lock: Lock) -> None:
    """Wait for a lock, and keep it until the transaction ends."""
    connection.execute("SELECT pg_advisory_xact_lock(%s::int, %s::int)", [_NAMESPACE, int(lock)])


def share(connection: Connection, lock: Lock) -> None:
    """Wait until nobody holds a lock, and keep anyone from holding it until the transaction ends."""
    connection.execute("SELECT pg_advisory_xact_lock_shared(%s::int, %s::int)", [_NAMESPACE, int(lock)])


def try_lease(connection: Connection, name: str) -> bool:
    """Take a named lock if it is free, and keep it until the connection closes."""
    query = "SELECT pg_try_advisory_lock(%s::int, hashtext(%s))"
    return connection.execute(query, [_NAMESPACE + 1, name]).fetchone() == (True,)
