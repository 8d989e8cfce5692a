"""Reads for listing and replaying storms."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from windstream.model.serialise import Json
from windstream.store import spans
from windstream.store.database import Connection, select
from windstream.store.events import EventKey
from windstream.store.spans import SPANS, Span, within
from windstream.store.strong_gusts import GUST, IS_MEASURED
from windstream.storms.linking import LINK_TIME, LONGEST

_ID_AT = (
    "to_char(({}) AT TIME ZONE 'UTC', 'YYYYMMDD-HH24MI')"  # how the id of a storm that starts then begins
)


def ids(
    connection: Connection,
    *,
    start: datetime | None,
    end: datetime | None,
    station: str | None,
    min_gust_ms: float,
    min_stations: int,
    newest_first: bool,
    after: str | None,
    limit: int,
) -> list[str]:
    """The storms that overlap a time, in order of their start, from after the id `after`."""
    bounds = {
        f"storm >= {_ID_AT.format('%(start)s - %(longest)s')}": start,
        f"storm < {_ID_AT.format('%(end)s')} || '~'": end,
        f"storm {'<' if newest_first else '>'} %(after)s": after,
        "storm IN (SELECT storm FROM gales WHERE station = %(station)s)": station,
    }
    rows = connection.execute(
        f"""SELECT storm FROM gales
            WHERE {" AND ".join(bound for bound, value in bounds.items() if value is not None) or "true"}
            GROUP BY storm
            HAVING max(gust_ms) >= %(gust)s AND count(DISTINCT station) >= %(stations)s
               AND max(time) >= coalesce(%(start)s::timestamptz, '-infinity')
               AND min(time) <= coalesce(%(end)s::timestamptz, 'infinity')
            ORDER BY storm {"DESC" if newest_first else ""} LIMIT %(limit)s""",
        {
            "start": start,
            "end": end,
            "longest": LONGEST + 2 * LINK_TIME,
            "after": after,
            "station": station,
            "gust": min_gust_ms,
            "stations": min_stations,
            "limit": limit,
        },
    )
    return [id_ for (id_,) in rows]


def estimated(connection: Connection, storm_ids: Sequence[str]) -> set[EventKey]:
    """The gales of these storms that are the equivalent gust of a mean wind."""
    query = """SELECT station, report_time FROM gales JOIN events USING (station, report_time)
               WHERE storm = ANY(%b) AND features->>'peak_kind' = 'equivalent'"""
    return set(connection.execute(query, [list(storm_ids)]))


def top_winds(connection: Connection, wanted: Sequence[Span], step: timedelta) -> list[Json]:
    """The usable report with the top gust in each step of these spans. A suspect gust yields to any other."""
    return select(
        connection,
        f"""SELECT span.station, found.* FROM {SPANS}, LATERAL (
                SELECT DISTINCT ON (date_bin(%(step)s, time, 'epoch')) * FROM (
                    SELECT time, round(({GUST})::numeric, 2)::float8 AS gust_ms,
                           ({IS_MEASURED}) IS NOT TRUE AS estimated,
                           round(speed_ms::numeric, 2)::float8 AS speed_ms, direction_deg::float8,
                           EXISTS (SELECT FROM events WHERE station = span.station AND verdict = 'suspect'
                                   AND report_time = observations.time) AS suspect
                    FROM observations WHERE {within("observations")} AND usable) AS winds
                WHERE gust_ms IS NOT NULL
                ORDER BY date_bin(%(step)s, time, 'epoch'), suspect, gust_ms DESC, time) AS found
            ORDER BY span.station, time""",
        spans.parameters(wanted) | {"step": step},
    )
