"""The raw export: reports, stations and the decisions on reports. `formats.raw_export` has its layout."""

from collections.abc import Iterator
from operator import attrgetter

from windstream.formats.reading.document import FileItem
from windstream.store import decisions, extracts, stations
from windstream.store.database import Connection
from windstream.store.extracts import Scope

_DECISION_ORDER = attrgetter("station", "time", "subject", "decided_at")


def contents(connection: Connection, scope: Scope) -> Iterator[FileItem]:
    """Stations, reports, and then the decisions on them. The connection must be a snapshot."""
    named = sorted(set(scope.stations))
    yield from [stations.require(connection, id_) for id_ in named] or extracts.every_station(connection)
    for station in named or extracts.filing_names(connection):
        yield from extracts.reports(connection, scope.span(station))
    for decision in sorted(decisions.history(connection), key=_DECISION_ORDER):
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
