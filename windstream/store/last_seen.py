"""When each station last reported live, and at which hours it has been reporting."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from windstream.store import spans
from windstream.store.database import Connection
from windstream.store.spans import SPANS, Span, within


class LastSeen(NamedTuple):
    station: str
    last_time: datetime
    source: str


def record(connection: Connection, last_times: Mapping[str, datetime]) -> None:
    if last_times:
        connection.execute(
            """INSERT INTO heard SELECT * FROM unnest(%b::text[], %b::timestamptz[])
               ON CONFLICT (station) DO UPDATE SET last_time = excluded.last_time
               WHERE heard.last_time < excluded.last_time""",
            [list(last_times), list(last_times.values())],
        )


def since(connection: Connection, start: datetime) -> list[LastSeen]:
    """The stations that have reported live since `start`, each with the source of its newest report."""
    rows = connection.execute(
        """SELECT station, last_time, source FROM heard, LATERAL (
               SELECT origin FROM filed_ids(heard.station), LATERAL (
                   SELECT origin, fetched_at FROM reports
                   WHERE station = filed_id AND time = last_time AND time >= %(start)s OFFSET 0) AS filed
               ORDER BY fetched_at LIMIT 1) AS newest JOIN origins ON id = origin
           WHERE last_time >= %(start)s ORDER BY station""",
        {"start": start},
    )
    return [LastSeen(*row) for row in rows]


def stations_since(connection: Connection, start: datetime) -> set[str]:
    rows = connection.execute("SELECT station FROM heard WHERE last_time >= %s", [start])
    return {station for (station,) in rows}


def hours_reported(connection: Connection, wanted: Sequence[Span]) -> list[frozenset[int]]:
    """For each span, the hours since the epoch that have an observation."""
    rows = connection.execute(
        f"""SELECT ARRAY(SELECT DISTINCT floor(date_part('epoch', time) / 3600)::int FROM observations
                         WHERE {within("observations")}) FROM {SPANS} ORDER BY number""",
        spans.parameters(wanted),
    )
    return [frozenset(hours) for (hours,) in rows]
