"""A station's whole record, screened for bad periods, operators' overrides and suspect events."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from math import isnan
from typing import NamedTuple

import numpy as np

from windstream.analysis.record import daily_summaries
from windstream.extremes.samples import valid_years
from windstream.model.events import Verdict
from windstream.model.record import Peak, Record
from windstream.model.series import BoolArray, FloatArray, IntArray
from windstream.model.times import DAY_S, HOUR_S, from_seconds
from windstream.quality.health import Gusts, Override, OverrideAction, Period, find_periods
from windstream.quality.health.days import Days, month_of, valid_hours
from windstream.quality.health.periods import covered, overridden
from windstream.store import peaks, periods, stations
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
            tuple(
                Peak(
                    from_seconds(time),
                    gust,
                    VERDICTS[verdict],
                    None if isnan(deg) else deg,
                    _THUNDER[thunder],
                )
                for time, gust, deg, verdict, thunder, _ in self.peaks.tolist()
            ),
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

    @cached_property
    def periods(self) -> list[Period]:
        suspect = self.peaks["verdict"] == _SUSPECT
        return find_periods(self.days, Gusts(self.peaks["time"], self.peaks["gust_ms"], suspect))

    @cached_property
    def trusted_peaks(self) -> Peaks:
        """The events that are not suspect."""
        trusted: Peaks = self.peaks[self.peaks["verdict"] != _SUSPECT]
        return trusted

    @cached_property
    def counted_days(self) -> Days:
        return self.days[~self.excluded(self.days["day"])]

    def excluded(self, day: IntArray) -> BoolArray:
        """Mark the days whose speeds do not count."""
        faulty = self._faulty(day, [period for period in self.periods if period.fault.affects_speeds])
        return faulty | overridden(day, self.overrides, OverrideAction.EXCLUDE)

    def counted(self, end: datetime | None = None) -> RecordColumns:
        """What a fit may use, up to `end`. The bad periods are still those that the whole record shows."""
        day, hours = self.days["day"], valid_hours(self.days)
        events = self._counted_peaks(observed=day[hours > 0])
        if end is not None:
            events = events[events["time"] <= end.timestamp()]
            hours = np.minimum(hours, (end.timestamp() + 1) / HOUR_S - 24.0 * day)
        turned = [period for period in self.periods if not period.fault.affects_speeds]
        events["direction_deg"][self._faulty(events["time"] // DAY_S, turned)] = np.nan
        valid = (hours > 0) & ~self.excluded(day)
        return RecordColumns(events, day[valid], hours[valid], self.doubtful_site)

    def _faulty(self, day: IntArray, found: list[Period]) -> BoolArray:
        return covered(day, found) & ~overridden(day, self.overrides, OverrideAction.KEEP)

    def _counted_peaks(self, observed: IntArray) -> Peaks:
        """The events on valid days, and those with an operator's verdict unless an override excludes their day."""
        day = self.trusted_peaks["time"] // DAY_S
        decided = self.trusted_peaks["decided"] & ~overridden(day, self.overrides, OverrideAction.EXCLUDE)
        on_valid_day = np.isin(day, observed) & ~self.excluded(day)
        counted: Peaks = self.trusted_peaks[on_valid_day | decided]
        return counted


def screen_stations(
    connection: Connection, days: Mapping[str, Days], *, thunder: bool
) -> dict[str, ScreenedRecord]:
    """Join the stations' days with their events and overrides."""
    events = peaks.load(connection, days.keys(), thunder=thunder)
    overrides = periods.overrides(connection, days.keys())
    doubtful = {
        id_ for id_, station in stations.find(connection, days.keys()).items() if station.doubtful_site
    }
    return {id_: ScreenedRecord(days[id_], events[id_], overrides[id_], id_ in doubtful) for id_ in days}


def screen_station(connection: Connection, station: str, *, thunder: bool = False) -> ScreenedRecord:
    """A station's screened record, up to date even if the fitter is behind."""
    stations.require(connection, station)
    days = daily_summaries.current(connection, [station])
    return screen_stations(connection, days, thunder=thunder)[station]
