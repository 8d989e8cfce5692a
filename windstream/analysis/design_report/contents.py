"""All that a station's report says, as JSON."""

from dataclasses import replace
from datetime import date, datetime
from importlib.metadata import version
from typing import Any

from windstream import extremes
from windstream.analysis.exposure import eras
from windstream.analysis.fits import fits
from windstream.analysis.rain import rain
from windstream.analysis.rain.wet_record import NoRainRecordError
from windstream.analysis.record import health
from windstream.extremes import METHODS, FitOptions, RainOptions
from windstream.model.events import Verdict
from windstream.model.record import Record
from windstream.model.serialise import Json, Row
from windstream.queries import events
from windstream.store import schema, stations
from windstream.store.database import Connection
from windstream.store.listings import Selection

COMPARED_PERIODS = (10, fits.DESIGN_YEARS, 100)
_TOP_STORMS = 15
_TOP_SUSPECTS = 10


def gather(
    connection: Connection,
    station: str,
    options: FitOptions,
    now: datetime,
    end: datetime | None = None,
    standardise: str | None = None,
) -> Json:
    """Every fit is made afresh from one record, so the page agrees with itself."""
    measured = fits.record(connection, station, end, thunder=options.separation == "thunder")
    record, exposure_notes = eras.standardised(connection, station, measured, standardise)
    options = replace(options, return_periods=(*options.return_periods, fits.DESIGN_YEARS))
    by_type = [fit.as_json() for fit in extremes.fit_record(record, options)]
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
        "options": options.as_json(),
        "health": _until(health.health(connection, station), end),
        "suspects": events.page(connection, suspects, verdicts=[Verdict.SUSPECT], strongest_first=True),
        "fits": by_type,
        "storms": _top_storms(record, measured, by_type[-1], options),
        "yearly_tops": _yearly_tops(record),
        "methods": [_compared(record, options, method=method) for method in METHODS],
        "mixings": [_compared(record, options, mixing=way) for way in ("pooled", "combined", "envelope")],
        "directions": [sector.as_json() for sector in extremes.directional_factors(record, options)],
        "rain": _rain(connection, station, end, standardise),
    }


def _until(whole: Json, end: datetime | None) -> Json:
    """The parts of a station's health that had begun by `end`."""
    last_day = date.max if end is None else end.date()
    begun = {
        name: [each for each in whole[name] if each["first_day"] <= last_day]
        for name in ("periods", "excluded", "overrides")
    }
    return begun | {
        name: [each for each in whole[name] if each["month"] <= last_day.isoformat()]
        for name in ("months", "change_points")
    }


def _top_storms(record: Record, measured: Record, mixed: Row, options: FitOptions) -> list[Json]:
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


def _compared(record: Record, options: FitOptions, **change: Any) -> Json:
    """The mixed fit with one choice changed."""
    changed = replace(options, return_periods=COMPARED_PERIODS, **change)
    fit: Json = dict(extremes.fit_record(record, changed)[-1].as_json())
    del fit["sample"]
    return fit | {"asked": change, "description": METHODS[changed.method].description}


def _rain(connection: Connection, station: str, end: datetime | None, standardise: str | None) -> Json | None:
    try:
        return rain.compute(connection, station, RainOptions(), end, standardise)
    except NoRainRecordError:
        return None
