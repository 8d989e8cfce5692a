"""The contents of a station's design report, as JSON."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, datetime
from importlib.metadata import version
from typing import Any, cast

from windstream import extremes
from windstream.analysis.exposure import eras, landcover
from windstream.analysis.exposure.replies import ComparedLandCover, EraJson
from windstream.analysis.fits import fits
from windstream.analysis.rain import rain
from windstream.analysis.rain.rain import WindWithRain
from windstream.analysis.rain.wet_record import NoRainRecordError
from windstream.analysis.record import health
from windstream.analysis.record.replies import Health, HealthHistory, StormLeftOut
from windstream.extremes import METHODS, FitOptions, RainOptions
from windstream.extremes.directions import SectorJson
from windstream.extremes.fit import FitJson, FitSummaryJson
from windstream.model.events import Verdict
from windstream.model.record import Record
from windstream.model.replies import TypedDict
from windstream.model.serialise import Json, Row
from windstream.queries import events, stored_fits
from windstream.store import schema, stations
from windstream.store.database import Connection
from windstream.store.listings import Selection

COMPARED_PERIODS = (10, fits.DESIGN_YEARS, 100)
_TOP_STORMS = 15
_TOP_SUSPECTS = 10


class ReportOptions(FitOptions):
    def ignored(self) -> dict[str, str]:
        """The report compares every method, so an option is ignored only if none of them reads it."""
        by_method = [
            FitOptions.ignored(replace(self, method=name, return_periods=COMPARED_PERIODS))
            for name in METHODS
        ]
        unused = [field for field in by_method[0] if all(field in each for each in by_method)]
        return dict.fromkeys(unused, "beside the other options, no method in the report uses it")


class ComparedFit(FitSummaryJson):
    asked: dict[str, str]  # the option that differs from the main fit
    description: str


class DesignReport(TypedDict):
    station: Row  # a Station's fields
    made_at: datetime
    to: datetime | None
    version: str
    simulated: bool
    standardised: bool
    exposure_notes: list[str]
    eras: list[EraJson]
    land_cover: ComparedLandCover | None
    options: Row  # FitOptions' fields
    health: HealthHistory
    strongest_left_out: StormLeftOut | None
    suspects: Sequence[Row]
    fits: list[FitJson]
    regional: FitJson  # the mixed fit by the regional method
    favoured: stored_fits.Favoured
    storms: Sequence[Row]  # a Peak's fields, `measured_ms` and `return_period_years`
    yearly_tops: Sequence[Row]  # a Peak's fields
    methods: list[ComparedFit]
    mixings: list[ComparedFit]
    directions: list[SectorJson]
    rain: WindWithRain | None


def gather(
    connection: Connection,
    station: str,
    options: FitOptions,
    now: datetime,
    end: datetime | None = None,
    standardise: str | None = None,
) -> DesignReport:
    """The report's contents. Every fit is computed now from one record, so all the sections are consistent."""
    station = stations.require(connection, station).id
    records = fits.records_for(connection, options, end, standardise)
    measured, (record, exposure_notes) = records.measured(station), records.of(station)
    options = replace(options, return_periods=(*options.return_periods, fits.DESIGN_YEARS))
    regional = replace(options, method="regional")
    around = fits.neighbourhood(records, station, regional)
    donors = records.of_donors(around)

    def fitted(chosen: FitOptions) -> list[FitJson]:
        found = extremes.fit_record(record, chosen, neighbours=donors)
        notes = around.notes if chosen.is_regional else ()
        return [replace(fit, notes=fit.notes + notes).as_json() for fit in found]

    by_type = fitted(options)
    sectors = extremes.directional_factors(record, options, neighbours=donors)
    suspects = Selection(station, None, end, _TOP_SUSPECTS)
    return {
        "station": stations.require(connection, station)._asdict(),
        "made_at": now,
        "to": end,
        "version": version("windstream"),
        "simulated": bool(schema.is_simulated(connection)),
        "standardised": standardise is not None,
        "exposure_notes": list(exposure_notes),
        "eras": eras.eras(connection, station),
        "land_cover": landcover.saved_land_cover(connection, station, end.date() if end else None),
        "options": options.as_json(),
        "health": _until(health.health(connection, station), end),
        "strongest_left_out": records.strongest_left_out(station),
        "suspects": events.page(connection, suspects, verdicts=[Verdict.SUSPECT], strongest_first=True),
        "fits": by_type,
        "regional": by_type[-1] if options.is_regional else fitted(regional)[-1],
        "favoured": stored_fits.favoured(connection),
        "storms": _top_storms(record, measured, by_type[-1], options),
        "yearly_tops": _yearly_tops(record),
        "methods": [_compared(fitted, options, method=method) for method in METHODS],
        "mixings": [_compared(fitted, options, mixing=way) for way in ("pooled", "combined", "envelope")],
        "directions": [sector.as_json() for sector in sectors],
        "rain": _rain(connection, station, end, standardise),
    }


def _until(whole: Health, end: datetime | None) -> HealthHistory:
    """The parts of a station's health that had begun by `end`."""
    last_day = date.max if end is None else end.date()
    return {
        "periods": [each for each in whole["periods"] if each["first_day"] <= last_day],
        "excluded": [each for each in whole["excluded"] if each["first_day"] <= last_day],
        "overrides": [each for each in whole["overrides"] if each["first_day"] <= last_day],
        "months": [each for each in whole["months"] if each["month"] <= last_day.isoformat()],
        "change_points": [each for each in whole["change_points"] if each["month"] <= last_day.isoformat()],
    }


def _top_storms(record: Record, measured: Record, mixed: FitJson, options: FitOptions) -> list[Json]:
    measured_ms = {peak.time: peak.gust_ms for peak in measured.peaks}
    return [
        storm._asdict()
        | {
            "measured_ms": measured_ms[storm.time],
            "return_period_years": extremes.return_period(mixed, storm.gust_ms),
        }
        for storm in extremes.independent_storms(record.peaks, options.independence_hours, _TOP_STORMS)
    ]


def _yearly_tops(record: Record) -> list[Json]:
    """Each calendar year's top gust of each verdict."""
    weakest_first = sorted(record.peaks, key=lambda peak: peak.gust_ms)
    tops = {(peak.time.year, peak.verdict): peak for peak in weakest_first}
    return [tops[key]._asdict() for key in sorted(tops)]


def _compared(
    fitted: Callable[[FitOptions], list[FitJson]], options: FitOptions, **change: Any
) -> ComparedFit:
    """The mixed fit with one option changed."""
    changed = replace(options, return_periods=COMPARED_PERIODS, **change)
    fit = fitted(changed)[-1]
    summary = cast(FitSummaryJson, {name: value for name, value in fit.items() if name != "sample"})
    return {**summary, "asked": change, "description": METHODS[changed.method].description}


def _rain(
    connection: Connection, station: str, end: datetime | None, standardise: str | None
) -> WindWithRain | None:
    try:
        return rain.compute(connection, station, RainOptions(), end, standardise)
    except NoRainRecordError:
        return None
