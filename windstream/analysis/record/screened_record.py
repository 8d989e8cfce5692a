"""A station's whole record, screened for bad periods, operators' overrides and suspect events."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from math import inf, isnan
from typing import NamedTuple, cast

import numpy as np

from windstream.analysis.record.references import ReadDays, references
from windstream.analysis.record.replies import StormLeftOut
from windstream.extremes.samples import valid_years
from windstream.model.events import Verdict
from windstream.model.record import Peak, Record
from windstream.model.reference_series import ReferenceSeries
from windstream.model.series import BoolArray, FloatArray, IntArray
from windstream.model.times import DAY_S, HOUR_S, format_time, from_seconds
from windstream.quality.health import DailyGusts, Exclusions, Gusts, LeftOut, Override, Period, find_periods
from windstream.quality.health.counting import REASONS
from windstream.quality.health.days import Days, month_of, valid_hours
from windstream.quality.health.reanalysis import Reanalysis
from windstream.quality.health.reference import NO_REFERENCE
from windstream.queries import daily_summaries
from windstream.store import peaks, periods, reference_series, stations
from windstream.store.database import Connection
from windstream.store.peaks import VERDICTS, Peaks

_SUSPECT = VERDICTS.index(Verdict.SUSPECT)
_THUNDER = (False, True, None)


class RecordColumns(NamedTuple):
    """The contents of a Record as NumPy arrays, which are cheaper to build and compare."""

    peaks: Peaks
    day: IntArray
    hours: FloatArray
    doubtful_site: bool

    def record(self) -> Record:
        return Record(
            _as_peaks(self.peaks),
            dict(zip(self.day.astype("M8[D]").tolist(), self.hours.tolist(), strict=True)),
            self.doubtful_site,
        )

    def fingerprint(self, *, annual: bool) -> int:
        """A hash, valid within this process, that changes whenever a fit's inputs do and seldom otherwise.

        A storm-based fit depends on valid time only through its rounded total and the months that have any.
        """
        observed = (self.day, self.hours) if annual else (np.unique(month_of(self.day)),)
        return hash(
            (
                self.doubtful_site,
                valid_years(self.hours.tolist()),
                *(part.tobytes() for part in (self.peaks, *observed)),
            )
        )


@dataclass(frozen=True)
class ScreenedRecord:
    days: Days
    peaks: Peaks
    overrides: list[Override]
    doubtful_site: bool = False
    reference: DailyGusts = NO_REFERENCE
    reanalysis: ReferenceSeries | None = None

    @cached_property
    def periods(self) -> list[Period]:
        gusts = Gusts(self.peaks["time"], self.peaks["gust_ms"], self.peaks["verdict"] == _SUSPECT)
        reanalysis = Reanalysis.of(self.reanalysis) if self.reanalysis else None
        return find_periods(self.days, gusts, self.reference, reanalysis)

    @cached_property
    def exclusions(self) -> Exclusions:
        return Exclusions(self.periods, self.overrides)

    @cached_property
    def trusted_peaks(self) -> Peaks:
        """The events that are not suspect."""
        trusted: Peaks = self.peaks[self.peaks["verdict"] != _SUSPECT]
        return trusted

    @cached_property
    def days_with_sound_means(self) -> Days:
        return self.days[~self.exclusions.of_means(self.days["day"])]

    @cached_property
    def left_out(self) -> IntArray:
        """For each event, why it does not count, as an index into REASONS."""
        suspect = self.peaks["verdict"] == _SUSPECT
        return self.exclusions.left_out(
            self.days, self.peaks["time"] // DAY_S, suspect, self.peaks["decided"]
        )

    def excluded(self, day: IntArray) -> BoolArray:
        """Mark the days whose storms and time the fits leave out."""
        return self.exclusions.of_gusts(day)

    def counted(self, end: datetime | None = None) -> RecordColumns:
        """What a fit may use, up to `end`. The bad periods are still those that the whole record shows."""
        day, hours = self.days["day"], valid_hours(self.days)
        events = self.peaks[(self.left_out == 0) & self._until(end)]
        if end is not None:
            hours = np.minimum(hours, (end.timestamp() + 1) / HOUR_S - 24.0 * day)
        events["direction_deg"][self.exclusions.faulty(events["time"] // DAY_S, "directions")] = np.nan
        valid = (hours > 0) & ~self.excluded(day)
        return RecordColumns(events, day[valid], hours[valid], self.doubtful_site)

    def strongest_left_out(self, end: datetime | None = None) -> StormLeftOut | None:
        """The strongest event up to `end` that is not suspect, and yet does not count."""
        rows = np.flatnonzero((self.left_out > 0) & (self.peaks["verdict"] != _SUSPECT) & self._until(end))
        if not len(rows):
            return None
        row = rows[self.peaks["gust_ms"][rows].argmax()]
        [peak] = _as_peaks(self.peaks[[row]])
        why = cast(LeftOut, REASONS[self.left_out[row]])
        return {"time": format_time(peak.time), "gust_ms": peak.gust_ms, "verdict": peak.verdict, "why": why}

    def _until(self, end: datetime | None) -> BoolArray:
        return np.asarray(self.peaks["time"] <= (inf if end is None else end.timestamp()))


def screen_stations(
    connection: Connection,
    days: Mapping[str, Days],
    *,
    thunder: bool,
    read_neighbours: ReadDays | None = daily_summaries.current,
) -> dict[str, ScreenedRecord]:
    """Join the stations' days with their events, overrides and references. With no reader, each is judged alone."""
    events = peaks.load(connection, days.keys(), thunder=thunder)
    overrides = periods.overrides(connection, days.keys())
    doubtful = {
        id_ for id_, station in stations.find(connection, days.keys()).items() if station.doubtful_site
    }
    reference = references(connection, days, read_neighbours) if read_neighbours else {}
    reanalyses = reference_series.load(connection, days.keys()) if read_neighbours else {}
    return {
        id_: ScreenedRecord(
            days[id_],
            events[id_],
            overrides[id_],
            id_ in doubtful,
            reference.get(id_, NO_REFERENCE),
            reanalyses.get(id_),
        )
        for id_ in days
    }


def screen_station(connection: Connection, station: str, *, thunder: bool = False) -> ScreenedRecord:
    """A station's screened record, up to date even if the fitter is behind."""
    stations.require(connection, station)
    days = daily_summaries.current(connection, [station])
    return screen_stations(connection, days, thunder=thunder)[station]


def _as_peaks(rows: Peaks) -> tuple[Peak, ...]:
    return tuple(
        Peak(from_seconds(time), gust, VERDICTS[verdict], None if isnan(deg) else deg, _THUNDER[thunder])
        for time, gust, deg, verdict, thunder, _ in rows.tolist()
    )
