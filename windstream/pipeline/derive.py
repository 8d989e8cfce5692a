"""From a span of the archive to its observations and events: the same steps for one report or a year."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from windstream import quality, storms
from windstream.model.events import Event
from windstream.model.observations import Note
from windstream.model.series import REACH_AHEAD_S, REACH_BACK_S, BoolArray, IntArray, Series, clock_of
from windstream.model.times import from_seconds
from windstream.pipeline.decoding import decode_spans
from windstream.store import series as observations
from windstream.store.database import Connection
from windstream.store.series import StoredSeries
from windstream.store.spans import Span, joined

_BACK = timedelta(seconds=REACH_BACK_S)
_AHEAD = timedelta(seconds=REACH_AHEAD_S)
_REACH = _BACK + _AHEAD
_ROWS_AT_ONCE = 80_000  # some 80 MB while they are checked


class Derived(NamedTuple):
    affected: list[Span]  # where flags and events can have changed
    events: list[Event]  # all that lie there
    revised: list[tuple[str, datetime]]


def derive(connection: Connection, arrived: Sequence[Span]) -> Derived:
    """Decode these spans, check them with the stored observations around them, and store the rows that differ.

    A new report can change the results within its reach, and recomputing those needs their own reach as context.
    """
    whole, left = Derived([], [], []), joined(arrived, gap=2 * _REACH)
    contexts = [span.widened(_REACH, _REACH) for span in left]
    while left:  # in parts that fit in memory: a one-minute report needs 2,880 rows either side
        stored, count = observations.load_leading(connection, contexts, _ROWS_AT_ONCE)
        part = _derive_together(connection, left[:count], stored)
        whole = Derived(
            whole.affected + part.affected, whole.events + part.events, whole.revised + part.revised
        )
        left, contexts = left[count:], contexts[count:]
    return whole


def store_unchecked(connection: Connection, arrived: Sequence[Span]) -> None:
    """Store spans that have no observations yet, checked only against themselves. `derive` must follow."""
    arrived = joined(arrived, gap=timedelta(0))
    fresh, digests = decode_spans(connection, arrived, tuple(dict.fromkeys(span.station for span in arrived)))
    stored, rows = _checked(fresh, digests), np.arange(len(digests))
    observations.insert(connection, stored, rows)
    observations.refresh_extents(connection, stored.series, rows, shrunk=False)


def _checked(series: Series, digests: IntArray) -> StoredSeries:
    checked = quality.check_series(series)
    usable = quality.usable_wind(checked)
    return StoredSeries(checked.series, checked.checked, checked.failed, checked.settlements, digests, usable)


def _derive_together(connection: Connection, arrived: Sequence[Span], stored: StoredSeries) -> Derived:
    affected = [span.widened(_AHEAD, _BACK) for span in arrived]
    fresh, fresh_digests = decode_spans(connection, arrived, stored.series.stations)

    context = np.flatnonzero(~_inside(stored.series, arrived))
    series, order = stored.series.take(context).interleaved(fresh)
    current = _checked(series, np.concatenate([stored.digest[context], fresh_digests])[order])
    within_reach = _inside(series, affected)
    _store_differences(connection, stored, _inside(stored.series, affected), current, within_reach)

    revised = np.flatnonzero(fresh.notes & (Note.REVISED | Note.WITHDRAWN_UPSTREAM))
    return Derived(
        affected,
        storms.find_events(current, within_reach),
        [(fresh.stations[fresh.track[row]], from_seconds(fresh.time[row])) for row in revised],
    )


def _inside(series: Series, spans: Sequence[Span]) -> BoolArray:
    """Mark the rows that lie in the spans, which are in order and apart."""
    track_of = {station: track for track, station in enumerate(series.stations)}
    edges: Any = [(track_of[s.station], s.first.timestamp(), s.last.timestamp() + 1) for s in spans]
    track, first, end = np.array(edges, np.int64).T
    bounds = np.column_stack([clock_of(track, first), clock_of(track, end)]).ravel()
    inside: BoolArray = np.searchsorted(bounds, series.clock, side="right") % 2 == 1
    return inside


def _store_differences(
    connection: Connection, old: StoredSeries, old_wanted: BoolArray, new: StoredSeries, new_wanted: BoolArray
) -> None:
    old_rows, new_rows = np.flatnonzero(old_wanted), np.flatnonzero(new_wanted)
    _, in_old, in_new = np.intersect1d(
        old.series.clock[old_rows], new.series.clock[new_rows], assume_unique=True, return_indices=True
    )
    same = ~new.differs(new_rows[in_new], old, old_rows[in_old])
    written = np.delete(new_rows, in_new[same])
    observations.delete(connection, old.series, np.delete(old_rows, in_old[same]))
    observations.insert(connection, new, written)
    observations.refresh_extents(connection, new.series, written, shrunk=len(in_old) < len(old_rows))
