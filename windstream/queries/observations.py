"""Observations, and every version of one."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Annotated, Literal

from windstream import quality
from windstream.decode import attempt
from windstream.decode.description import ValuesJson, describe
from windstream.model.errors import NotFoundError
from windstream.model.observations import CODES, MEASUREMENTS, Kind, Note, Observation
from windstream.model.options import TimeRange
from windstream.model.replies import noted
from windstream.model.serialise import Row
from windstream.model.times import EPOCH, format_time
from windstream.queries import decisions
from windstream.store import archive, listings, stations
from windstream.store.database import Connection, Database
from windstream.store.listings import Selection
from windstream.store.series import read_detail
from windstream.store.spans import Span

Quality = Literal["good", "suspect", "doubtful", "rejected", "missing"]

_MONTH = timedelta(days=30)


class ObservationJson(ValuesJson):
    quality: Annotated[Quality, noted("Of the wind.")]
    checks_run: list[str]
    checks_failed: list[str]
    settlement: Annotated[str | None, noted("Why one reading of a doubtful wind was chosen.")]
    source: str
    raw: str


class Version(ValuesJson):
    source: str
    fetched_at: datetime
    raw: str
    current: bool
    unreadable: str | None


class ObservationInFull(ObservationJson):
    versions: list[Version]
    decisions: list[decisions.DecisionJson]


def page(connection: Connection, selection: Selection, *, in_doubt: bool = False) -> list[ObservationJson]:
    """Current values. `in_doubt` keeps only the doubtful reports that wait for review."""
    return [_as_json(row) for row in listings.observations(connection, selection, in_doubt=in_doubt)]


def every(database: Database, station: str | None, period: TimeRange) -> Iterator[ObservationJson]:
    """The current values of one station or of all, the oldest first, read a page at a time."""
    if station is not None:
        database.run(stations.require, station)
    selection = Selection(station, period.start, period.end)
    return listings.all_pages(lambda part: database.run(page, part), selection, "time")


def one(connection: Connection, station: str, time: datetime) -> ObservationJson:
    for observation in page(connection, Selection(station, time, time)):
        return observation
    raise NotFoundError(f"{station} has no observation at {format_time(time)}")


def in_full(connection: Connection, station: str, time: datetime) -> ObservationInFull:
    return {
        **one(connection, station, time),
        "versions": versions(connection, station, time, time),
        "decisions": decisions.history(connection, station, time),
    }


def versions(connection: Connection, station: str, start: datetime, end: datetime) -> list[Version]:
    """Every archived report from `start` to `end`, each decoded by itself, by time and then as fetched."""
    archived = sorted(
        archive.read(connection, [Span(station, start, end)]),
        key=lambda row: (row[0].time, row[0].fetched_at),
    )
    current = listings.observations(connection, Selection(station, start, end, limit=len(archived)))
    current_digests = {(row["time"], row["digest"]) for row in current}
    found: list[Version] = []
    for report, digest in archived:
        _, observation, reason = attempt(report)
        found.append(
            {
                **describe(station, report.time, observation or Observation(Kind.METAR)),
                "source": report.source,
                "fetched_at": report.fetched_at,
                "raw": report.body,
                "current": (report.time, digest) in current_digests,
                "unreadable": reason,
            }
        )
    return found


def every_version(database: Database, station: str, period: TimeRange) -> Iterator[Version]:
    """The versions of a station's reports, the oldest first, read a month at a time."""
    database.run(stations.require, station)
    start = period.start or EPOCH.replace(year=1)
    while (first := database.run(archive.next_time, station, start)) and first <= (period.end or first):
        start = first + _MONTH
        last = start - timedelta.resolution
        yield from database.run(versions, station, first, min(last, period.end or last))


def _as_json(row: Row) -> ObservationJson:
    detail = row["detail"]
    fields = {name: row[name] for name in (*MEASUREMENTS, *CODES)}
    values = describe(
        row["station"], row["time"], Observation(**fields, detail=detail and read_detail(detail))
    )
    failed = quality.check_names(row["failed"])
    return {
        **values,
        "flags": values["flags"] + failed,
        "quality": _quality(row),
        "checks_run": quality.check_names(row["checked"]),
        "checks_failed": failed,
        "settlement": detail and detail["settlement"],
        "source": row["source"],
        "raw": row["raw"],
    }


def _quality(row: Row) -> Quality:
    """One word for the wind. Faults in the other values show only among the flags."""
    if row["notes"] & Note.OPERATOR_REJECTED:
        return "rejected"
    if row["speed_ms"] is None and row["gust_ms"] is None and row["peak_ms"] is None:
        return "doubtful" if row["notes"] & Note.DOUBTFUL else "missing"
    return "good" if row["usable"] else "suspect"
