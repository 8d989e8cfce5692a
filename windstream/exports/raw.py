"""The raw export: reports, stations and the decisions on reports. `formats.raw_export` has its layout."""

from collections import defaultdict
from collections.abc import Iterator

from windstream.formats.reading.document import FileItem
from windstream.store import aliases, decisions, editions, extracts, stations
from windstream.store.database import Connection
from windstream.store.extracts import Scope


def contents(connection: Connection, scope: Scope) -> Iterator[FileItem]:
    """Stations, edits of aliases, reports with their editions, and then decisions. The connection must be a snapshot.

    A station comes with all its ids, and everything stays under the id that it was archived with.
    """
    chosen = [stations.require(connection, id_) for id_ in scope.stations]
    named = sorted({id_ for station in chosen for id_ in (station.id, *(station.aliases or ()))})
    links, edits = aliases.links(connection), aliases.edits(connection)
    linked: defaultdict[str, list[str]] = defaultdict(list)
    for alias, id_ in links:
        linked[id_].append(alias)
    for station in extracts.every_station(connection):
        if not named or station.id in named:
            yield station._replace(aliases=tuple(linked[station.id]) or None)
    edited = {*named, *(alias for id_ in named for alias in linked[id_])}
    yield from (edit for edit in edits if not named or edit.alias in edited)
    for id_ in named or extracts.filing_names(connection):
        yield from extracts.reports(connection, scope.span(id_))
        yield from editions.overlapping(connection, scope.span(id_))
    for decision in decisions.as_filed(connection):
        span = scope.span(decision.station)
        if (not named or decision.station in named) and span.first <= decision.time <= span.last:
            yield decision


def omission_warning(connection: Connection, scope: Scope) -> str | None:
    """A warning, if operators have stored something that bears on the fits and is not exported."""
    edited = [id_ for id_ in extracts.stations_with_edits(connection) if id_ in (scope.stations or [id_])]
    if not edited:
        return None
    where = edited[0] + (f" and {len(edited) - 1} more" if edited[1:] else "")
    return f"The excluded periods and exposure set for {where} are not in it: `windstream backup` keeps them."
