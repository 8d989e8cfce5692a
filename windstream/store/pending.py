"""The queue between the archive and the pipeline, and the station locks that go with it."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime, timedelta
from itertools import accumulate
from operator import attrgetter, sub
from typing import NamedTuple
from uuid import UUID

from windstream.model.reports import RawReport, storable
from windstream.model.serialise import Json
from windstream.store import spans
from windstream.store.database import Connection, select
from windstream.store.spans import SPANS, Span
from windstream.store.wakeups import Channel, notify

# About a year of hourly data: large enough to spread a transaction's fixed cost, and small enough that a live report
# does not wait long for its station's lock.
BATCH_REPORTS = 10_000
RECHECK_EVERY = timedelta(minutes=20)
_RECHECKED_AT_ONCE = 25  # stations: few, as a gust at one of them waits for the batch
_ABANDONED = "due_at < now() - interval '1 minute'"  # by its owner, so any processor may take it
_TAKEN = "RETURNING station, first_time, last_time, reports, received_at, top_ms"
_RUN_GAP = timedelta(days=2)
_RUN_LENGTH = timedelta(days=400)
_BATCH_RUNS = 6_000  # a snapshot of the whole world
_RUNS = """unnest(%(stations)b::text[], %(firsts)b::timestamptz[], %(lasts)b::timestamptz[], %(reports)b::int[],
                  %(received)b::timestamptz[], %(tops)b::float8[])
           AS run (station, first_time, last_time, reports, received_at, top_ms)"""
_RUNS_OF_FILED_ID = f"""SELECT min(time), max(time), count(*)
                        FROM (SELECT time, (row_number() OVER (ORDER BY time) - 1) / {BATCH_REPORTS} AS run
                              FROM reports WHERE station = filed_id) AS numbered
                        GROUP BY run ORDER BY run"""


class Run(NamedTuple):
    """Reports of one station that lie close together in time."""

    span: Span
    reports: int
    received_at: datetime
    top_ms: float | None = None  # the strongest wind as reported, if it is known


def runs_of(reports: Iterable[RawReport]) -> list[Run]:
    by_station: defaultdict[str, list[RawReport]] = defaultdict(list)
    for report in reports:
        by_station[report.station].append(report)
    runs = []
    for station, members in by_station.items():
        received_at = min(map(attrgetter("fetched_at"), members))
        times = sorted(map(attrgetter("time"), members))
        gaps = [end for end, step in enumerate(map(sub, times[1:], times), 1) if step > _RUN_GAP]
        start = 0
        for gap in (*gaps, len(times)):
            while start < gap:
                end = min(gap, start + BATCH_REPORTS, bisect_right(times, times[start] + _RUN_LENGTH))
                runs.append(Run(Span(station, times[start], times[end - 1]), end - start, received_at))
                start = end
    return runs


def add(connection: Connection, runs: Sequence[Run], *, live: bool, owner: UUID | None = None) -> None:
    """Queue runs. With an `owner`, other processors leave them alone: it will claim them by their stations."""
    if not runs:
        return
    connection.execute(
        f"""INSERT INTO pending (station, first_time, last_time, reports, received_at, top_ms, live, owner)
            SELECT station, first_time, last_time, reports, received_at, top_ms, %(live)s, %(owner)s FROM {_RUNS}""",
        _parameters(runs) | {"live": live, "owner": owner},
    )
    if live and owner is None:
        notify(connection, Channel.REPORTS)


def add_rechecks(connection: Connection, runs: Sequence[Run], owner: UUID) -> None:
    """Add these runs to their stations' next rechecks.

    Each station has its own minute of the period, which spreads the work. It is due at half past that minute, away from
    the reports that come on the minute.
    """
    connection.execute(
        f"""INSERT INTO pending (station, first_time, last_time, reports, received_at, live, recheck, owner, due_at)
            SELECT station, min(first_time), max(last_time), sum(reports), min(received_at), false, true, %(owner)s,
                   date_bin(%(every)s, now(), to_timestamp(60 * (hashtext(station) & 1023) + 30)) + %(every)s
            FROM {_RUNS} GROUP BY station
            ON CONFLICT (station) WHERE recheck AND error IS NULL DO UPDATE
            SET first_time = least(pending.first_time, excluded.first_time),
                last_time = greatest(pending.last_time, excluded.last_time),
                reports = pending.reports + excluded.reports, owner = excluded.owner""",
        _parameters(runs) | {"every": RECHECK_EVERY, "owner": owner},
    )


def _parameters(runs: Sequence[Run]) -> Json:
    return spans.parameters([run.span for run in runs]) | {
        "reports": [run.reports for run in runs],
        "received": [run.received_at for run in runs],
        "tops": [run.top_ms for run in runs],
    }


def add_archive(connection: Connection, stations: Sequence[str], now: datetime) -> None:
    """Queue all of these stations' archive, in place of whatever was set aside."""
    connection.execute("DELETE FROM pending WHERE station = ANY(%s) AND error IS NOT NULL", [list(stations)])
    connection.execute(
        f"""INSERT INTO pending (station, first_time, last_time, reports, received_at, live)
            SELECT wanted, runs.*, %(now)s, false
            FROM unnest(%(stations)s::text[]) AS wanted, filed_ids(wanted), LATERAL ({_RUNS_OF_FILED_ID}) AS runs""",
        {"stations": list(stations), "now": now},
    )


def add_moved(connection: Connection, filed_id: str, old: str, new: str) -> None:
    """Queue an id's archive for the station that loses it and for the one that gains it.

    Live reports that still wait are queued as live for the new station too, so that they can alert.
    """
    given = {"id": filed_id, "old": old, "new": new}
    connection.execute(
        """INSERT INTO pending (station, first_time, last_time, reports, received_at, live)
           SELECT %(new)s, first_time, last_time, reports, received_at, live FROM pending
           WHERE station = %(old)s AND live AND error IS NULL""",
        given,
    )
    connection.execute("DELETE FROM pending WHERE station = %(id)s AND error IS NOT NULL", given)
    connection.execute(
        f"""INSERT INTO pending (station, first_time, last_time, reports, received_at, live)
            SELECT wanted, runs.*, now(), false
            FROM (SELECT %(id)s::text) AS moved (filed_id), LATERAL ({_RUNS_OF_FILED_ID}) AS runs,
                 unnest(ARRAY[%(old)s, %(new)s]::text[]) AS wanted""",
        given,
    )


def claim(
    connection: Connection,
    *,
    live: bool,
    stations: Collection[str] | None = None,
    received_before: datetime | None = None,
    from_ms: float | None = None,
) -> list[Run]:
    """Lock some stations and take their oldest runs off the queue; a rollback puts them back.

    Live work waits for its locks, in a fixed order. History skips locked stations, so it delays live work by one batch
    at most. With `from_ms`, only stations that have reported such a wind are taken.
    """
    waiting = connection.execute(
        f"""SELECT id, station, reports FROM pending
            WHERE live = %(live)s AND NOT recheck AND error IS NULL
              AND coalesce(station = ANY(%(stations)b::text[]), owner IS NULL OR {_ABANDONED})
              AND (%(from)s::float8 IS NULL
                   OR station IN (SELECT station FROM pending WHERE top_ms >= %(from)s AND error IS NULL))
              AND (%(before)s::timestamptz IS NULL OR received_at < %(before)s)
            ORDER BY id LIMIT {_BATCH_RUNS}""",
        {
            "live": live,
            "stations": None if stations is None else list(stations),
            "before": received_before,
            "from": from_ms,
        },
    ).fetchall()
    while waiting:
        totals = accumulate(reports for _, _, reports in waiting)
        batch = [
            row for row, total in zip(waiting, totals, strict=True) if total <= BATCH_REPORTS
        ] or waiting[:1]
        wanted = {station for _, station, _ in batch}
        locked = lock_stations(connection, wanted, wait=live)
        taken = connection.execute(
            f"DELETE FROM pending WHERE id = ANY(%b) {_TAKEN}",
            [[number for number, station, _ in batch if station in locked]],
            binary=True,
        ).fetchall()
        if taken:
            return [Run(Span(*row[:3]), *row[3:]) for row in taken]
        waiting = [row for row in waiting[len(batch) :] if row[1] in locked or row[1] not in wanted]
    return []


def claim_rechecks(
    connection: Connection, owner: UUID, stations: Collection[str] | None = None, *, early: bool = False
) -> list[Run]:
    """Like `claim`, for the owner's rechecks that are due, or with `early` for any. It skips locked stations."""
    locked = connection.execute(
        f"""SELECT station FROM pending JOIN extents USING (station)
            WHERE recheck AND error IS NULL AND (%(early)s OR owner = %(owner)s AND due_at <= now() OR {_ABANDONED})
              AND (%(stations)b::text[] IS NULL OR station = ANY(%(stations)b::text[]))
            ORDER BY due_at, station LIMIT {_RECHECKED_AT_ONCE} FOR UPDATE OF extents SKIP LOCKED""",
        {"early": early, "owner": owner, "stations": None if stations is None else list(stations)},
    ).fetchall()
    if not locked:
        return []
    query = f"DELETE FROM pending WHERE recheck AND error IS NULL AND station = ANY(%b) {_TAKEN}"
    taken = connection.execute(query, [[station for (station,) in locked]])
    return [Run(Span(*row[:3]), *row[3:]) for row in taken]


def lock_stations(connection: Connection, stations: Collection[str], *, wait: bool = True) -> set[str]:
    query = "SELECT station FROM extents WHERE station = ANY(%b) ORDER BY station FOR UPDATE"
    return {row[0] for row in connection.execute(query if wait else query + " SKIP LOCKED", [list(stations)])}


def set_aside(connection: Connection, runs: Sequence[Run], error: str) -> None:
    """Mark runs that the pipeline failed on, so that `claim` skips them. `rebuild` tries them again."""
    connection.execute(
        f"""UPDATE pending SET error = %(error)s FROM {SPANS}
            WHERE (pending.station, pending.first_time, pending.last_time)
                = (span.station, span.first_time, span.last_time)""",
        spans.parameters([run.span for run in runs]) | {"error": storable(error)},
    )


def backlog(connection: Connection) -> Json:
    """Reports that wait, live and history; when the oldest live one came; and those set aside.

    A recheck counts as live once it is a minute overdue.
    """
    is_live = f"(live OR recheck AND {_ABANDONED}) AND error IS NULL"
    return select(
        connection,
        f"""SELECT coalesce(sum(reports) FILTER (WHERE {is_live}), 0) AS live,
                  coalesce(sum(reports) FILTER (WHERE NOT live AND NOT recheck AND error IS NULL), 0) AS history,
                  min(CASE WHEN recheck THEN due_at ELSE received_at END) FILTER (WHERE {is_live}) AS oldest_live,
                  coalesce(sum(reports) FILTER (WHERE error IS NOT NULL), 0) AS set_aside,
                  min(station || ': ' || error) AS error
           FROM pending""",
    )[0]
