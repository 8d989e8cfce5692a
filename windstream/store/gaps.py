"""Stretches of a station's record that have no observation."""

from datetime import datetime, timedelta

from windstream.store.database import Connection
from windstream.store.spans import Span


def longer_than(connection: Connection, span: Span, least: timedelta) -> list[tuple[datetime, datetime]]:
    """The gaps that end in the span, each from the last observation before it. The span's end closes the last."""
    return connection.execute(
        """WITH times (time) AS (
               SELECT time FROM observations WHERE station = %(station)s AND time BETWEEN %(first)s AND %(last)s
               UNION ALL SELECT max(time) FROM (
                   SELECT time FROM observations WHERE station = %(station)s AND time < %(first)s OFFSET 0) AS earlier
               UNION ALL SELECT %(last)s)
           SELECT before, time FROM (SELECT lag(time) OVER (ORDER BY time) AS before, time FROM times) AS steps
           WHERE time - before > %(least)s ORDER BY time""",
        span._asdict() | {"least": least},
    ).fetchall()
