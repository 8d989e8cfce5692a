"""The queue between the archive and the pipeline, and the station locks that go with it."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime, timedelta
from itertools import accumulate
from operator import attrgetter, sub
from typing import NamedTuple

from windstream.model.reports import RawReport, storable
from windstream.model.serialise import Json
from windstream.store import spans
from windstream.store.database import Connection, select
from windstream.store.spans import SPANS, Span
from windstream.store.wakeups import Channel, notify

# About a year of hourly data: large enough to spread a transaction's fixed cost, and small enough that a live report
# does not wait long for its station's lock.
BATCH_REPORTS = 10_000
_RUN_GAP = timedelta(days=2)
_RUN_LENGTH = timedelta(days=400)
_BATCH_RUNS = 6_000  # a snapshot of the whole world
_RUNS_OF_FILED_ID = f"""SELECT min(time), max(time), count(*)
                        FROM (SELECT time, (row_number() OVER (ORDER BY time) - 1) / {BATCH_REPORTS} AS run
                              FROM reports WHERE station = filed_id) AS numbered
                        GROUP BY run ORDER BY run"""


class Run(NamedTuple):
    """Reports of one station that lie close together in time."""

    span: Span
    reports: int
    received_at: datetime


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


def add(connection: Connection, runs: Sequence[Run], *, live: bool) -> None:
    if not runs:
        return
    connection.execute(
        f"""INSERT INTO pending (station, first_time, last_time, reports, received_at, live)
            SELECT station, first_time, last_time, reports, received_at, %(live)s
            FROM {SPANS} JOIN unnest(%(reports)b::int[], %(received)b::timestamptz[])
                 WITH ORDINALITY AS run (reports, received_at, number) USING (number)""",
        spans.parameters([run.span for run in runs])
        | {
            "reports": [run.reports for run in runs],
            "received": [run.received_at for run in runs],
            "live": live,
        },
    )
    if live:
        notify(connection, Channel.REPORTS)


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
) -> list[Run]:
    """Lock some stations and take their oldest runs off the queue; a rollback puts them back.

    Live work waits for its locks, in a fixed order. History skips locked stations, so it delays live work by one batch
    at most.
    """
    waiting = connection.execute(
        f"""SELECT id, station, reports FROM pending
            WHERE live = %(live)s AND error IS NULL
              AND (%(stations)b::text[] IS NULL OR station = ANY(%(stations)b::text[]))
              AND (%(before)s::timestamptz IS NULL OR received_at < %(before)s)
            ORDER BY id LIMIT {_BATCH_RUNS}""",
        {"live": live, "stations": None if stations is None else list(stations), "before": received_before},
    ).fetchall()
    while waiting:
        totals = accumulate(reports for _, _, reports in waiting)
        batch = [
            row for row, total in zip(waiting, totals, strict=True) if total <= BATCH_REPORTS
        ] or waiting[:1]
        wanted = {station for _, station, _ in batch}
        locked = lock_stations(connection, wanted, wait=live)
        taken = connection.execute(
            "DELETE FROM pending WHERE id = ANY(%b) RETURNING station, first_time, last_time, reports, received_at",
            [[number for number, station, _ in batch if station in locked]],
            binary=True,
        ).fetchall()
        if taken:
            return [Run(Span(*row[:3]), *row[3:]) for row in taken]
        waiting = [row for row in waiting[len(batch) :] if row[1] in locked or row[1] not in wanted]
    return []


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
    """Reports that wait, live and history; when the oldest live one came; and those set aside."""
    return select(
        connection,
        """SELECT coalesce(sum(reports) FILTER (WHERE live AND error IS NULL), 0) AS live,
                  coalesce(sum(reports) FILTER (WHERE NOT live AND error IS NULL), 0) AS history,
                  min(received_at) FILTER (WHERE live AND error IS NULL) AS oldest_live,
                  coalesce(sum(reports) FILTER (WHERE error IS NOT NULL), 0) AS set_aside,
                  min(station || ': ' || error) AS error
           FROM pending""",
    )[0]
