"""The one place where commands' station arguments are looked up among the aliases."""

from collections.abc import Callable, Collection
from functools import wraps
from typing import Any

import click

from windstream.model.written_ids import with_main_ids

_RESOLVES = "resolves_station_ids"


def resolving(function: Callable[..., None]) -> Callable[..., None]:
    """Make a command's function receive stations' main ids. `wraps` passes the mark on, so it happens once."""
    if getattr(function, _RESOLVES, False):
        return function

    @wraps(function)
    def command(**values: Any) -> None:
        function(**with_main_ids(values, _look_up))

    setattr(command, _RESOLVES, True)
    return command


def resolve_in(command: click.Command) -> None:
    """Apply `resolving` to a command and its subcommands."""
    if command.callback:
        command.callback = resolving(command.callback)
    for subcommand in command.commands.values() if isinstance(command, click.Group) else ():
        resolve_in(subcommand)


def _look_up(ids: Collection[str]) -> dict[str, str]:
    # Imported here, so that commands that need no database start fast.
    from windstream.settings import load_settings
    from windstream.store import aliases
    from windstream.store.opening import open_database

    # It stays open until the command ends, or the embedded server would start twice.
    database = click.get_current_context().with_resource(open_database(load_settings()))
    return database.run(aliases.stations_of, ids)
