"""A made-up history of hourly wind and rain in a database."""

from tests.support.health import add_history
from windstream.model.observations import Kind


def add_wet_history(database, station, windiness=1.0):
    """`add_history` as an automatic station, with a wet hour every five days: 182 of them in 2.5 years."""
    add_history(database, station)
    with database.transaction() as connection:
        connection.execute(
            "SET LOCAL enable_nestloop = off"
        )  # with no statistics yet, the join can be quadratic
        connection.execute(
            """UPDATE observations SET kind = %s,
                   gust_ms = CASE WHEN wet THEN %s * (10 - 2 * ln(-ln((n * 0.618034) %% 1))) ELSE 5 END,
                   rain_mm = CASE WHEN wet THEN round(0.2 - 8 * ln((n * 0.414214) %% 1), 1) ELSE 0 END
               FROM (SELECT time, (row_number() OVER (ORDER BY time) - 1) / 120 + 1 AS n,
                            row_number() OVER (ORDER BY time) %% 120 = 100 AS wet
                     FROM observations WHERE station = %s) AS hours
               WHERE station = %s AND observations.time = hours.time""",
            [int(Kind.HOURLY), windiness, station, station],
        )
