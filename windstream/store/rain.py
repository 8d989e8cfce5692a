"""The reports that have both a gust and a rain amount. Dry ones are only counted, never fetched."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from windstream.model.observations import Kind
from windstream.model.serialise import Json
from windstream.model.series import IntArray, as_stored
from windstream.quality.registry import Quantity, checks_invalidating
from windstream.store import binary_copy
from windstream.store.binary_copy import POSTGRES_EPOCH_S
from windstream.store.database import Connection
from windstream.store.spans import Span

WET = np.dtype(
    [
        ("time", "i8"),  # Unix seconds
        ("gust_ms", "f8"),
        ("rain_mm", "f8"),
        ("direction_deg", "f8"),  # NaN if it is missing or does not count
        ("notes", "i4"),
    ]
)
Wet = NDArray[np.void]  # of WET, in time order

_MEASURED = ("gust_ms", "rain_mm", "direction_deg")
_RECORD = binary_copy.record_dtype({"time": ">i8", **dict.fromkeys(_MEASURED, ">f4"), "notes": ">i4"})
_IN_SPAN = "station = %(station)s AND time BETWEEN %(first)s AND %(last)s"
_BOTH_COUNT = f"""{_IN_SPAN} AND kind = %(kind)s AND usable AND gust_ms IS NOT NULL
                  AND rain_mm IS NOT NULL AND failed & {checks_invalidating(Quantity.RAIN)} = 0"""


def kinds(connection: Connection, stations: Collection[str] | None = None) -> dict[str, Kind]:
    """The kind of the latest observation of these stations, or of all, by id."""
    rows = connection.execute(
        """SELECT extents.station, kind FROM extents,
               LATERAL (SELECT kind FROM observations WHERE station = extents.station AND time = last_time) AS latest
           WHERE %(all)s OR extents.station = ANY(%(stations)b::text[]) ORDER BY 1""",
        {"all": stations is None, "stations": list(stations or ())},
    )
    return {station: Kind(kind) for station, kind in rows}


def watched(connection: Connection, span: Span, kind: Kind) -> tuple[IntArray, IntArray]:
    """UTC days since the Unix epoch, and how many reports of each have a gust and rain that count."""
    rows = connection.execute(
        f"SELECT time::date - DATE '1970-01-01', count(*) FROM observations WHERE {_BOTH_COUNT} GROUP BY 1 ORDER BY 1",
        _parameters(span, kind),
    ).fetchall()
    day, reports = np.array(rows, np.int64).reshape(-1, 2).T
    return day, reports


def wet(connection: Connection, span: Span, kind: Kind) -> Wet:
    """Those of the reports that `watched` counts in which rain fell."""
    [(packed,)] = connection.execute(
        f"""SELECT coalesce(string_agg(record_send(ROW(
                       time, gust_ms, rain_mm,
                       coalesce(CASE WHEN failed & {checks_invalidating(Quantity.DIRECTION)} = 0
                                     THEN direction_deg END, 'NaN'),
                       notes)), '' ORDER BY time), '')
            FROM observations WHERE {_BOTH_COUNT} AND rain_mm > 0""",
        _parameters(span, kind),
        binary=True,
    )
    reports = np.frombuffer(packed, _RECORD).astype(WET)
    reports["time"] = reports["time"] // 1_000_000 + POSTGRES_EPOCH_S
    for name in _MEASURED:
        reports[name] = as_stored(reports[name])
    return reports


def texts_matching(connection: Connection, span: Span, pattern: str) -> dict[int, str]:
    """The current reports in which a regular expression is found, by Unix second."""
    rows = connection.execute(
        f"""SELECT extract(epoch FROM time)::bigint, body FROM observations JOIN (
                SELECT found.* FROM filed_ids(%(station)s), LATERAL (
                    SELECT time, digest, body FROM reports
                    WHERE station = filed_id AND time BETWEEN %(first)s AND %(last)s AND body ~ %(pattern)s
                    OFFSET 0) AS found
            ) AS matching USING (time, digest) WHERE {_IN_SPAN}""",
        span._asdict() | {"pattern": pattern},
    )
    return dict(rows.fetchall())


def _parameters(span: Span, kind: Kind) -> Json:
    return span._asdict() | {"kind": int(kind)}
