"""The verdict in force: the classifier's, unless neighbours rescue the event or an operator decides."""

from collections.abc import Sequence
from datetime import timedelta

from windstream import storms
from windstream.model.decisions import Subject
from windstream.store import decisions, events
from windstream.store.database import Connection
from windstream.store.events import EventKey, Rewritten
from windstream.store.spans import Span

_WINDOW = timedelta(seconds=storms.NEIGHBOUR_WINDOW_S)
_DUPLICATES_NAMED = 3  # or each new copy of a report would rewrite the reasons of all the others
_PEAK_AGE = timedelta(days=1)  # the most by which a gust can precede the report that carries it


def update_verdicts(connection: Connection, affected: Sequence[Span], rewritten: Rewritten) -> set[EventKey]:
    """Judge again each event, here or nearby, that these changes could affect. Return those whose verdict changed.

    The caller holds the commit-order lock, so of two neighbours processed at once, the later sees the earlier.
    """
    windows = [span.widened(_WINDOW, _WINDOW + _PEAK_AGE) for span in affected]
    keys = events.dependent_on_neighbours(connection, windows, storms.NEIGHBOUR_RADIUS_KM)
    keys |= decisions.in_force(connection, Subject.EVENT, affected).keys()
    for (time, _), stations in events.duplicates(connection, rewritten.fingerprints).items():
        if len(stations) > 1:
            keys |= {(station, time) for station in stations}
    candidates = events.find(connection, keys)
    if not candidates:
        return set()

    own = [candidate.event for candidate in candidates]
    duplicates = events.duplicates(
        connection, {(event.report_time, event.fingerprint) for event in own if event.fingerprint}
    )
    witnesses = events.witnesses(connection, own, storms.NEIGHBOUR_RADIUS_KM, _WINDOW)
    decided = decisions.in_force(
        connection, Subject.EVENT, [Span(station, time, time) for station, time in keys]
    )
    moved = set()
    for candidate, seen in zip(candidates, witnesses, strict=True):
        event, judgement = candidate.event, candidate.event.judgement
        others = [
            other
            for other in duplicates.get((event.report_time, event.fingerprint), ())
            if other != event.station
        ]
        if event.rescuable or others:
            # Only rescuable events are revisited when a neighbour changes, so only they may depend on one.
            judgement = storms.corroborate(event, seen if event.rescuable else (), others[:_DUPLICATES_NAMED])
        if candidate.key in decided:
            judgement = decided[candidate.key].on_judgement(judgement)
        if judgement != candidate.judgement:
            events.set_judgement(connection, event, judgement)
            moved.add(candidate.key)
    return moved
