"""Observations, and every version of one."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta

from windstream import quality
from windstream.decode import decode_report, describe
from windstream.model.errors import NotFoundError, UnreadableReportError
from windstream.model.observations import CODES, MEASUREMENTS, Note, Observation
from windstream.model.serialise import Json
from windstream.model.times import EPOCH, format_time
from windstream.store import archive, listings
from windstream.store.database import Connection, Database
from windstream.store.listings import Selection
from windstream.store.series import read_detail
from windstream.store.spans import Span

_PAGE = 5000
_MONTH = timedelta(days=30)


def page(connection: Connection, selection: Selection, *, in_doubt: bool = False) -> list[Json]:
    """Current values. `in_doubt` keeps only the doubtful reports that wait for review."""
    return [_described(row) for row in listings.observations(connection, selection, in_doubt=in_doubt)]


def every(database: Database, selection: Selection) -> Iterator[Json]:
    """All that a selection holds, whatever its limit, a page at a time."""
    selection = replace(selection, limit=_PAGE)
    while rows := database.run(page, selection):
        yield from rows
        selection = replace(selection, after=(rows[-1]["time"], rows[-1]["station"]))


def one(connection: Connection, station: str, time: datetime) -> Json:
    for observation in page(connection, Selection(station, time, time)):
        return observation
    raise NotFoundError(f"{station} has no observation at {format_time(time)}")


def versions(connection: Connection, station: str, start: datetime, end: datetime) -> list[Json]:
    """Every archived report from `start` to `end`, each decoded by itself, by time and then as fetched."""
    filed = sorted(
        archive.read(connection, [Span(station, start, end)]),
        key=lambda row: (row[0].time, row[0].fetched_at),
    )
    current = listings.observations(connection, Selection(station, start, end, limit=len(filed)))
    current_digests = {(row["time"], row["digest"]) for row in current}
    described = []
    for report, digest in filed:
        try:
            values, fault = describe(station, report.time, decode_report(report)), None
        except UnreadableReportError as error:
            values, fault = describe(station, report.time, Observation(kind=1)), str(error)
        described.append(
            values
            | {
                "source": report.source,
                "fetched_at": report.fetched_at,
                "raw": report.body,
                "current": (report.time, digest) in current_digests,
                "unreadable": fault,
            }
        )
    return described


def every_version(database: Database, selection: Selection) -> Iterator[Json]:
    """The versions of all that a selection of one station holds, a month at a time."""
    station = selection.station or ""
    start = selection.start or EPOCH.replace(year=1)
    while (first := database.run(archive.next_time, station, start)) and first <= (selection.end or first):
        start = first + _MONTH
        last = start - timedelta.resolution
        yield from database.run(versions, station, first, min(last, selection.end or last))


def _described(row: Json) -> Json:
    detail = row["detail"]
    values = {name: row[name] for name in (*MEASUREMENTS, *CODES)}
    described = describe(
        row["station"], row["time"], Observation(**values, detail=detail and read_detail(detail))
    )
    failed = quality.check_names(row["failed"])
    return described | {
        "flags": described["flags"] + failed,
        "quality": _quality(row),
        "checks_run": quality.check_names(row["checked"]),
        "checks_failed": failed,
        "settlement": detail and detail["settlement"],
        "source": row["source"],
        "raw": row["raw"],
    }


def _quality(row: Json) -> str:
    """One word for the wind. Faults in the other values show only among the flags."""
    if row["notes"] & Note.OPERATOR_REJECTED:
        return "rejected"
    if row["speed_ms"] is None and row["gust_ms"] is None and row["peak_ms"] is None:
        return "doubtful" if row["notes"] & Note.DOUBTFUL else "missing"
    return "good" if row["usable"] else "suspect"
