"""The raw archive: every report, verbatim and append-only."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from operator import attrgetter, itemgetter
from uuid import UUID

from windstream.model.reports import UNREADABLE, RawReport, storable
from windstream.store import aliases, pending, spans, stations, unreadable
from windstream.store.database import Connection
from windstream.store.digests import digest
from windstream.store.locks import Lock, share
from windstream.store.pending import Run
from windstream.store.report_texts import Key
from windstream.store.spans import FILED_SPANS, SPANS, Span, filed_within, within

_SEARCHED_FIRST = timedelta(days=31)

# Source, format and layout by id. It is never stale, as the id is their hash.
_origins: dict[int, tuple[str, str, str]] = {}


def append(
    connection: Connection,
    reports: Iterable[RawReport],
    *,
    live: bool,
    top_wind_ms: Callable[[RawReport], float | None] | None = None,
    owner: UUID | None = None,
) -> int:
    """Archive the reports that are new, queue them for the pipeline, and count them.

    Only `live` reports can raise an alert. With `top_wind_ms`, the queue can tell urgent reports from quiet ones.
    If another writer adds the same report first, the transaction fails with a unique violation, which
    Database.run retries.
    """
    # Newest first, so that of two fetches of the same text the dictionary keeps the earlier.
    fresh = {key_of(report): report for report in sorted(reports, key=attrgetter("fetched_at"), reverse=True)}
    runs = pending.runs_of(fresh.values())
    offered = len(fresh)
    for key in _keys_within(connection, [run.span for run in runs]):
        fresh.pop(key, None)
    if not fresh:
        return 0

    share(connection, Lock.ALIASES)
    _write(connection, fresh)
    faults = [(key, r.fetched_at, r.layout) for key, r in fresh.items() if r.format == UNREADABLE]
    unreadable.add(connection, faults)
    filed = [report for report in fresh.values() if report.format != UNREADABLE]
    if len(filed) < offered:
        runs = pending.runs_of(filed)
    if top_wind_ms:
        runs = _with_top_winds(runs, filed, top_wind_ms)
    pending.add(connection, _under_main_ids(connection, filed, runs), live=live, owner=owner)
    return len(fresh)


def _with_top_winds(
    runs: Sequence[Run], filed: Sequence[RawReport], top_wind_ms: Callable[[RawReport], float | None]
) -> list[Run]:
    tops: dict[str, float] = {}
    for report in filed:
        if (top_ms := top_wind_ms(report)) is not None:
            tops[report.station] = max(top_ms, tops.get(report.station, 0.0))
    return [run._replace(top_ms=tops.get(run.span.station)) for run in runs]


def _under_main_ids(connection: Connection, filed: Sequence[RawReport], runs: Sequence[Run]) -> Sequence[Run]:
    """The runs under their stations' main ids. It makes sure that those stations exist."""
    samples = {report.station: report for report in filed}
    if station_of := aliases.stations_of(connection, samples):
        samples |= {main: samples[alias]._replace(station=main) for alias, main in station_of.items()}
        runs = [
            run._replace(span=run.span._replace(station=station_of.get(run.span.station, run.span.station)))
            for run in runs
        ]
    stations.register_ids(connection, samples.values())
    return runs


def key_of(report: RawReport) -> Key:
    station, time, body, source, format_name, _, layout = report
    return station, time, digest(storable(body)) ^ _origin_id(source, format_name, layout)


def read(connection: Connection, wanted: Sequence[Span]) -> list[tuple[RawReport, int]]:
    """The reports in these spans with their digests: span by span, and in time order within each.

    Those of a station's aliases are included, each with the id that it was archived under.
    """
    return [row[:2] for row in read_with_owners(connection, wanted)]


def read_with_owners(connection: Connection, wanted: Sequence[Span]) -> list[tuple[RawReport, int, str]]:
    """Like `read`, with the main id of each report's station as well."""
    rows = connection.execute(
        f"""SELECT found.*, span.number FROM {FILED_SPANS}, LATERAL (
                SELECT station, time, body, origin, fetched_at, digest FROM reports WHERE {filed_within("reports")}
                OFFSET 0) AS found""",
        spans.parameters(wanted),
        binary=True,
    ).fetchall()
    # By span, time and digest. A scan of compressed chunks can return rows out of order despite ORDER BY.
    rows.sort(key=itemgetter(6, 1, 5, 0))
    if unknown := {row[3] for row in rows} - _origins.keys():
        query = "SELECT id, source, format, layout FROM origins WHERE id = ANY(%s)"
        _origins.update({row[0]: row[1:] for row in connection.execute(query, [list(unknown)])})
    make = tuple.__new__  # as RawReport(...), in half the time
    return [
        (
            make(RawReport, (station, time, body, source, format_name, fetched_at, layout)),
            report_digest,
            wanted[number - 1].station,
        )
        for station, time, body, origin, fetched_at, report_digest, number in rows
        for source, format_name, layout in [_origins[origin]]
    ]


def next_time(connection: Connection, station: str, start: datetime) -> datetime | None:
    """The time of a station's first report from `start` on."""
    # OFFSET 0 makes the server compare every row, rather than take the first of a scan that it thinks is ordered.
    query = """SELECT min(time) FROM filed_ids(%(station)s), LATERAL (
                   SELECT time FROM reports
                   WHERE station = filed_id AND time >= %(start)s {} OFFSET 0) AS later"""
    parameters = {"station": station, "start": start, "soon": _SEARCHED_FIRST}
    for bound in ("AND time < %(start)s + %(soon)s", ""):
        time: datetime | None = connection.execute(query.format(bound), parameters).fetchall()[0][0]
        if time is not None:
            break
    return time


@lru_cache(maxsize=4096)
def _origin_id(source: str, format_name: str, layout: str) -> int:
    return digest(f"{source}\n{format_name}\n{storable(layout)}")


def _keys_within(connection: Connection, wanted: Sequence[Span]) -> list[Key]:
    return connection.execute(
        f"""SELECT found.* FROM {SPANS}, LATERAL (
                SELECT station, time, digest FROM reports WHERE {within("reports")} OFFSET 0) AS found""",
        spans.parameters(wanted),
        binary=True,
    ).fetchall()


def _write(connection: Connection, reports: Mapping[Key, RawReport]) -> None:
    origin_of = attrgetter("source", "format", "layout")
    origins = {origin: _origin_id(*origin) for origin in set(map(origin_of, reports.values()))}
    for (source, format_name, layout), origin_id in sorted(origins.items()):
        connection.execute(
            "INSERT INTO origins VALUES (%s, %s, %s, %s) ON CONFLICT DO NOTHING",
            [origin_id, source, format_name, storable(layout)],
        )
    rows = [(*key, origins[origin_of(r)], r.fetched_at, storable(r.body)) for key, r in reports.items()]
    statement = "COPY reports (station, time, digest, origin, fetched_at, body) FROM STDIN (FORMAT binary)"
    with connection.cursor().copy(statement) as copy:
        copy.set_types(["text", "timestamptz", "int8", "int8", "timestamptz", "text"])
        for row in sorted(rows):  # a fixed order prevents deadlocks between writers
            copy.write_row(row)
