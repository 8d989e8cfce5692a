"""The queue between the pipeline and the fitter."""

from collections.abc import Collection, Sequence

from windstream.quality.health.reference import REFERENCE_RADIUS_KM
from windstream.quality.health.rules import LEAST_RECORD_DAYS
from windstream.store import neighbours, spans
from windstream.store.database import Connection
from windstream.store.spans import SPANS, Span


def mark(connection: Connection, changed: Sequence[Span]) -> None:
    """Tell the fitter that observations or events in these spans may have changed."""
    if changed:
        connection.execute(
            f"INSERT INTO stale (station, first_time, last_time) SELECT station, first_time, last_time FROM {SPANS}",
            spans.parameters(changed),
        )


def mark_stations(connection: Connection, stations: Collection[str]) -> None:
    """Have the fitter look at these stations again, though their observations are as they were."""
    if stations:
        connection.execute(
            "INSERT INTO stale (station, first_time, last_time) SELECT unnest(%b::text[]), 'epoch', 'epoch'",
            [sorted(stations)],
        )


def mark_around(connection: Connection, stations: Collection[str]) -> None:
    """Mark those of the stations whose record is long enough to compare, and all that they are compared with.

    Call it before a station's position changes, and again after.
    """
    if not stations:
        return
    query = (
        "SELECT station FROM extents WHERE station = ANY(%b) AND last_time::date - first_time::date + 2 >= %s"
    )
    judged = [station for (station,) in connection.execute(query, [list(stations), LEAST_RECORD_DAYS])]
    around = neighbours.within(connection, judged, REFERENCE_RADIUS_KM)
    mark_stations(connection, {*around, *(other.station for near in around.values() for other in near)})


def waiting(connection: Connection, stations: Collection[str] | None = None) -> dict[str, int]:
    """The stale stations, the longest waiting first, each with the length of its record in days."""
    rows = connection.execute(
        """SELECT station, coalesce(last_time::date - first_time::date, 0) + 1
           FROM (SELECT station, min(id) AS id FROM stale
                 WHERE %(stations)b::text[] IS NULL OR station = ANY(%(stations)b::text[]) GROUP BY station) AS marked
           LEFT JOIN extents USING (station) ORDER BY id""",
        {"stations": None if stations is None else list(stations)},
    )
    return dict(rows.fetchall())


def marks(connection: Connection, stations: Collection[str]) -> list[Span]:
    query = "SELECT station, first_time, last_time FROM stale WHERE station = ANY(%b)"
    return [Span(*row) for row in connection.execute(query, [list(stations)], binary=True)]


def lock(connection: Connection, stations: Collection[str]) -> list[str]:
    """Lock these stations against other fitters until the transaction ends. Return those that were free.

    The pipeline never takes these locks, so it never waits for a fitter.
    """
    query = """SELECT station FROM unnest(%b::text[]) AS station
               WHERE pg_try_advisory_xact_lock(hashtextextended('windstream fitter ' || station, 0))"""
    return [station for (station,) in connection.execute(query, [list(stations)])]


def take(connection: Connection, locked: Collection[str]) -> list[Span]:
    """Remove the marks of these stations; a rollback puts them back."""
    query = "DELETE FROM stale WHERE station = ANY(%b) RETURNING station, first_time, last_time"
    return [Span(*row) for row in connection.execute(query, [list(locked)], binary=True)]
