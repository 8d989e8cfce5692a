"""Queries for exports: they read one snapshot of the archive, in pieces of bounded size."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from typing import Literal, NamedTuple

from windstream.model.reports import UNREADABLE, RawReport
from windstream.model.stations import Station
from windstream.model.times import EPOCH
from windstream.store import spans
from windstream.store.database import Connection, Database
from windstream.store.spans import SPANS, Span, filed_within, within
from windstream.store.stations import FACTS

PIECE_ROWS = 20_000
_REPORTS_A_FETCH = 2000
_KEY_TIME = {"observations": "time", "events": "report_time"}
_BEGINNING, _END = datetime(1, 1, 2, tzinfo=UTC), datetime(9999, 1, 1, tzinfo=UTC)


class Scope(NamedTuple):
    """What to export. No stations means all of them. Both ends are included."""

    stations: Sequence[str] = ()
    start: datetime | None = None
    end: datetime | None = None

    def span(self, station: str) -> Span:
        return Span(station, self.start or _BEGINNING, self.end or _END)


class Piece(NamedTuple):
    span: Span
    rows: int


@contextmanager
def snapshot(database: Database) -> Iterator[Connection]:
    """A connection that sees no later change. It blocks no writer."""
    with database.transaction() as connection:
        connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        # Before the snapshot is taken, as TimescaleDB's compression moves rows in ways that it would not see.
        connection.execute("LOCK TABLE reports, observations IN ACCESS SHARE MODE")
        # A merge join relies on the order of its scans, which compressed chunks can break.
        connection.execute("SET LOCAL enable_mergejoin = off")
        yield connection


def pieces(connection: Connection, table: Literal["observations", "events"], span: Span) -> Iterator[Piece]:
    """Cut a span so that each piece has rows in the table, and at most PIECE_ROWS of them."""
    time = _KEY_TIME[table]
    query = f"""SELECT min({time}), max({time}), count(*) FROM (
                    SELECT {time} FROM {table} WHERE station = %s AND {time} BETWEEN %s AND %s
                    ORDER BY {time} LIMIT {PIECE_ROWS}) AS piece"""
    rows = PIECE_ROWS
    while rows == PIECE_ROWS:
        [(first, last, rows)] = connection.execute(query, span).fetchall()
        if rows:
            yield Piece(Span(span.station, first, last), rows)
            span = span._replace(first=last + timedelta.resolution)


def current_reports(connection: Connection, wanted: Sequence[Span]) -> list[tuple[str, str]]:
    """The source and text of each observation's current report, in the order of `series.load`."""
    rows = connection.execute(
        f"""SELECT span.number, found.time, coalesce(source, ''), coalesce(body, '') FROM {SPANS}, LATERAL (
                SELECT DISTINCT ON (time) time, origin, body
                FROM (SELECT time, digest FROM observations WHERE {within("observations")} OFFSET 0) AS current
                LEFT JOIN (SELECT filed.* FROM filed_ids(main_id(span.station)), LATERAL (
                               SELECT time, digest, origin, body FROM reports WHERE {filed_within("reports")}
                               OFFSET 0) AS filed) AS archived USING (time, digest)) AS found
            LEFT JOIN origins ON origins.id = found.origin""",
        spans.parameters(wanted),
        binary=True,
    ).fetchall()
    return [row[2:] for row in sorted(rows)]


def every_station(connection: Connection) -> list[Station]:
    """Each id's own description, without aliases."""
    rows = connection.execute(f"SELECT id, {', '.join(FACTS)} FROM stations ORDER BY id")
    return [Station(*row) for row in rows]


def filing_names(connection: Connection) -> list[str]:
    """Every station id in the archive. Unreadable reports may have an empty or an unregistered one."""
    query = "SELECT station FROM extents UNION SELECT station FROM unreadable ORDER BY 1"
    return [station for (station,) in connection.execute(query)]


def stations_with_edits(connection: Connection) -> list[str]:
    """The stations that have overrides of periods or edits of their exposure."""
    query = (
        "SELECT main_id(station) FROM overrides UNION SELECT main_id(station) FROM exposure_edits ORDER BY 1"
    )
    return [station for (station,) in connection.execute(query)]


def reports(connection: Connection, span: Span) -> Iterator[RawReport]:
    """The reports in a span. Unreadable text with no time of its own goes by when it was fetched."""
    select = """SELECT station, time, body, source, format, fetched_at, layout
                FROM reports JOIN origins ON origins.id = origin WHERE station = %(station)s"""
    for condition in (
        "format = %(unreadable)s AND time = %(epoch)s AND fetched_at BETWEEN %(first)s AND %(last)s",
        "(format <> %(unreadable)s OR time <> %(epoch)s) AND time BETWEEN %(first)s AND %(last)s",
    ):
        with connection.cursor("export", binary=True) as cursor:
            cursor.itersize = _REPORTS_A_FETCH
            # Ordering by an expression forces a real sort, whatever order a compressed chunk claims to have.
            cursor.execute(
                f"{select} AND {condition} ORDER BY time AT TIME ZONE 'UTC', digest",
                span._asdict() | {"unreadable": UNREADABLE, "epoch": EPOCH},
            )
            yield from map(RawReport._make, cursor)
