"""Events as the few columns that health, fits and review need."""

from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from windstream.model.decisions import OPERATOR_RULE
from windstream.model.events import Verdict
from windstream.store import binary_copy
from windstream.store.binary_copy import POSTGRES_EPOCH_S
from windstream.store.database import Connection

VERDICTS = tuple(Verdict)
PEAK = np.dtype(
    [
        ("time", "i8"),  # Unix seconds
        ("gust_ms", "f8"),
        ("direction_deg", "f8"),  # NaN if unknown
        ("verdict", "i4"),  # an index into VERDICTS
        ("thunder", "i4"),  # 1, 0, or -1 if unknown
        ("decided", "?"),  # by an operator
    ]
)
Peaks = NDArray[np.void]  # of PEAK, in time order

_RECORD = binary_copy.record_dtype({name: ">" + PEAK[name].str[1:] for name in PEAK.names or ()})
_THUNDER = "coalesce((features ->> 'thunder')::boolean::int, -1)"


class BriefEvent(NamedTuple):
    station: str
    report_time: datetime
    time: datetime
    gust_ms: float
    suspect: bool
    decided: bool  # by an operator


def load(connection: Connection, stations: Collection[str], *, thunder: bool) -> dict[str, Peaks]:
    """Thunder is unknown unless asked for, as finding it among the features takes longer than all the rest."""
    rows = connection.execute(
        f"""SELECT wanted.station, (
                SELECT coalesce(string_agg(record_send(ROW(
                           time, gust_ms, coalesce(direction_deg, 'NaN'), array_position(%b::text[], verdict) - 1,
                           {_THUNDER if thunder else -1}, rule = %s)), ''), '')
                FROM events WHERE events.station = wanted.station)
            FROM unnest(%b::text[]) AS wanted (station)""",
        [[verdict.value for verdict in VERDICTS], OPERATOR_RULE, list(stations)],
        binary=True,
    )
    return {station: _unpacked(packed) for station, packed in rows}


def believed(
    connection: Connection,
    stations: Collection[str] | None,
    least_ms: float,
) -> list[BriefEvent]:
    """The strong events that are not suspect, of these stations or of all, the strongest first."""
    rows = connection.execute(
        """SELECT station, report_time, time, gust_ms, false, rule = %(operator)s FROM events
           WHERE gust_ms >= %(least)s AND verdict <> 'suspect'
             AND (%(stations)b::text[] IS NULL OR station = ANY(%(stations)b::text[]))
           ORDER BY gust_ms DESC, report_time DESC, station""",
        {
            "operator": OPERATOR_RULE,
            "least": least_ms,
            "stations": None if stations is None else list(stations),
        },
        binary=True,
    )
    return list(map(BriefEvent._make, rows))


def with_long_record(connection: Connection, least_days: int) -> set[str]:
    query = "SELECT station FROM extents WHERE last_time - first_time >= make_interval(days => %s)"
    return {station for (station,) in connection.execute(query, [least_days])}


def _unpacked(packed: bytes) -> Peaks:
    peaks = np.frombuffer(packed, _RECORD).astype(PEAK)
    peaks["time"] = peaks["time"] // 1_000_000 + POSTGRES_EPOCH_S
    return peaks[np.lexsort((peaks["verdict"], peaks["gust_ms"], peaks["time"]))]
