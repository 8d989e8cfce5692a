"""From settings to a database that is ready for use."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from windstream.model.stations import catalogue
from windstream.settings import Settings
from windstream.store import schema, stations
from windstream.store.database import Connection, Database


@contextmanager
def connect_database(settings: Settings) -> Iterator[Database]:
    """The configured database, or else the embedded one, started if need be. Its schema is left as it is."""
    with ExitStack() as stack:
        if settings.database_url is not None:
            database = Database(settings.database_url.get_secret_value())
        else:
            from windstream.store.embedded import EmbeddedServer

            server = EmbeddedServer(settings.data_dir)
            database = Database(server.start(), revive=server.start)
            stack.callback(server.release)
        yield stack.enter_context(closing(database))


@contextmanager
def open_database(settings: Settings, *, for_reports: bool = False) -> Iterator[Database]:
    """The migrated database. With `for_reports`, it must be real or simulated as the settings say."""
    with connect_database(settings) as database:
        database.run(prepare, settings, for_reports=for_reports)
        yield database


def prepare(connection: Connection, settings: Settings, *, for_reports: bool) -> None:
    if schema.migrate(connection) and not settings.simulated:
        stations.register(connection, catalogue().values())
    if for_reports:
        schema.require_identity(connection, simulated=settings.simulated)
