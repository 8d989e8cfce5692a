"""Queries for gust alerts."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import NamedTuple

from windstream.quality.gusts import OPEN_TERRAIN_GUST_FACTOR, REPORTABLE_EXCESS_MS
from windstream.store import spans
from windstream.store.database import Connection
from windstream.store.events import EventKey
from windstream.store.spans import FILED_SPANS, SPANS, Span, filed_within, within

# The SQL form of quality.gusts.gusts_ms.
_GUST = f"""CASE WHEN gust_ms IS NOT NULL OR peak_ms >= coalesce(speed_ms, 0) THEN greatest(gust_ms, peak_ms)
            ELSE least({OPEN_TERRAIN_GUST_FACTOR} * speed_ms, speed_ms + {REPORTABLE_EXCESS_MS}) END"""


class CurrentReport(NamedTuple):
    raw: str
    gust_ms: float | None
    withdrawn: list[str]  # names of the values that its feed has since blanked


def top_events(connection: Connection, start: datetime, end: datetime, least_ms: float) -> dict[str, float]:
    """The top gust of each station that has an event of at least this speed between these times."""
    query = """SELECT station, max(gust_ms) FROM events WHERE report_time BETWEEN %s AND %s AND gust_ms >= %s
               GROUP BY station"""
    return dict(connection.execute(query, [start, end, least_ms]).fetchall())


def observed(connection: Connection, wanted: Sequence[Span], least_ms: float) -> dict[EventKey, float]:
    """Each gust of at least this speed that passed the checks, whether or not it is a peak."""
    rows = connection.execute(
        f"""SELECT found.* FROM {SPANS}, LATERAL (
                SELECT station, time, {_GUST} FROM observations
                WHERE {within("observations")} AND usable AND {_GUST} >= %(least)s OFFSET 0) AS found""",
        spans.parameters(wanted) | {"least": least_ms},
    )
    return {(station, time): gust_ms for station, time, gust_ms in rows}


def arrivals(connection: Connection, wanted: Sequence[Span]) -> dict[EventKey, datetime]:
    """When the first version of each report was fetched."""
    rows = connection.execute(
        f"""SELECT span.station, time, min(fetched_at) FROM {FILED_SPANS}, LATERAL (
                SELECT time, fetched_at FROM reports WHERE {filed_within("reports")} OFFSET 0) AS found
            GROUP BY 1, 2""",
        spans.parameters(wanted),
    )
    return {(station, time): fetched_at for station, time, fetched_at in rows}


def current_reports(connection: Connection, keys: Collection[EventKey]) -> dict[EventKey, CurrentReport]:
    if not keys:
        return {}
    rows = connection.execute(
        f"""SELECT span.station, found.* FROM {FILED_SPANS}, LATERAL (
                SELECT time, body, round(({_GUST})::numeric, 2)::float8, coalesce(detail->'withdrawn', '[]')
                FROM observations JOIN reports USING (time, digest)
                WHERE {within("observations")} AND {filed_within("reports")} OFFSET 0) AS found""",
        spans.parameters([Span(station, time, time) for station, time in keys]),
    )
    return {(station, time): CurrentReport(*report) for station, time, *report in rows}
