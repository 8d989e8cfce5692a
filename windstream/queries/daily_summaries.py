"""Bringing daily summaries up to date with the spans that the pipeline has changed."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from windstream.model.series import IntArray
from windstream.model.times import DAY_S, from_seconds
from windstream.quality.health.days import COLUMNS_USED, CONTEXT_S, Days, summarise_days
from windstream.store import days as stored_days
from windstream.store import series, stale
from windstream.store.database import Connection
from windstream.store.spans import Span, joined

_CHUNK_DAYS = 100  # read at once: 144,000 rows of one-minute data
_APART = timedelta(seconds=4 * CONTEXT_S + 2 * DAY_S)  # nearer spans would read each other's context


class _Piece(NamedTuple):
    """Days of one station, from `first` up to but not including `stop`."""

    station: str
    first: int
    stop: int

    def with_context(self) -> Span:
        first_s, last_s = self.first * DAY_S - CONTEXT_S, self.stop * DAY_S + CONTEXT_S - 1
        return Span(self.station, from_seconds(first_s), from_seconds(last_s))

    def holds(self, days: Days) -> slice:
        return slice(*np.searchsorted(days["day"], (self.first, self.stop)))


def current(connection: Connection, stations: Collection[str]) -> dict[str, Days]:
    """The up-to-date daily summaries, including changes that the fitter has yet to store. Nothing is written."""
    # Read the stale spans first: if a fitter removes them meanwhile, we only repeat its work.
    marks = stale.marks(connection, stations)
    return refreshed(connection, stored_days.load(connection, stations), marks)


def current_on(connection: Connection, wanted: Mapping[str, IntArray]) -> dict[str, Days]:
    """As `current`, but cheaper, and right only on the days that are wanted of each station."""
    marks = []
    for station, first, last in stale.marks(connection, wanted):
        day = np.unique(wanted[station])
        reached = (day + 1) * DAY_S + CONTEXT_S >= first.timestamp()
        reached &= day * DAY_S - CONTEXT_S <= last.timestamp()
        marks += [Span(station, start, start) for start in map(from_seconds, (day[reached] * DAY_S).tolist())]
    return refreshed(connection, stored_days.load_months(connection, wanted), marks)


def refreshed(
    connection: Connection,
    stored: Mapping[str, Days],
    changed: Collection[Span],
    between_chunks: Callable[[], object] = lambda: None,
) -> dict[str, Days]:
    """The stored daily summaries, with the days that the changed spans can affect recomputed."""
    fresh: defaultdict[str, list[tuple[_Piece, Days]]] = defaultdict(list)
    for chunk in _chunks(_pieces(changed)):
        between_chunks()
        summaries = summarise_days(
            series.load(connection, [piece.with_context() for piece in chunk], COLUMNS_USED)
        )
        for piece in chunk:
            days = summaries[piece.station]
            fresh[piece.station].append((piece, days[piece.holds(days)]))
    return {station: _spliced(days, fresh[station]) for station, days in stored.items()}


def _pieces(changed: Collection[Span]) -> Iterator[_Piece]:
    for span in joined(list(changed), _APART):
        first = int(span.first.timestamp() - CONTEXT_S) // DAY_S
        stop = int(span.last.timestamp() + CONTEXT_S) // DAY_S + 1
        for start in range(first, stop, _CHUNK_DAYS):
            yield _Piece(span.station, start, min(start + _CHUNK_DAYS, stop))


def _chunks(pieces: Iterable[_Piece]) -> Iterator[list[_Piece]]:
    """Group pieces into reads of at most _CHUNK_DAYS. A full piece is read alone, so contexts never overlap."""
    chunk: list[_Piece] = []
    length = 0
    for piece in pieces:
        length += piece.stop - piece.first
        if length > _CHUNK_DAYS:
            yield chunk
            chunk, length = [], piece.stop - piece.first
        chunk.append(piece)
    if chunk:
        yield chunk


def _spliced(old: Days, fresh: Iterable[tuple[_Piece, Days]]) -> Days:
    parts, kept_from = [], 0
    for piece, days in fresh:
        replaced = piece.holds(old)
        parts += [old[kept_from : replaced.start], days]
        kept_from = replaced.stop
    return np.concatenate([*parts, old[kept_from:]])
