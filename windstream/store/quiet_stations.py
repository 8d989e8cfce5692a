"""Queries that tell which stations' reports can be stored now and rechecked later."""

from collections.abc import Sequence
from datetime import timedelta

from windstream.model.alerts import STORM_KINDS
from windstream.store import spans
from windstream.store.database import Connection
from windstream.store.spans import SPANS, Span
from windstream.store.strong_gusts import GUST

# Every five minutes or oftener. A station that reports less often has little context, so a full check is cheap.
_RECENT = timedelta(minutes=65)
_RECENT_REPORTS = 12


def frequent_and_calm(connection: Connection, arrived: Sequence[Span], below_ms: float) -> set[str]:
    """The stations whose span follows all that is stored, and whose last reports were frequent, usable and calm."""
    rows = connection.execute(
        f"""SELECT span.station FROM {SPANS} JOIN extents USING (station)
            WHERE extents.last_time < span.first_time AND {_RECENT_REPORTS} = (
                SELECT count(*) FILTER (WHERE usable AND {GUST} < %(below)s) FROM (
                    SELECT usable, speed_ms, gust_ms, peak_ms FROM observations
                    WHERE station = span.station AND time >= span.first_time - %(recent)s
                      AND time BETWEEN %(earliest)s - %(recent)s AND %(latest)s
                    ORDER BY time DESC LIMIT {_RECENT_REPORTS}) AS latest)""",
        spans.parameters(arrived) | {"below": below_ms, "recent": _RECENT},
    )
    return {station for (station,) in rows}


def in_a_storm(connection: Connection, least_ms: float) -> set[str]:
    """The stations with an open gust alert, or with a provisional verdict on a gust of at least this speed."""
    rows = connection.execute(
        """SELECT station FROM events WHERE NOT final AND gust_ms >= %s
           UNION SELECT main_id(station) FROM alerts WHERE firing AND station IS NOT NULL AND kind = ANY(%s)""",
        [least_ms, [kind.value for kind in STORM_KINDS]],
    )
    return {station for (station,) in rows}


def awaiting_support(connection: Connection, least_ms: float) -> set[str]:
    """The stations with a gust of at least this speed that is suspect so far, but that a neighbour could confirm."""
    query = (
        "SELECT station FROM events WHERE NOT final AND rescuable AND verdict = 'suspect' AND gust_ms >= %s"
    )
    return {station for (station,) in connection.execute(query, [least_ms])}
