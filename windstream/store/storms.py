"""Gales with their storms, the ids that storms have had, and the queue of gales to link.

Only the holder of the storms lock writes `gales` and `storm_ids`.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

from windstream.model.events import Verdict
from windstream.model.storms import Gale
from windstream.store import spans
from windstream.store.database import Connection
from windstream.store.events import EventKey
from windstream.store.spans import SPANS, Span, within
from windstream.storms.peaks import GALE_MS

BATCH_GALES = 250  # a live gale waits for the storms lock while these are linked

_COLUMNS = ", ".join(Gale._fields)
_KEYS = "unnest(%b::text[], %b::timestamptz[]) AS wanted (station, report_time)"
_IS_GALE = f"events.gust_ms >= {GALE_MS} AND events.verdict <> 'suspect'"


def outdated(connection: Connection, changed: Sequence[Span]) -> set[EventKey]:
    """The gales in these spans that are new, changed or gone since they were linked. It needs no lock.

    Queued ones count too, as whoever is linking them now cannot see this transaction's events.
    """
    if not changed:
        return set()
    rows = connection.execute(
        f"""WITH due AS (SELECT found.* FROM {SPANS}, LATERAL (
                    SELECT station, report_time, time, gust_ms, verdict FROM events
                    WHERE {within("events", "report_time")} AND {_IS_GALE} OFFSET 0) AS found),
                linked AS (SELECT found.* FROM {SPANS}, LATERAL (
                    SELECT station, report_time, time, gust_ms, verdict FROM gales
                    WHERE {within("gales", "report_time")} OFFSET 0) AS found)
            SELECT station, report_time FROM ((TABLE due EXCEPT TABLE linked)
                                              UNION (TABLE linked EXCEPT TABLE due)) AS differing
            UNION SELECT station, report_time FROM pending_gales WHERE station = ANY(%(stations)b)
                  AND EXISTS (SELECT FROM {SPANS} WHERE {within("pending_gales", "report_time")})""",
        spans.parameters(changed),
        binary=True,
    )
    return set(rows)


def from_events(connection: Connection, keys: Collection[EventKey]) -> list[Gale]:
    """Those of these events that are gales, not yet linked."""
    rows = connection.execute(
        f"""SELECT station, report_time, time, gust_ms, verdict, latitude, longitude
            FROM {_KEYS} JOIN events USING (station, report_time) JOIN stations ON stations.id = station
            WHERE {_IS_GALE}""",
        _key_columns(keys),
    )
    return _gales(rows)


def find(connection: Connection, keys: Collection[EventKey]) -> list[Gale]:
    query = f"SELECT {_COLUMNS} FROM {_KEYS} JOIN gales USING (station, report_time)"
    return _gales(connection.execute(query, _key_columns(keys)))


def in_spans(connection: Connection, wanted: Sequence[Span]) -> list[Gale]:
    """The gales in these spans of report time, in order within each span."""
    rows = connection.execute(
        f"""SELECT found.* FROM {SPANS}, LATERAL (
                SELECT {_COLUMNS} FROM gales WHERE {within("gales", "report_time")} OFFSET 0) AS found
            ORDER BY number, report_time""",
        spans.parameters(wanted),
        binary=True,
    )
    return _gales(rows)


def on_day(connection: Connection, day: date) -> list[Gale]:
    start = datetime.combine(day, time(), UTC)
    query = f"SELECT {_COLUMNS} FROM gales WHERE time >= %s AND time < %s"
    return _gales(connection.execute(query, [start, start + timedelta(days=1)], binary=True))


def of_storms(connection: Connection, ids: Collection[str]) -> list[Gale]:
    """The gales of the storms with these current ids, the earliest first."""
    query = f"SELECT {_COLUMNS} FROM gales WHERE storm = ANY(%b) ORDER BY time, station, report_time"
    return _gales(connection.execute(query, [list(ids)], binary=True))


def current_ids(connection: Connection, ids: Collection[str]) -> dict[str, str | None]:
    """For each of these ids that a storm ever had, that storm's id now. None if none of its gales counts any more."""
    query = "SELECT id, storm FROM storm_ids LEFT JOIN gales USING (station, report_time) WHERE id = ANY(%b)"
    return dict(connection.execute(query, [list(ids)]).fetchall())


def delete(connection: Connection, keys: Collection[EventKey]) -> None:
    if keys:
        query = f"DELETE FROM gales WHERE (station, report_time) IN (SELECT * FROM {_KEYS})"
        connection.execute(query, _key_columns(keys))


def save(connection: Connection, gales: Collection[Gale]) -> None:
    if gales:
        delete(connection, [gale.key for gale in gales])
        with connection.cursor().copy(f"COPY gales ({_COLUMNS}) FROM STDIN") as copy:
            for gale in gales:
                copy.write_row((*gale[:4], gale.verdict.value, *gale[5:]))


def anchor_ids(connection: Connection, anchors: Mapping[str, EventKey]) -> None:
    """Tie each id to a gale. From now on it stands for whichever storm holds that gale."""
    if anchors:
        connection.execute(
            """INSERT INTO storm_ids SELECT * FROM unnest(%b::text[], %b::text[], %b::timestamptz[])
               ON CONFLICT (id) DO UPDATE SET station = excluded.station, report_time = excluded.report_time
               WHERE storm_ids IS DISTINCT FROM excluded""",
            [list(anchors), *_key_columns(anchors.values())],
        )


def ids_anchored_at(connection: Connection, keys: Collection[EventKey]) -> dict[str, EventKey]:
    query = f"SELECT id, station, report_time FROM {_KEYS} JOIN storm_ids USING (station, report_time)"
    return {id_: (station, at) for id_, station, at in connection.execute(query, _key_columns(keys))}


def queue(connection: Connection, keys: Collection[EventKey]) -> None:
    if keys:
        query = f"INSERT INTO pending_gales (station, report_time) SELECT * FROM {_KEYS}"
        connection.execute(query, _key_columns(keys))


def queue_stations(connection: Connection, stations: Collection[str]) -> None:
    """Queue every gale of these stations, which have moved."""
    if stations:
        connection.execute(
            f"""INSERT INTO pending_gales (station, report_time)
                SELECT station, report_time FROM events WHERE station = ANY(%b) AND {_IS_GALE}""",
            [list(stations)],
        )


def any_queued(connection: Connection) -> bool:
    return connection.execute("SELECT 1 FROM pending_gales LIMIT 1").fetchone() is not None


def take_queued(connection: Connection) -> set[EventKey]:
    """Remove the oldest gales from the queue; a rollback puts them back."""
    rows = connection.execute(
        f"""DELETE FROM pending_gales
            WHERE id IN (SELECT id FROM pending_gales ORDER BY report_time LIMIT {BATCH_GALES})
            RETURNING station, report_time"""
    )
    return set(rows)


def _gales(rows: Iterable[tuple[Any, ...]]) -> list[Gale]:
    return [Gale(row[0], row[1], row[2], row[3], Verdict(row[4]), *row[5:]) for row in rows]


def _key_columns(keys: Collection[EventKey]) -> list[list[Any]]:
    return [[station for station, _ in keys], [at for _, at in keys]]
