"""Run a backfill plan: skip finished pieces, retry transient failures, and return the other failures."""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import AsyncExitStack
from datetime import UTC, datetime
from http import HTTPStatus

from windstream.collect.failures import FeedError
from windstream.collect.history.plan import SOURCES, Piece
from windstream.collect.history.source import HistorySource
from windstream.collect.publisher import Publisher
from windstream.collect.sink import Sink
from windstream.model.backoff import Backoff
from windstream.model.times import format_time
from windstream.settings.feeds import FeedSettings

ATTEMPTS = 5
FIRST_RETRY_GAPS = 4  # in units of the source's request_gap_s
LONGEST_RETRY_S = 120
FAILURES_IN_A_ROW = 2  # after which a source is taken to be down


async def not_yet_done(pieces: Sequence[Piece], sink: Sink) -> list[Piece]:
    """The pieces, less the stations for which an earlier backfill finished them."""
    names = {_cursor_name(piece, station) for piece in pieces for station in piece.stations}
    done = {name: (await sink.load_cursor(name)).get("done", ()) for name in names}

    def is_done(piece: Piece, station: str) -> bool:
        start, end = map(format_time, piece.window)
        return any(first <= start and end <= last for first, last in done[_cursor_name(piece, station)])

    left = [
        piece._replace(stations=tuple(station for station in piece.stations if not is_done(piece, station)))
        for piece in pieces
    ]
    return [piece for piece in left if piece.stations]


async def backfill(
    pieces: Sequence[Piece], settings: FeedSettings, sink: Sink, on_progress: Callable[[Piece, str], object]
) -> dict[Piece, str]:
    """Fetch the pieces, and return the error of each that failed. `on_progress` is called at each attempt."""
    failed: dict[Piece, str] = {}
    streaks: dict[str, list[str]] = {name: [] for name in SOURCES}
    async with AsyncExitStack() as stack:
        sources = {name: kind(settings, Publisher(name, sink)) for name, kind in SOURCES.items()}
        for source in sources.values():
            await stack.enter_async_context(source.client)
        for piece in pieces:
            source, streak = sources[piece.source], streaks[piece.source]
            if len(streak) >= FAILURES_IN_A_ROW:
                failed[piece] = streak[-1]
                continue
            try:
                await _fetch(source, piece, on_progress)
            except FeedError as error:
                failed[piece] = str(error)
                if error.status != HTTPStatus.NOT_FOUND:
                    streak.append(str(error))
                continue
            streak.clear()
            if datetime.now(UTC) - piece.window.end >= source.settles_after:
                await _note_done(piece, sink)
    return failed


async def _fetch(source: HistorySource, piece: Piece, on_progress: Callable[[Piece, str], object]) -> None:
    retry = Backoff(FIRST_RETRY_GAPS * source.request_gap_s, LONGEST_RETRY_S)
    on_progress(piece, "")
    for attempt in range(1, ATTEMPTS + 1):
        try:
            await source.fetch(piece.stations, piece.window)
            return
        except FeedError as error:
            if error.is_refusal or attempt == ATTEMPTS:
                raise
            on_progress(piece, f"{error}; trying again")
            await asyncio.sleep(retry.next_wait_s())


async def _note_done(piece: Piece, sink: Sink) -> None:
    for station in piece.stations:
        name = _cursor_name(piece, station)
        done = {tuple(window) for window in (await sink.load_cursor(name)).get("done", ())}
        await sink.save_cursor(name, {"done": sorted(done | {tuple(map(format_time, piece.window))})})


def _cursor_name(piece: Piece, station: str) -> str:
    return f"backfill {piece.source} {station}"
