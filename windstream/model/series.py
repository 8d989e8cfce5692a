"""Observations as columns, so that checks and features run on whole arrays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windstream.model.observations import CODES, MEASUREMENTS, Detail, Observation
from windstream.model.times import HOUR_S

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]

# All that is derived for a report at time t depends only on its station's reports from t - REACH_BACK_S to
# t + REACH_AHEAD_S. That is why a live report and a year of history can go through the same code and agree.
REACH_BACK_S = 30 * HOUR_S
REACH_AHEAD_S = 18 * HOUR_S

_TRACK_SPACING_S = 1 << 40
_ROW_COLUMNS = ("track", "time", *MEASUREMENTS, *CODES)


@dataclass(frozen=True)
class Series:
    """Observations of any number of stations, sorted by station and then time. Missing values are NaN.

    The columns are the fields of Observation.
    """

    stations: tuple[str, ...]
    track: IntArray  # each row's index into `stations`
    time: IntArray  # Unix seconds, unique within a station
    direction_deg: FloatArray
    speed_ms: FloatArray
    gust_ms: FloatArray
    peak_ms: FloatArray
    peak_direction_deg: FloatArray
    peak_age_s: FloatArray
    temperature_c: FloatArray
    temperature_max_c: FloatArray
    temperature_min_c: FloatArray
    pressure_hpa: FloatArray
    pressure_max_hpa: FloatArray
    pressure_min_hpa: FloatArray
    rain_mm: FloatArray
    kind: IntArray
    unit: IntArray
    weather: IntArray
    notes: IntArray
    fingerprint: IntArray
    details: Mapping[int, Detail]  # by row

    def __len__(self) -> int:
        return len(self.time)

    @cached_property
    def clock(self) -> IntArray:
        """Each row's time in seconds plus a large offset per station, so no rolling window spans two stations."""
        return clock_of(self.track, self.time)

    def take(self, rows: IntArray) -> Self:
        """The series of just these rows."""
        if len(rows) == len(self) and (rows == np.arange(len(rows))).all():
            return self
        kept = np.flatnonzero(np.isin(rows, list(self.details))).tolist()
        columns: dict[str, Any] = {name: getattr(self, name)[rows] for name in _ROW_COLUMNS}
        return replace(self, details={row: self.details[int(rows[row])] for row in kept}, **columns)

    def interleaved(self, other: Self) -> tuple[Self, IntArray]:
        """Merge two series of the same stations. Also gives each row's index in `self` followed by `other`."""
        columns: dict[str, Any] = {
            name: np.concatenate([getattr(self, name), getattr(other, name)]) for name in _ROW_COLUMNS
        }
        details = {**self.details, **{row + len(self): detail for row, detail in other.details.items()}}
        both = replace(self, details=details, **columns)
        order = np.argsort(both.clock, kind="stable")
        return both.take(order), order

    @classmethod
    def of(cls, station: str, observations: Mapping[datetime, Observation]) -> Self:
        """The series of one station."""
        times = sorted(observations)
        seconds = [int(time.timestamp()) for time in times]
        return cls.from_rows((station,), [0] * len(times), seconds, [observations[time] for time in times])

    @classmethod
    def from_rows(
        cls,
        stations: tuple[str, ...],
        tracks: ArrayLike,
        seconds: ArrayLike,
        observations: Sequence[Observation],
    ) -> Self:
        """The series of rows that are already in order."""
        fields = dict(zip(Observation._fields, zip(*observations, strict=True), strict=bool(observations)))
        return cls.from_columns(stations, tracks, seconds, fields)

    @classmethod
    def from_columns(
        cls, stations: tuple[str, ...], tracks: ArrayLike, seconds: ArrayLike, fields: Mapping[str, Any]
    ) -> Self:
        """A series from Observation's fields, each a column or one value for all rows. Absent ones are blank."""
        time = np.array(seconds, np.int64)
        columns: dict[str, Any] = {name: np.full(len(time), fields.get(name, 0), np.int64) for name in CODES}
        for name in MEASUREMENTS:
            columns[name] = (
                as_stored(np.array(fields[name], np.float64))
                if name in fields
                else np.full(len(time), np.nan)
            )
        details = {row: detail for row, detail in enumerate(fields.get("detail", ())) if detail is not None}
        return cls(stations, np.array(tracks, np.int64), time, details=details, **columns)


def clock_of(track: IntArray, time: IntArray) -> IntArray:
    """Where these times of these stations lie on Series.clock."""
    return time + track * _TRACK_SPACING_S


def as_stored(values: NDArray[np.floating[Any]]) -> FloatArray:
    """Round as storage does, so that a threshold treats a fresh value and a reloaded one alike."""
    limit = float(np.finfo(np.float32).max)
    single = np.clip(values, -limit, limit).astype(np.float32)
    rounded: FloatArray = single.astype(np.float64).round(2)
    return rounded


@dataclass(frozen=True)
class CheckedSeries:
    """A series with its doubtful winds settled, and the results of the checks."""

    series: Series
    checked: IntArray  # for each row, the bits of the checks that could run
    failed: IntArray  # for each row, the bits of the checks that failed
    settlements: Mapping[int, str]  # by row: why this candidate was chosen
