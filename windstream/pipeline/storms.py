"""The storm step: bring the stored storms in line with the events.

It has its own lock, which a batch takes only if one of its gales changed. Under that lock it reads other stations
only from the table `gales`, which nothing else writes, so it relies on no other lock between stations.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import timedelta
from functools import partial

from windstream.model.storms import Gale
from windstream.store import storms
from windstream.store.database import Connection
from windstream.store.events import EventKey
from windstream.store.locks import Lock, hold
from windstream.store.spans import Span, joined
from windstream.storms.linking import ROUTINE_MEMORY, Linker, is_routine, separation, storm_id


def update_storms(connection: Connection, changed: Sequence[Span], *, defer: bool = False) -> None:
    """Link the gales that changed in these spans, or with `defer` only queue them for `link_queued`."""
    keys = storms.outdated(connection, changed)
    if defer:
        storms.queue(connection, keys)
    elif keys:
        hold(connection, Lock.STORMS)
        _link(connection, keys)


def link_queued(connection: Connection) -> int:
    """Link one batch of the queued gales, and return how many there were."""
    if not storms.any_queued(connection):
        return 0
    hold(connection, Lock.STORMS)
    keys = storms.take_queued(connection)
    _link(connection, keys)
    return len(keys)


def _link(connection: Connection, keys: Collection[EventKey]) -> None:
    before, after = _copy_from_events(connection, keys)
    if not before and not after:
        return
    linker = Linker(partial(storms.on_day, connection))
    # A change can give or take the host of a routine gale next to it, and so join or part that one's neighbours.
    near = {other for gale in (*before, *after) for other in linker.near(gale)}
    touched = near | {other for gale in near if gale.routine for other in linker.near(gale)}
    former = storms.of_storms(connection, {gale.storm for gale in (*before, *touched)} - {""})
    found = {(storm := linker.storm_of(gale))[0]: storm for gale in (*touched, *former)}

    ids = {first: storm_id(first) for first in found}
    moved = [g._replace(storm=id_) for first, id_ in ids.items() for g in found[first] if g.storm != id_]
    storms.save(connection, moved)
    _keep_ids(connection, before, after, former)
    storms.anchor_ids(connection, {id_: first.key for first, id_ in ids.items()})


def _copy_from_events(connection: Connection, keys: Collection[EventKey]) -> tuple[list[Gale], list[Gale]]:
    """Update these gales, and the later ones that they make routine or not. Return the changed ones, old and new."""
    reach = [Span(station, time, time).widened(ROUTINE_MEMORY, ROUTINE_MEMORY) for station, time in keys]
    stored = {gale.key: gale for gale in storms.in_spans(connection, joined(reach, timedelta(0)))}
    due = {key: gale for key, gale in stored.items() if key not in keys}
    for gale in storms.from_events(connection, keys):
        due[gale.key] = gale._replace(storm=stored.get(gale.key, gale).storm)

    at_station: defaultdict[str, list[Gale]] = defaultdict(list)
    for key in sorted(due):
        at_station[key[0]].append(due[key])
    for span in joined([Span(station, time, time + ROUTINE_MEMORY) for station, time in keys], timedelta(0)):
        own = at_station[span.station]
        for gale in own:
            if span.first <= gale.report_time <= span.last:
                due[gale.key] = gale._replace(routine=is_routine(gale, own))

    after = [gale for key, gale in due.items() if stored.get(key) != gale]
    storms.delete(connection, stored.keys() - due.keys())
    storms.save(connection, after)
    return [gale for key, gale in stored.items() if due.get(key) != gale], after


def _keep_ids(
    connection: Connection, before: Sequence[Gale], after: Sequence[Gale], former: Sequence[Gale]
) -> None:
    """Move the ids that were tied to a gale that is gone: to the gust that topped it, or else along its storm."""
    remaining = {gale.key for gale in after}
    gone = {gale.key: gale for gale in before if gale.key not in remaining}
    anchors = {}
    for id_, key in storms.ids_anchored_at(connection, gone).items() if gone else ():
        lost = gone[key]
        heirs = [gale for gale in after if gale.station == lost.station and _is_successor(gale, lost)]
        heirs += [gale for gale in former if gale.storm == lost.storm]
        heirs += [gale for gale in after if _is_successor(gale, lost)]  # as when its station became an alias
        if heirs:
            anchors[id_] = heirs[0].key
    storms.anchor_ids(connection, anchors)


def _is_successor(gale: Gale, lost: Gale) -> bool:
    return not gale.storm and separation(gale, lost) < float("inf")
