"""The reference series that each station's strong winds are compared with."""

from collections.abc import Callable, Collection, Mapping

from windstream.quality.health.days import Days
from windstream.quality.health.reference import (
    MOST_NEIGHBOURS,
    NO_REFERENCE,
    REFERENCE_RADIUS_KM,
    DailyGusts,
    as_neighbour,
    reference_from,
)
from windstream.quality.health.rules import LEAST_RECORD_DAYS
from windstream.store import neighbours
from windstream.store.database import Connection

ReadDays = Callable[[Connection, Collection[str]], Mapping[str, Days]]


def references(connection: Connection, days: Mapping[str, Days], read: ReadDays) -> dict[str, DailyGusts]:
    """Each station's reference, from its neighbours' daily summaries.

    Nothing else of a neighbour is read, and least of all its health, so the order of the stations does not matter.
    """
    judged = [station for station, own in days.items() if len(own) >= LEAST_RECORD_DAYS]
    known = {station: as_neighbour(days[station]) for station in judged}
    found = dict.fromkeys(days, NO_REFERENCE)
    for station, near in neighbours.within(connection, judged, REFERENCE_RADIUS_KM).items():
        unread = [neighbour.station for neighbour in near]
        chosen: list[DailyGusts] = []
        while unread and (wanted := MOST_NEIGHBOURS - len(chosen)):
            nearest, unread = unread[:wanted], unread[wanted:]
            if missing := [name for name in nearest if name not in known]:
                known |= {name: as_neighbour(theirs) for name, theirs in read(connection, missing).items()}
            chosen += [known[name] for name in nearest if len(known[name].day)]
        found[station] = reference_from(chosen)
    return found


def dependants(connection: Connection, before: Mapping[str, Days], after: Mapping[str, Days]) -> set[str]:
    """The stations whose reference may differ now that these stations' days have changed."""

    def packed(days: Days) -> list[bytes]:
        return [column.tobytes() for column in as_neighbour(days)]

    changed = [station for station in after if packed(before[station]) != packed(after[station])]
    around = neighbours.within(connection, changed, REFERENCE_RADIUS_KM)
    return {neighbour.station for near in around.values() for neighbour in near}
