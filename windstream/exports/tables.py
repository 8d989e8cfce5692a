"""Observations and events as batches of columns, which every format is written from."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from windstream.exports import columns
from windstream.exports.columns import FAILED_SHIFT, LIST_SEPARATOR, VERDICT_CODES, Column, Quality
from windstream.model.observations import MEASUREMENTS, Note
from windstream.model.serialise import to_json
from windstream.model.stations import Station
from windstream.queries import counted
from windstream.store import events, extracts, schema, series, stations
from windstream.store.database import Connection
from windstream.store.extracts import Piece, Scope
from windstream.store.spans import Span

Batch = dict[str, NDArray[Any]]
Subject = Literal["observations", "events"]


@dataclass(frozen=True)
class ExportTable:
    """Rows in order of station and report time. The batches are read on demand, once."""

    subject: Subject
    columns: Sequence[Column]
    rows_by_station: dict[Station, int]  # of the stations that have any
    simulated: bool
    batches: Iterator[Batch]

    @property
    def rows(self) -> int:
        return sum(self.rows_by_station.values())


def read_table(connection: Connection, subject: Subject, scope: Scope) -> ExportTable:
    """The connection must be a snapshot, and must stay open while the batches are read."""
    ids = sorted({stations.require(connection, id_).id for id_ in scope.stations})
    pieces = [
        piece
        for station in ids or stations.with_reports(connection)
        for piece in extracts.pieces(connection, subject, scope.span(station))
    ]
    counts: Counter[str] = Counter()
    for piece in pieces:
        counts[piece.span.station] += piece.rows
    described = stations.find(connection, counts)
    simulated = bool(schema.is_simulated(connection))
    layout, read = _SUBJECTS[subject]

    def batches() -> Iterator[Batch]:
        for wanted in _gathered(pieces):
            batch = read(connection, wanted)
            yield batch | {"simulated": np.full(len(batch["station"]), simulated)}

    rows_by_station = {described[station]: rows for station, rows in counts.items()}
    return ExportTable(subject, layout, rows_by_station, simulated, batches())


def _gathered(pieces: Sequence[Piece]) -> Iterator[list[Span]]:
    """Short pieces share a batch. There is always one batch, so that an empty table still has its types."""
    wanted: list[Span] = []
    rows = 0
    for piece in pieces:
        if rows + piece.rows > extracts.PIECE_ROWS:
            yield wanted
            wanted, rows = [], 0
        wanted.append(piece.span)
        rows += piece.rows
    yield wanted


def _observations(connection: Connection, wanted: Sequence[Span]) -> Batch:
    stored = series.load(connection, wanted)
    values = stored.series
    reports = np.array(extracts.current_reports(connection, wanted), object).reshape(len(values), 2)
    return {name: getattr(values, name) for name in (*MEASUREMENTS, "weather", "kind")} | {
        "station": np.array(values.stations, object)[values.track],
        "time": values.time.astype("datetime64[s]"),
        "peak_time": np.floor(values.time - values.peak_age_s).astype("datetime64[s]"),
        "quality": _quality(stored),
        "flags": values.notes | stored.failed << FAILED_SHIFT,
        "source": reports[:, 0],
        "raw": reports[:, 1],
    }


def _quality(stored: series.StoredSeries) -> NDArray[Any]:
    values = stored.series
    no_wind = np.isnan([values.speed_ms, values.gust_ms, values.peak_ms]).all(axis=0)
    first_that_holds = {
        Quality.REJECTED.value: values.notes & Note.OPERATOR_REJECTED.value != 0,
        Quality.DOUBTFUL.value: no_wind & (values.notes & Note.DOUBTFUL.value != 0),
        Quality.MISSING.value: no_wind,
        Quality.GOOD.value: stored.usable,
    }
    return np.select(list(first_that_holds.values()), list(first_that_holds), Quality.SUSPECT.value)


def _events(connection: Connection, wanted: Sequence[Span]) -> Batch:
    stored = events.in_spans(connection, wanted)
    gusts, judgements = [each.event for each in stored], [each.judgement for each in stored]
    left_out = counted.why_not(connection, stored)
    return {
        "station": np.array([gust.station for gust in gusts], object),
        "time": _times([gust.time for gust in gusts]),
        "report_time": _times([gust.report_time for gust in gusts]),
        "gust_ms": np.array([gust.gust_ms for gust in gusts], np.float64),
        "direction_deg": np.array([gust.direction_deg for gust in gusts], np.float64),
        "verdict": np.array([VERDICT_CODES[judgement.verdict] for judgement in judgements], np.int64),
        "final": np.array([each.final for each in stored], np.bool_),
        "rule": np.array([judgement.rule for judgement in judgements], object),
        "reasons": np.array([LIST_SEPARATOR.join(judgement.reasons) for judgement in judgements], object),
        "features": np.array([to_json(gust.features) for gust in gusts], object),
        "counted": np.array([reason is None for reason in left_out], np.bool_),
        "why_not_counted": np.array([str(reason or "") for reason in left_out], object),
    }


def _times(times: Sequence[datetime]) -> NDArray[np.datetime64]:
    return np.floor([time.timestamp() for time in times]).astype("datetime64[s]")


_SUBJECTS: dict[Subject, tuple[Sequence[Column], Callable[[Connection, Sequence[Span]], Batch]]] = {
    "observations": (columns.OBSERVATIONS, _observations),
    "events": (columns.EVENTS, _events),
}
