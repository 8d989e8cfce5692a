"""The wet reports of a station that count, and the time for which it measured both wind and rain."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from math import isnan
from typing import NamedTuple

import numpy as np

from windstream.analysis.exposure import eras
from windstream.analysis.rain import metar_check
from windstream.analysis.record.screened_record import ScreenedRecord, screen_station
from windstream.extremes.samples import valid_years
from windstream.model.errors import WindstreamError
from windstream.model.events import Verdict
from windstream.model.observations import Kind
from windstream.model.record import Peak, Record
from windstream.model.series import BoolArray, IntArray
from windstream.model.times import DAY_S, HOUR_S, MINUTE_S, from_seconds
from windstream.quality.gusts import STRONG_GUST_MS
from windstream.quality.windows import Windows
from windstream.store import rain, stations
from windstream.store.database import Connection
from windstream.store.rain import Wet
from windstream.store.spans import Span
from windstream.storms.peaks import SEPARATION_S

RESOLUTIONS = {Kind.MINUTE: "minute", Kind.HOURLY: "hourly"}
_PERIOD_S = {Kind.MINUTE: MINUTE_S, Kind.HOURLY: HOUR_S}


class NoRainRecordError(WindstreamError):
    def __init__(self, station: str, cause: str) -> None:
        super().__init__(f"{station} has no record of wind with rain: {cause}")
        self.cause = cause


class RainRecord(NamedTuple):
    station: str
    resolution: str  # of RESOLUTIONS
    wet: Wet
    years: float  # of valid time, wet or dry
    notes: tuple[str, ...] = ()
    standardised: bool = False


def rain_record(connection: Connection, station: str, end: datetime | None = None) -> RainRecord:
    """Read a year at a time. Each report with a gust and rain that count is valid for its own minute or hour."""
    screened = screen_station(connection, station)
    kind, extent = rain.kinds(connection, [station]).get(station), stations.extent(connection, station)
    if kind is None or extent is None:
        raise NoRainRecordError(station, "it has no observations")
    if kind not in RESOLUTIONS:
        raise NoRainRecordError(station, f"it needs one-minute or hourly automatic data, not {kind.name}")
    spans = list(_years(station, extent[0], min(extent[1], end or extent[1])))
    valid_s = sum(_valid_s(connection, span, kind, screened) for span in spans)
    if not valid_s:
        raise NoRainRecordError(station, "no report has both a gust and a rain amount that count")
    parts = [_counted(rain.wet(connection, span, kind), screened) for span in spans]
    has_metars = metar_check.aerodrome_of(station) != station
    wet, notes = _confirmed(connection, spans, parts) if has_metars else (np.concatenate(parts), ())
    return RainRecord(station, RESOLUTIONS[kind], wet, valid_years([valid_s / HOUR_S]), notes)


def standardised(connection: Connection, record: RainRecord, basis: str | None) -> RainRecord:
    """The record standardised on one of exposure.BASES, or as it is if there is no basis."""
    if basis is None:
        return record
    peaks = tuple(
        Peak(from_seconds(time), gust_ms, Verdict.UNDETERMINED, None if isnan(deg) else deg)
        for time, gust_ms, _, deg, _ in record.wet.tolist()
    )
    corrected, notes = eras.standardised(connection, record.station, Record(peaks, {}), basis)
    wet = record.wet.copy()
    wet["gust_ms"] = [peak.gust_ms for peak in corrected.peaks]
    return record._replace(wet=wet, notes=record.notes + notes, standardised=True)


def _years(station: str, first: datetime, last: datetime) -> Iterator[Span]:
    for year in range(first.year, last.year + 1):
        start, stop = datetime(year, 1, 1, tzinfo=UTC), datetime(year + 1, 1, 1, tzinfo=UTC)
        yield Span(station, start, min(last, stop - timedelta(seconds=1)))


def _valid_s(connection: Connection, span: Span, kind: Kind, screened: ScreenedRecord) -> int:
    day, reports = rain.watched(connection, span, kind)
    full_day = DAY_S // _PERIOD_S[kind]
    if len(day) and np.median(reports) > full_day:
        raise NoRainRecordError(
            span.station,
            f"in {span.first.year} it reports too often for its rain to be {RESOLUTIONS[kind]} totals",
        )
    return int(np.minimum(reports, full_day)[~screened.exclusions.of_means(day)].sum()) * _PERIOD_S[kind]


def _counted(wet: Wet, screened: ScreenedRecord) -> Wet:
    wet = wet[~screened.exclusions.of_means(wet["time"] // DAY_S) & ~_suspect(wet, screened)]
    wet["direction_deg"][screened.exclusions.faulty(wet["time"] // DAY_S, "directions")] = np.nan
    return wet


def _suspect(wet: Wet, screened: ScreenedRecord) -> BoolArray:
    """Mark suspect events, and strong gusts near one: those were never classified as events of their own."""
    suspect_s = np.setdiff1d(screened.peaks["time"], screened.trusted_peaks["time"])

    def around(event_s: IntArray) -> Windows:
        return Windows.between(event_s, wet["time"] - SEPARATION_S, wet["time"] + SEPARATION_S)

    suspects = around(suspect_s)
    trusted_ms = around(screened.trusted_peaks["time"]).highest(screened.trusted_peaks["gust_ms"])
    unconfirmed = (wet["gust_ms"] >= STRONG_GUST_MS) & ~(wet["gust_ms"] <= trusted_ms)
    return np.isin(wet["time"], suspect_s) | (unconfirmed & (suspects.stop > suspects.first))


def _confirmed(connection: Connection, spans: list[Span], parts: list[Wet]) -> tuple[Wet, tuple[str, ...]]:
    """The minutes that the aerodrome's METARs do not contradict, and what the comparison found."""
    outcomes = [metar_check.compare(connection, span, wet) for span, wet in zip(spans, parts, strict=True)]
    tested, failed = np.concatenate(outcomes, axis=1)
    wet, aerodrome = np.concatenate(parts), metar_check.aerodrome_of(spans[0].station)
    if not tested.any():
        return wet, (
            f"No wet minute was compared with METARs, as the archive has none of {aerodrome} for them.",
        )
    notes = [f"Wet minutes compared with the METARs of {aerodrome}: {tested.sum()} of {len(wet)}."]
    if len(dropped := wet[failed]):
        top = dropped[dropped["gust_ms"].argmax()]
        notes.append(
            f"Minutes left out, as the METARs know of no such gust or rain: {len(dropped)}, the windiest"
            f" {top['gust_ms']:.1f} m/s at {from_seconds(top['time']):%Y-%m-%d %H:%M}."
        )
    return wet[~failed], tuple(notes)
