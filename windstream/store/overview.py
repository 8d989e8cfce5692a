"""The reads behind the dashboard. Their cost follows the number of stations, not the length of the archive."""

from collections.abc import Collection, Sequence
from datetime import datetime, timedelta

from windstream.model.serialise import Json
from windstream.store.database import Connection, select

_RECENT = timedelta(days=30)


def latest_winds(
    connection: Connection, only: Collection[str] | None, after: str, limit: int, not_after: datetime
) -> list[Json]:
    """A page of stations by id, each with its last observation up to a time."""
    # It is looked for among recent rows first, which spares a hypertable its old chunks.
    last = """SELECT time, direction_deg, speed_ms, greatest(gust_ms, peak_ms) AS gust_ms, usable
              FROM observations WHERE station = id AND time <= least(last_time, %(not_after)s) {}
              ORDER BY time DESC LIMIT 1"""
    return select(
        connection,
        f"""SELECT id AS station, name, state, latitude, longitude, last.time, last.direction_deg, last.speed_ms,
                  last.gust_ms,
                  coalesce(last.speed_ms, last.gust_ms) IS NOT NULL AND NOT usable
                      OR coalesce((SELECT verdict = 'suspect' FROM events
                                   WHERE station = id AND report_time = last.time), false) AS suspect
           FROM extents JOIN stations ON id = extents.station,
                LATERAL (({last.format("AND time > %(recent)s")}) UNION ALL ({last.format("")}) LIMIT 1) AS last
           WHERE id > %(after)s AND (%(only)s::text[] IS NULL OR id = ANY(%(only)s))
           ORDER BY id LIMIT %(limit)s""",
        {
            "only": only and list(only),
            "after": after,
            "limit": limit,
            "not_after": not_after,
            "recent": not_after - _RECENT,
        },
    )


def strongest_by_step(
    connection: Connection, station: str, start: datetime, end: datetime, step_s: int
) -> list[Json]:
    """For each step of time, the observation with the top wind that counts, and the top one that does not."""
    return select(
        connection,
        """SELECT * FROM (
               SELECT DISTINCT ON (floor(date_part('epoch', time) / %(step)s), usable)
                      time, direction_deg, speed_ms, greatest(gust_ms, peak_ms) AS gust_ms, temperature_c,
                      pressure_hpa, usable, failed, notes
               FROM observations WHERE station = %(station)s AND time BETWEEN %(start)s AND %(end)s
               ORDER BY floor(date_part('epoch', time) / %(step)s), usable,
                        greatest(gust_ms, peak_ms, speed_ms) DESC NULLS LAST, time) AS strongest
           ORDER BY time""",
        {"station": station, "start": start, "end": end, "step": step_s},
    )


def wind_counts(
    connection: Connection,
    station: str,
    start: datetime,
    end: datetime,
    sectors: int,
    edges_ms: Sequence[float],
    spoiling_checks: int,
) -> list[tuple[int | None, int, int]]:
    """How many usable mean winds fall in each sector and speed class. Class 0 lies below the first edge."""
    return connection.execute(
        """SELECT CASE WHEN failed & %(spoiling)s = 0
                       THEN floor(direction_deg * %(sectors)s / 360 + 0.5)::int %% %(sectors)s END,
                  width_bucket(speed_ms::float8, %(edges)s::float8[]), count(*)
           FROM observations
           WHERE station = %(station)s AND time BETWEEN %(start)s AND %(end)s AND usable AND speed_ms IS NOT NULL
           GROUP BY 1, 2""",
        {
            "station": station,
            "start": start,
            "end": end,
            "sectors": sectors,
            "edges": list(edges_ms),
            "spoiling": spoiling_checks,
        },
    ).fetchall()
