"""The network step's two queues: what batches changed, and the events that must be judged again for it.

Each has a live lane and a history lane. An event may be queued twice, since a unique key would make writers wait.
"""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import NamedTuple

from windstream.store import pending, spans
from windstream.store.database import Connection
from windstream.store.events import EventKey, Fingerprint
from windstream.store.pending import Run
from windstream.store.spans import Span

_BATCH_EVENTS = 100  # few, as a live report waits while its station's events are judged
_KEYS = "SELECT * FROM unnest(%(stations)b::text[], %(firsts)b::timestamptz[])"


class Changed(NamedTuple):
    """What other stations' verdicts can rest on."""

    spans: Sequence[Span]
    fingerprints: Collection[Fingerprint]


def add_changed(connection: Connection, changed: Changed, *, live: bool) -> None:
    connection.execute(
        """INSERT INTO pending_neighbours (live, stations, first_times, last_times, report_times, fingerprints)
           VALUES (%(live)s, %(stations)b, %(firsts)b, %(lasts)b, %(times)b, %(fingerprints)b)""",
        spans.parameters(changed.spans)
        | {
            "live": live,
            "times": [time for time, _ in changed.fingerprints],
            "fingerprints": [fingerprint for _, fingerprint in changed.fingerprints],
        },
    )


def take_changed(connection: Connection, batches: int, *, live: bool) -> Changed:
    """Remove what the oldest batches changed from the queue; a rollback puts it back."""
    rows = connection.execute(
        """DELETE FROM pending_neighbours WHERE id = ANY(ARRAY(
               SELECT id FROM pending_neighbours WHERE live = %s ORDER BY id LIMIT %s FOR UPDATE SKIP LOCKED))
           RETURNING stations, first_times, last_times, report_times, fingerprints""",
        [live, batches],
        binary=True,
    ).fetchall()
    return Changed(
        [span for row in rows for span in map(Span, *row[:3])],
        {fingerprint for row in rows for fingerprint in zip(*row[3:], strict=True)},
    )


def add(connection: Connection, keys: Collection[EventKey], *, live: bool) -> None:
    if keys:
        connection.execute(
            f"INSERT INTO pending_verdicts (station, report_time, live) SELECT *, %(live)s FROM ({_KEYS}) AS keys",
            spans.parameters(spans.instants(keys)) | {"live": live},
        )


def add_stations(connection: Connection, stations: Collection[str]) -> None:
    """Queue every event of these stations whose verdict rests on neighbours."""
    if stations:
        query = "SELECT station, report_time FROM events WHERE compared AND station = ANY(%b)"
        add(connection, connection.execute(query, [list(stations)]).fetchall(), live=False)


def claim(
    connection: Connection, stations: Collection[str] | None, now: datetime, *, live: bool
) -> list[Run]:
    """Lock some stations that are free, and take their oldest events off the queue; a rollback puts them back."""
    keys = connection.execute(
        f"""SELECT station, report_time FROM pending_verdicts JOIN extents USING (station)
            WHERE live = %(live)s AND (%(stations)b::text[] IS NULL OR station = ANY(%(stations)b::text[]))
            ORDER BY id LIMIT {_BATCH_EVENTS} FOR UPDATE OF extents SKIP LOCKED""",
        {"live": live, "stations": None if stations is None else list(stations)},
    ).fetchall()
    taken = spans.instants(set(keys))
    if taken:
        connection.execute(
            f"DELETE FROM pending_verdicts WHERE live = %(live)s AND (station, report_time) IN ({_KEYS})",
            spans.parameters(taken) | {"live": live},
        )
    return [Run(span, 1, now) for span in taken]


def set_aside(connection: Connection, runs: Sequence[Run], error: str) -> None:
    """Move events that could not be judged to the pipeline's own queue, where `status` and `rebuild` find them."""
    connection.execute(
        f"DELETE FROM pending_verdicts WHERE (station, report_time) IN ({_KEYS})",
        spans.parameters([run.span for run in runs]),
    )
    pending.add(connection, runs, live=False)
    pending.set_aside(connection, runs, error)


def any_waiting(connection: Connection, *, live: bool) -> bool:
    query = """SELECT EXISTS (SELECT FROM pending_neighbours WHERE live = %(live)s)
                   OR EXISTS (SELECT FROM pending_verdicts WHERE live = %(live)s)"""
    return connection.execute(query, {"live": live}).fetchone() == (True,)
