"""Queries for gust alerts."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import NamedTuple

from windstream.quality.gusts import OPEN_TERRAIN_GUST_FACTOR, REPORTABLE_EXCESS_MS
from windstream.store import spans
from windstream.store.database import Connection
from windstream.store.events import EventKey
from windstream.store.spans import FILED_SPANS, SPANS, Span, filed_within, within

# The SQL forms of quality.gusts.has_measured_gust and gusts_ms.
IS_MEASURED = "(gust_ms IS NOT NULL OR peak_ms >= coalesce(speed_ms, 0)) IS TRUE"
GUST = f"""CASE WHEN {IS_MEASURED} THEN greatest(gust_ms, peak_ms)
            ELSE least({OPEN_TERRAIN_GUST_FACTOR} * speed_ms, speed_ms + {REPORTABLE_EXCESS_MS}) END"""


class Observed(NamedTuple):
    gust_ms: float
    is_measured: bool  # or else it is the equivalent gust of the mean wind


class CurrentReport(NamedTuple):
    raw: str
    gust_ms: float | None
    withdrawn: list[str]  # names of the values that its feed has since blanked


def top_events(connection: Connection, start: datetime, end: datetime, least_ms: float) -> dict[str, float]:
    """The top gust of each station that has an event of at least this speed between these times."""
    query = """SELECT station, max(gust_ms) FROM events WHERE report_time BETWEEN %s AND %s AND gust_ms >= %s
               GROUP BY station"""
    return dict(connection.execute(query, [start, end, least_ms]).fetchall())


def observed(connection: Connection, wanted: Sequence[Span], least_ms: float) -> dict[EventKey, Observed]:
    """Each gust of at least this speed that passed the checks, whether or not it is a peak."""
    rows = connection.execute(
        f"""SELECT found.* FROM {SPANS}, LATERAL (
                SELECT station, time, {GUST}, {IS_MEASURED} FROM observations
                WHERE {within("observations")} AND usable AND {GUST} >= %(least)s OFFSET 0) AS found""",
        spans.parameters(wanted) | {"least": least_ms},
    )
    return {(station, time): Observed(gust_ms, is_measured) for station, time, gust_ms, is_measured in rows}


def latest(
    connection: Connection, stations: Collection[str], count: int, start: datetime, end: datetime
) -> dict[str, list[tuple[datetime, datetime, Observed]]]:
    """The last usable gusts, in order, of each station that has reported live since `start`: time, arrival and gust."""
    rows = connection.execute(
        f"""SELECT heard.station, found.*, (
                SELECT min(fetched_at) FROM reports WHERE station = ANY(filed.ids) AND time = found.time)
            FROM heard, LATERAL (SELECT ARRAY(SELECT filed_ids(heard.station)) OFFSET 0) AS filed (ids), LATERAL (
                SELECT time, {GUST}, {IS_MEASURED} FROM observations
                WHERE station = heard.station AND time BETWEEN %(start)s AND %(end)s AND usable AND {GUST} >= 0
                ORDER BY time DESC LIMIT %(count)s) AS found
            WHERE heard.station = ANY(%(stations)b) AND last_time >= %(start)s ORDER BY 1, 2""",
        {"stations": list(stations), "count": count, "start": start, "end": end},
    )
    found: dict[str, list[tuple[datetime, datetime, Observed]]] = {}
    for station, time, gust_ms, is_measured, received_at in rows:
        found.setdefault(station, []).append((time, received_at or time, Observed(gust_ms, is_measured)))
    return found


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
                SELECT time, body, round(({GUST})::numeric, 2)::float8, coalesce(detail->'withdrawn', '[]')
                FROM observations JOIN reports USING (time, digest)
                WHERE {within("observations")} AND {filed_within("reports")} OFFSET 0) AS found""",
        spans.parameters(spans.instants(keys)),
    )
    return {(station, time): CurrentReport(*report) for station, time, *report in rows}
