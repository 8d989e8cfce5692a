"""The editions of INMET's yearly files that were imported, which rank the rows that differ between them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import UTC, datetime
from functools import cache

from windstream.model.editions import PORTAL, Edition, EditionRank, recorded_ranks, year_of
from windstream.model.reports import RawReport
from windstream.store import aliases, pending, spans
from windstream.store.database import Connection
from windstream.store.pending import Run
from windstream.store.spans import FILED_SPANS, SPANS, Span, filed_within, within

StationYears = Collection[tuple[str, int]]

_FROM_PORTAL = f"origin IN (SELECT id FROM origins WHERE source = '{PORTAL}')"


def add(connection: Connection, editions: Iterable[Edition]) -> None:
    """Record the editions that are new, and queue the hours that they may decide."""
    # Of two imports at once, the later must see the earlier's edition.
    connection.execute("LOCK TABLE editions IN SHARE ROW EXCLUSIVE MODE")
    insert = "INSERT INTO editions VALUES (%s, %s, %b) ON CONFLICT DO NOTHING"
    new = {(each.station, each.year) for each in editions if connection.execute(insert, each).rowcount}
    _queue_contested(connection, new)


def note_new_rows(connection: Connection, reports: Iterable[RawReport]) -> None:
    """Queue the hours that these reports may decide, as they can move the end that `ranks` infers."""
    years = {year_of(report) for report in reports if report.source == PORTAL}
    _queue_contested(connection, {(each.station, each.year) for each in _of_years(connection, years)})


def ranks(connection: Connection, reports: Iterable[RawReport]) -> dict[RawReport, EditionRank]:
    """Rank the portal's rows of each hour that has several, if a recorded edition holds one of them.

    A row in no recorded edition came from a file that reached at least the last row imported with it.
    """
    hours: defaultdict[tuple[str, datetime], list[RawReport]] = defaultdict(list)
    for report in reports:
        if report.source == PORTAL:
            hours[report.station, report.time].append(report)
    contested = [row for rows in hours.values() if len(rows) > 1 for row in rows]
    found = recorded_ranks(contested, _of_years(connection, set(map(year_of, contested))))

    @cache
    def last_time(station: str, year: int, fetched_at: datetime) -> datetime:
        time: datetime = connection.execute(
            f"""SELECT max(time) FROM {SPANS}, LATERAL (
                    SELECT time FROM reports
                    WHERE {within("reports")} AND fetched_at = %(fetched_at)s AND {_FROM_PORTAL} OFFSET 0) AS found""",
            spans.parameters([_whole_year(station, year)]) | {"fetched_at": fetched_at},
        ).fetchall()[0][0]
        return time

    return {
        row: found.get(row) or EditionRank(last_time(*year_of(row), row.fetched_at), is_recorded=False)
        for rows in hours.values()
        if any(row in found for row in rows)
        for row in rows
    }


def overlapping(connection: Connection, span: Span) -> Iterator[Edition]:
    """The editions filed under the span's id that may hold rows in it."""
    rows = connection.execute(
        """SELECT station, ends_at, checksums FROM editions
           WHERE station = %s AND ends_at >= %s AND date_trunc('year', ends_at, 'UTC') <= %s ORDER BY 2, 3""",
        span,
        binary=True,
    )
    return map(Edition._make, rows)


def _of_years(connection: Connection, years: StationYears) -> Sequence[Edition]:
    return [edition for year in sorted(years) for edition in overlapping(connection, _whole_year(*year))]


def _queue_contested(connection: Connection, years: StationYears) -> None:
    if not years:
        return
    main_ids = aliases.stations_of(connection, {station for station, _ in years})
    wanted = sorted({_whole_year(main_ids.get(station, station), year) for station, year in years})
    rows = connection.execute(
        f"""SELECT span.station, min(time), max(time), sum(versions)::int FROM {FILED_SPANS}, LATERAL (
                SELECT time, count(*) AS versions FROM (
                    SELECT time FROM reports WHERE {filed_within("reports")} AND {_FROM_PORTAL} OFFSET 0) AS found
                GROUP BY time HAVING count(*) > 1) AS contested
            GROUP BY span.number, span.station""",
        spans.parameters(wanted),
    )
    now = datetime.now(UTC)
    pending.add(connection, [Run(Span(*row[:3]), row[3], now) for row in rows], live=False)


def _whole_year(station: str, year: int) -> Span:
    return Span(station, datetime(year, 1, 1, tzinfo=UTC), datetime(year, 12, 31, 23, 59, 59, tzinfo=UTC))
