"""Observations in bulk, as the columns that the pipeline and the fitter work on."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from windstream.model.observations import CODES, MEASUREMENTS, Detail, Wind
from windstream.model.reports import storable
from windstream.model.serialise import Json, to_json
from windstream.model.series import BoolArray, CheckedSeries, IntArray, Series, as_stored, clock_of
from windstream.model.units import Unit
from windstream.store import binary_copy, spans
from windstream.store.binary_copy import POSTGRES_EPOCH_S
from windstream.store.database import Connection
from windstream.store.spans import SPANS, Span, within

_TYPES = {
    "time": ">i8",
    "digest": ">i8",
    "checked": ">i4",
    "failed": ">i4",
    "usable": "?",
    "kind": ">i2",
    "unit": ">i2",
    "weather": ">i2",
    "notes": ">i4",
    "fingerprint": ">i4",
} | dict.fromkeys(MEASUREMENTS, ">f4")
_SEND_FUNCTIONS = {">i8": "int8send", ">i4": "int4send", ">i2": "int2send", "?": "boolsend"}
# Most METARs and masts' reports have none of these, so they are sent only for the rows that have one.
_EXTRAS = frozenset(MEASUREMENTS) - {"direction_deg", "speed_ms", "gust_ms", "temperature_c", "pressure_hpa"}
_JSONB_VERSION = b"\x01"


@dataclass(frozen=True)
class StoredSeries(CheckedSeries):
    """A checked series with the rest of what the observations table holds."""

    digest: IntArray  # of each row's current report
    usable: BoolArray

    def column(self, name: str) -> Any:
        return getattr(self.series if hasattr(self.series, name) else self, name)

    def _detail(self, row: int) -> tuple[Detail | None, str | None]:
        return self.series.details.get(row), self.settlements.get(row)

    def detail_json(self, row: int) -> str | None:
        detail, settlement = self._detail(row)
        if detail is None:
            return None
        remarks = [storable(remark) for remark in detail.remarks]
        return to_json(
            detail._asdict() | {"remarks": remarks, "settlement": settlement and storable(settlement)}
        )

    def differs(self, rows: IntArray, other: "StoredSeries", other_rows: IntArray) -> BoolArray:
        """For each pair of rows, whether storing one would change the other."""
        different = np.zeros(len(rows), np.bool_)
        for name in _TYPES:
            ours, theirs = self.column(name)[rows], other.column(name)[other_rows]
            both_missing = (ours != ours) & (theirs != theirs)  # NaN is not equal to itself
            different |= (ours != theirs) & ~both_missing
        detailed = np.isin(rows, list(self.series.details)) | np.isin(other_rows, list(other.series.details))
        for pair in np.flatnonzero(detailed & ~different).tolist():
            row, other_row = int(rows[pair]), int(other_rows[pair])
            if self._detail(row) != other._detail(other_row):  # storing may still make them equal
                different[pair] = self.detail_json(row) != other.detail_json(other_row)
        return different


def load(connection: Connection, wanted: Sequence[Span], only: Collection[str] | None = None) -> StoredSeries:
    """The observations in these spans, which must be in order and must not overlap.

    With `only`, other columns and the details are left blank. The cost of a read goes by its columns.
    """
    types = {name: dtype for name, dtype in _TYPES.items() if only is None or name in ("time", *only)}
    return _as_series(wanted, *_fetch(connection, wanted, types, with_details=only is None))


def load_leading(connection: Connection, wanted: Sequence[Span], most_rows: int) -> tuple[StoredSeries, int]:
    """Load the first spans, as many as fit in `most_rows` and at least one. Also gives how many."""
    span_of_row, values, entries = _fetch(connection, wanted, _TYPES, with_details=True, limit=most_rows)
    if len(span_of_row) < most_rows:
        return _as_series(wanted, span_of_row, values, entries), len(wanted)
    count = int(span_of_row.max())  # the last span may be cut short
    if not count:
        return load(connection, wanted[:1]), 1
    whole = np.flatnonzero(span_of_row < count)
    values = {name: column[whole] for name, column in values.items()}
    entries = [entry for entry in entries if entry[0] < count]
    return _as_series(wanted[:count], span_of_row[whole], values, entries), count


def _as_series(
    wanted: Sequence[Span], span_of_row: IntArray, values: dict[str, NDArray[Any]], entries: list[Any]
) -> StoredSeries:
    seconds = values["time"] // 1_000_000 + POSTGRES_EPOCH_S
    places = clock_of(span_of_row, seconds)
    if (np.diff(places) < 0).any():  # an aggregate need not keep the order
        order = places.argsort()
        values = {name: column[order] for name, column in values.items()}
        span_of_row, seconds, places = span_of_row[order], seconds[order], places[order]
    detailed = places.searchsorted([clock_of(number, second) for number, second, _ in entries]).tolist()
    details: dict[int, Json] = {row: detail for row, (_, _, detail) in zip(detailed, entries, strict=True)}

    def whole(name: str) -> IntArray:
        return values[name].astype(np.int64) if name in values else np.zeros(len(seconds), np.int64)

    columns: dict[str, Any] = {name: whole(name) for name in CODES}
    for name in MEASUREMENTS:
        columns[name] = values[name] if name in values else np.full(len(seconds), np.nan)
    stations = tuple(dict.fromkeys(span.station for span in wanted))
    tracks = {station: track for track, station in enumerate(stations)}
    track = np.array([tracks[span.station] for span in wanted], np.int64)[span_of_row]
    return StoredSeries(
        Series(
            stations, track, seconds, details={at: read_detail(d) for at, d in details.items()}, **columns
        ),
        checked=whole("checked"),
        failed=whole("failed"),
        settlements={at: detail["settlement"] for at, detail in details.items() if detail["settlement"]},
        digest=whole("digest"),
        usable=whole("usable") != 0,
    )


def _fetch(
    connection: Connection,
    wanted: Sequence[Span],
    types: Mapping[str, str],
    *,
    with_details: bool,
    limit: int | None = None,
) -> tuple[IntArray, dict[str, NDArray[Any]], list[Any]]:
    """Each row's span, the columns, and the span, time and content of each detail.

    A column comes as one byte string. The server packs these faster than rows, and NumPy reads them as they are.
    """
    extras = [name for name in types if name in _EXTRAS]
    packed = ", ".join(
        f"string_agg({_sent(name)}, '')" + (" FILTER (WHERE has_extras)" if name in extras else "")
        for name in types
    )
    [(marks, entries, *fields)] = connection.execute(
        f"""SELECT string_agg(int4send(2 * number::int - 2 + has_extras::int), ''),
                   jsonb_agg(jsonb_build_array(number - 1, extract(epoch FROM time)::bigint, detail))
                       FILTER (WHERE detail IS NOT NULL AND {with_details}),
                   {packed}
            FROM (SELECT number, found.* FROM {SPANS}, LATERAL (
                      SELECT {", ".join(types)}, detail, num_nonnulls({", ".join(extras) or "NULL"}) > 0 AS has_extras
                      FROM observations WHERE {within("observations")} ORDER BY time) AS found
                  ORDER BY number LIMIT %(limit)s) AS leading_rows""",
        spans.parameters(wanted) | {"limit": limit},
        binary=True,
    ).fetchall()
    span_of_row, has_extras = np.divmod(np.frombuffer(marks or b"", ">i4").astype(np.int64), 2)
    values = {
        name: np.frombuffer(field or b"", types[name]) for name, field in zip(types, fields, strict=True)
    }
    values |= {name: as_stored(values[name]) for name in MEASUREMENTS if name in values}
    rows_with_extras = np.flatnonzero(has_extras)
    for name in extras:
        sent, values[name] = values[name], np.full(len(span_of_row), np.nan)
        values[name][rows_with_extras] = sent
    return span_of_row, values, entries or []


def _sent(column: str) -> str:
    """The SQL for a column's value in binary."""
    if column in MEASUREMENTS:
        return f"float4send(coalesce({column}, 'NaN'))"
    return "timestamptz_send(time)" if column == "time" else f"{_SEND_FUNCTIONS[_TYPES[column]]}({column})"


def read_detail(stored: Json) -> Detail:
    candidates = tuple(
        Wind(direction, speed, gust, Unit(unit)) for direction, speed, gust, unit in stored["candidates"]
    )
    return Detail(candidates, tuple(stored["remarks"]), tuple(stored["withdrawn"]))


def delete(connection: Connection, series: Series, rows: IntArray) -> None:
    """The range of times lets a hypertable skip chunks. Without that of stations, it could be scanned for them all."""
    if len(rows):
        stations = [series.stations[track] for track in series.track[rows].tolist()]
        seconds = series.time[rows].tolist()
        connection.execute(
            """DELETE FROM observations
               WHERE station BETWEEN %s AND %s AND time BETWEEN to_timestamp(%s) AND to_timestamp(%s)
                 AND (station, time) IN (SELECT station, to_timestamp(second)
                                         FROM unnest(%b::text[], %b::bigint[]) AS old (station, second))""",
            [min(stations), max(stations), min(seconds), max(seconds), stations, seconds],
        )


def insert(connection: Connection, stored: StoredSeries, rows: IntArray) -> None:
    detailed = np.isin(rows, list(stored.series.details))
    for group in (rows[~detailed], rows[detailed]):  # apart, as every row is padded to the longest detail
        if len(group):
            fields = _fields(stored, group)
            statement = f"COPY observations ({', '.join(fields)}) FROM STDIN (FORMAT binary)"
            with connection.cursor().copy(statement) as copy:
                copy.write(binary_copy.copy_data(list(fields.values())))


def refresh_extents(connection: Connection, series: Series, rows: IntArray, *, shrunk: bool) -> None:
    """Widen each station's extent to these new rows, or measure it again if observations have gone."""
    if shrunk:
        connection.execute(
            """UPDATE extents SET (first_time, last_time) =
                   (SELECT min(time), max(time) FROM observations WHERE station = extents.station)
               WHERE station = ANY(%b)""",
            [list(series.stations)],
        )
    elif len(rows):
        tracks, firsts, counts = np.unique(series.track[rows], return_index=True, return_counts=True)
        connection.execute(
            """UPDATE extents SET first_time = least(first_time, to_timestamp(first_s)),
                                  last_time = greatest(last_time, to_timestamp(last_s))
               FROM unnest(%b::text[], %b::bigint[], %b::bigint[]) AS added (station, first_s, last_s)
               WHERE extents.station = added.station""",
            [
                [series.stations[track] for track in tracks.tolist()],
                series.time[rows[firsts]].tolist(),
                series.time[rows[firsts + counts - 1]].tolist(),
            ],
        )


def _fields(stored: StoredSeries, rows: IntArray) -> dict[str, binary_copy.Field]:
    """The columns in which these rows have any value. Either all of the rows have details, or none has."""
    series = stored.series
    values = {name: stored.column(name)[rows] for name in _TYPES}
    values["time"] = (values["time"] - POSTGRES_EPOCH_S) * 1_000_000
    fields = {
        name: binary_copy.number_field(values[name], dtype)
        for name, dtype in _TYPES.items()
        if name not in MEASUREMENTS or not np.isnan(values[name]).all()
    }
    fields["station"] = binary_copy.bytes_field(
        [name.encode() for name in series.stations], series.track[rows]
    )
    if int(rows[0]) in series.details:
        details = [_JSONB_VERSION + str(stored.detail_json(row)).encode() for row in rows.tolist()]
        fields["detail"] = binary_copy.bytes_field(details, np.arange(len(rows)))
    return fields
