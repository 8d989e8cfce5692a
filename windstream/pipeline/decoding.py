"""From the archived reports of some spans to the current observation at each time."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from itertools import groupby
from operator import attrgetter, itemgetter
from typing import NamedTuple

import numpy as np

from windstream.decode import COLUMN_DECODERS, decode_columns, decode_report
from windstream.decode.merge import merge
from windstream.model.decisions import Decision, Subject
from windstream.model.editions import EditionRank
from windstream.model.errors import UnreadableReportError
from windstream.model.observations import Kind, Observation
from windstream.model.reports import RawReport
from windstream.model.series import BoolArray, IntArray, Series, clock_of
from windstream.store import archive, decisions, editions, unreadable
from windstream.store.database import Connection
from windstream.store.spans import Span

Decided = Mapping[tuple[str, datetime], Decision]


class _Filed(NamedTuple):
    """Archived reports in order of station and time."""

    stations: tuple[str, ...]
    reports: Sequence[RawReport]
    digests: Sequence[int]
    track: IntArray
    time: IntArray


def decode_spans(
    connection: Connection, spans: Sequence[Span], stations: tuple[str, ...]
) -> tuple[Series, IntArray]:
    """The series, and the digest of each row's current report. Unreadable reports are recorded."""
    filed = _read(connection, spans, stations)
    decided = decisions.in_force(connection, Subject.OBSERVATION, spans)
    faults: list[unreadable.Fault] = []
    tables = list(_by_columns(filed, _alone(filed, decided)))
    left = np.ones(len(filed.reports), np.bool_)
    for _, rows in tables:
        left[rows] = False
    others = np.flatnonzero(left)
    ranks = editions.ranks(connection, (filed.reports[row] for row in others.tolist()))
    series, current = _one_by_one(filed, others, decided, ranks, faults)
    for table, rows in tables:
        series, order = series.interleaved(table)
        current = np.concatenate([current, rows])[order]
    unreadable.replace(connection, spans, faults)
    return series, np.array(filed.digests, np.int64)[current]


def _read(connection: Connection, spans: Sequence[Span], stations: tuple[str, ...]) -> _Filed:
    rows = archive.read_with_owners(connection, spans)
    reports = [report for report, _, _ in rows]
    track_of = {station: track for track, station in enumerate(stations)}
    track = np.fromiter(map(track_of.__getitem__, map(itemgetter(2), rows)), np.int64)
    time = np.fromiter(map(datetime.timestamp, map(attrgetter("time"), reports)), np.float64).astype(np.int64)
    return _Filed(stations, reports, [digest for _, digest, _ in rows], track, time)


def _alone(filed: _Filed, decided: Decided) -> BoolArray:
    """Mark the reports that have no other version to merge with, and no decision on them."""
    clock = clock_of(filed.track, filed.time)
    alone: BoolArray = np.searchsorted(clock, clock, "right") - np.searchsorted(clock, clock) == 1
    return alone & ~np.isin(filed.time, [int(time.timestamp()) for _, time in decided])


def _by_columns(filed: _Filed, wanted: BoolArray) -> Iterator[tuple[Series, IntArray]]:
    """Decode the rows of each table together, where its decoder can. Give each series, and its rows."""
    tables: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
    for row in np.flatnonzero(wanted).tolist():
        report = filed.reports[row]
        if report.format in COLUMN_DECODERS:
            tables[report.format, report.layout].append(row)
    for rows in tables.values():
        if columns := decode_columns([filed.reports[row] for row in rows]):
            taken = np.array(rows)[columns.get("row", slice(None))]
            yield Series.from_columns(filed.stations, filed.track[taken], filed.time[taken], columns), taken


def _as_joined(report: RawReport, observation: Observation, station: str) -> Observation:
    """A SYNOP gives pressure at station level. Among an aerodrome's QNH values, that would look like a storm's jump."""
    is_station_level = observation.kind == Kind.SYNOP and report.format in ("synop", "bufr")
    if is_station_level and report.station.isdigit() and re.fullmatch(r"[A-Z](?!\d{3})[A-Z0-9]{3}", station):
        return observation._replace(pressure_hpa=None)
    return observation


def _one_by_one(
    filed: _Filed,
    rows: IntArray,
    decided: Decided,
    ranks: Mapping[RawReport, EditionRank],
    faults: list[unreadable.Fault],
) -> tuple[Series, IntArray]:
    """Decode and merge these rows. Give the series, and the row of each observation's current report."""
    current, values = [], []
    owners = [filed.stations[track] for track in filed.track.tolist()]
    moments = clock_of(filed.track, filed.time).tolist()
    for _, together in groupby(rows.tolist(), moments.__getitem__):
        versions: list[tuple[RawReport, Observation]] = []
        readable = []
        for row in together:
            report = filed.reports[row]
            try:
                observation = decode_report(report)
                if report.station != owners[row]:
                    observation = _as_joined(report, observation, owners[row])
                versions.append((report, observation))
                readable.append(row)
            except UnreadableReportError as error:
                faults.append(
                    ((report.station, report.time, filed.digests[row]), report.fetched_at, str(error))
                )
        if not versions:
            continue
        report, observation = merge(versions, ranks)
        if decided and (decision := decided.get((owners[row], report.time))):
            observation = decision.on_observation(report, observation)
        current.append(readable[0 if len(versions) == 1 else [each for each, _ in versions].index(report)])
        values.append(observation)
    series = Series.from_rows(filed.stations, filed.track[current], filed.time[current], values)
    return series, np.array(current, np.int64)
