"""Why archived reports gave no observation."""

from collections.abc import Sequence
from datetime import datetime

from windstream.model.replies import TypedDict
from windstream.model.reports import storable
from windstream.model.times import EPOCH
from windstream.store import report_texts, spans
from windstream.store.database import Connection
from windstream.store.spans import FILED_SPANS, Span, filed_within

Fault = tuple[tuple[str, datetime, int], datetime, str]  # the report's key, its fetch time, and the reason


class UnreadableJson(TypedDict):
    station: str | None
    time: datetime | None
    fetched_at: datetime
    source: str
    reason: str
    raw: str


def add(connection: Connection, faults: Sequence[Fault]) -> None:
    if faults:
        connection.cursor().executemany(
            "INSERT INTO unreadable (station, time, digest, fetched_at, reason) VALUES (%s, %s, %s, %s, %s)"
            " ON CONFLICT DO NOTHING",
            [(*key, fetched_at, storable(reason)) for key, fetched_at, reason in faults],
        )


def replace(connection: Connection, decoded: Sequence[Span], faults: Sequence[Fault]) -> None:
    """Record the faults of spans that have just been decoded, and forget those found before."""
    connection.execute(
        f"DELETE FROM unreadable USING {FILED_SPANS} WHERE {filed_within('unreadable')}",
        spans.parameters(decoded),
    )
    add(connection, faults)


def reasons_of_fetch(connection: Connection, fetched_at: datetime) -> dict[str, int]:
    """How many reports of one fetch or import were unreadable, by reason, the commonest first."""
    query = "SELECT reason, count(*) FROM unreadable WHERE fetched_at = %s GROUP BY 1 ORDER BY 2 DESC, 1"
    return dict(connection.execute(query, [fetched_at]).fetchall())


def reasons_before(connection: Connection, fetched_at: datetime) -> dict[str, int]:
    """How many reports of all earlier fetches are unreadable, by reason."""
    query = "SELECT reason, count(*) FROM unreadable WHERE fetched_at < %s GROUP BY 1"
    return dict(connection.execute(query, [fetched_at]).fetchall())


def latest(connection: Connection, station: str | None, limit: int) -> list[UnreadableJson]:
    faults = connection.execute(
        """SELECT station, time, digest, fetched_at, reason FROM unreadable
           WHERE %(station)s::text IS NULL OR station IN (SELECT filed_ids(%(station)s))
           ORDER BY fetched_at DESC, time DESC LIMIT %(limit)s""",
        {"station": station, "limit": limit},
    ).fetchall()
    texts = report_texts.find(connection, [fault[:3] for fault in faults])
    return [
        {
            "station": filed_under or None,
            "time": None if time == EPOCH else time,
            "fetched_at": fetched_at,
            "source": source,
            "reason": reason,
            "raw": raw,
        }
        for filed_under, time, digest, fetched_at, reason in faults
        for raw, source in [texts[filed_under, time, digest]]
    ]
