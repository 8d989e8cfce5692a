"""The daily summaries that spare the fitter a scan of each station's observations."""

from collections.abc import Collection, Mapping
from datetime import date

import numpy as np

from windstream.model.series import IntArray
from windstream.quality.health.days import DAY, NO_DAYS, Days
from windstream.store.database import Connection


def load(connection: Connection, stations: Collection[str]) -> dict[str, Days]:
    rows = connection.execute(
        """SELECT station, string_agg(summaries, '' ORDER BY month) FROM days
           WHERE station = ANY(%b) GROUP BY station""",
        [list(stations)],
        binary=True,
    )
    return dict.fromkeys(stations, NO_DAYS) | {
        station: np.frombuffer(packed, DAY) for station, packed in rows
    }


def load_months(connection: Connection, wanted: Mapping[str, IntArray]) -> dict[str, Days]:
    """Each station's summaries of the months that hold these days."""
    keys = [
        (station, month)
        for station, day in wanted.items()
        for month in np.unique(day.astype("M8[D]").astype("M8[M]")).tolist()
    ]
    rows = connection.execute(
        """SELECT station, string_agg(summaries, '' ORDER BY month)
           FROM unnest(%b::text[], %b::date[]) AS wanted (station, month) JOIN days USING (station, month)
           GROUP BY station""",
        [[station for station, _ in keys], [month for _, month in keys]],
        binary=True,
    )
    return dict.fromkeys(wanted, NO_DAYS) | {station: np.frombuffer(packed, DAY) for station, packed in rows}


def save(connection: Connection, stored: Mapping[str, Days], current: Mapping[str, Days]) -> None:
    """Write the months in which the current days differ from the stored ones."""
    changed = []
    for station, days in current.items():
        before, after = _by_month(stored[station]), _by_month(days)
        changed += [
            (station, month, after.get(month, b""))
            for month in before.keys() | after.keys()
            if before.get(month) != after.get(month)
        ]
    if changed:
        connection.execute(
            """INSERT INTO days SELECT * FROM unnest(%b::text[], %b::date[], %b::bytea[])
               ON CONFLICT (station, month) DO UPDATE SET summaries = excluded.summaries""",
            [list(column) for column in zip(*changed, strict=True)],
        )


def _by_month(days: Days) -> dict[date, bytes]:
    months, firsts = np.unique(days["day"].astype("M8[D]").astype("M8[M]"), return_index=True)
    packed, edges = days.tobytes(), [*(firsts * DAY.itemsize).tolist(), days.nbytes]
    return {month: packed[edges[n] : edges[n + 1]] for n, month in enumerate(months.tolist())}
