"""The stations whose clocks disagree with ours, and the arrival times that show it."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import NamedTuple

from windstream.model.clocks import Delivery
from windstream.model.sources import SOURCES
from windstream.store import spans
from windstream.store.database import Connection
from windstream.store.spans import FILED_SPANS, Span, filed_within

_FEEDS = [name for name, source in SOURCES.items() if source.is_feed]


class Skew(NamedTuple):
    station: str
    offset_s: float  # positive if the stamps are ahead of our clock
    may_be_delay: bool
    measured_at: datetime


def load(connection: Connection) -> dict[str, Skew]:
    rows = connection.execute(f"SELECT {', '.join(Skew._fields)} FROM clock_skews ORDER BY station")
    return {row[0]: Skew(*row) for row in rows}


def save(connection: Connection, measured: Sequence[Skew], cleared: Collection[str]) -> None:
    if replaced := [*cleared, *(skew.station for skew in measured)]:
        connection.execute("DELETE FROM clock_skews WHERE station = ANY(%b)", [replaced])
    if measured:
        connection.execute(
            """INSERT INTO clock_skews
               SELECT * FROM unnest(%b::text[], %b::float8[], %b::boolean[], %b::timestamptz[])""",
            [list(column) for column in zip(*measured, strict=True)],
        )


def deliveries(connection: Connection, wanted: Sequence[Span], since: datetime) -> dict[str, list[Delivery]]:
    """Each station's deliveries from live feeds since a time, in order, among its reports in these spans."""
    rows = connection.execute(
        f"""SELECT span.station, fetched_at, max(time), bool_or(source = 'own'), bool_or(format = 'metar')
            FROM {FILED_SPANS}, LATERAL (
                SELECT time, fetched_at, origin FROM reports
                WHERE {filed_within("reports")} AND fetched_at >= %(since)s OFFSET 0) AS found
            JOIN origins ON origins.id = origin WHERE source = ANY(%(feeds)s) GROUP BY 1, 2 ORDER BY 1, 2""",
        spans.parameters(wanted) | {"since": since, "feeds": _FEEDS},
    )
    found = defaultdict(list)
    for station, *delivery in rows:
        found[station].append(Delivery(*delivery))
    return found


def count_on_time(connection: Connection, since: datetime) -> int:
    """How many stations with no known skew have a live report stamped since then."""
    query = """SELECT count(*) FROM heard
               WHERE last_time >= %s AND NOT EXISTS (SELECT FROM clock_skews WHERE station = heard.station)"""
    count: int = connection.execute(query, [since]).fetchall()[0][0]
    return count
