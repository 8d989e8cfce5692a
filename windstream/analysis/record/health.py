"""A station's coverage, the periods left out of its fits, and operators' overrides of them."""

from calendar import monthrange
from collections.abc import Sequence
from dataclasses import asdict
from datetime import date, datetime, timedelta
from typing import cast

import numpy as np

from windstream.analysis.record.reanalysis import comparison
from windstream.analysis.record.replies import (
    BadPeriod,
    ChangePointJson,
    FaultyPeriod,
    Health,
    MonthCoverage,
    OverrideJson,
    Stretch,
)
from windstream.analysis.record.screened_record import ScreenedRecord, screen_station, screen_stations
from windstream.extremes.samples import valid_years
from windstream.model.neighbours import Neighbour
from windstream.model.times import DAY_S
from windstream.quality.health import Override, OverrideAction, Period, change_points
from windstream.quality.health.days import date_of, day_of, valid_hours
from windstream.quality.health.periods import covered, overridden
from windstream.queries import daily_summaries
from windstream.store import changes, neighbours, periods, stale, stations
from windstream.store.database import Connection

__all__ = [
    "SILENT_AFTER",
    "Override",
    "OverrideAction",
    "add_override",
    "change_point_witnesses",
    "described",
    "exclusions",
    "health",
    "running_faults",
    "unhealthy",
]

SILENT_AFTER = timedelta(days=2)
_MOST_NEIGHBOURS = 6  # for change points
_NEIGHBOURS_KM = 150


def health(connection: Connection, station: str) -> Health:
    """A station's health as of this moment, whether or not the fitter has caught up with it."""
    found = screen_station(connection, station)
    return described(station, found, _change_points(connection, station, found))


def described(station: str, found: ScreenedRecord, points: list[ChangePointJson]) -> Health:
    day, hours = found.days["day"], valid_hours(found.days)
    excluded = found.excluded(day)
    return {
        "station": station,
        "first_day": date_of(day[0]) if len(day) else None,
        "last_day": date_of(day[-1]) if len(day) else None,
        "valid_years": valid_years(hours[~excluded].tolist()),
        "excluded_years": valid_years(hours[excluded].tolist()),
        "months": _months(found),
        "periods": [_bad_period(station, found, period) for period in found.periods],
        "excluded": exclusions(found),
        "change_points": points,
        "overrides": [cast(OverrideJson, asdict(override)) for override in reversed(found.overrides)],
        "reference": comparison(found),
    }


def exclusions(found: ScreenedRecord) -> list[Stretch]:
    """The stretches that the fits leave out, after both the rules and the overrides are applied."""
    day = found.days["day"]
    edges = np.flatnonzero(np.diff(found.excluded(day), prepend=False, append=False)).reshape(-1, 2)
    return [{"first_day": date_of(day[first]), "last_day": date_of(day[stop - 1])} for first, stop in edges]


def unhealthy(connection: Connection, now: datetime) -> list[FaultyPeriod]:
    """The bad periods still running at stations that still report, unless an operator has kept their last day.

    The station and the fault identify one: its first day can move as evidence comes in.
    """
    return running_faults(connection, (now - SILENT_AFTER).date())


def running_faults(connection: Connection, reported_since: date) -> list[FaultyPeriod]:
    running = periods.running(connection, reported_since)
    overrides = periods.overrides(connection, running.keys())
    return [
        _faulty_period(station, period)
        for station, found in running.items()
        for period in found
        if not overridden(np.array([day_of(period.last_day)]), overrides[station], OverrideAction.KEEP)[0]
    ]


def add_override(connection: Connection, override: Override) -> OverrideJson:
    """Record an operator's override. Fits on demand follow at once, and stored ones at the fitter's next pass."""
    stations.require(connection, override.station)
    periods.add_override(connection, override)
    stale.mark_stations(connection, [override.station])
    changes.append(connection, "fits", {"stations": [override.station]})
    return cast(OverrideJson, asdict(override))


def _faulty_period(station: str, period: Period) -> FaultyPeriod:
    return cast(FaultyPeriod, {"station": station, **period._asdict(), "excludes": period.fault.excludes})


def _bad_period(station: str, found: ScreenedRecord, period: Period) -> BadPeriod:
    """With the period's top gust, so that an operator can see whether it excludes a real storm."""
    day = found.days["day"]
    kept = overridden(day[covered(day, [period])], found.overrides, OverrideAction.KEEP)
    gusts_ms = found.trusted_peaks["gust_ms"][covered(found.trusted_peaks["time"] // DAY_S, [period])]
    return {
        **_faulty_period(station, period),
        "state": "kept" if kept.all() else "partly_kept" if kept.any() else "in_force",
        "top_gust_ms": float(gusts_ms.max()) if len(gusts_ms) else None,
    }


def change_point_witnesses(nearest_first: Sequence[Neighbour]) -> list[str]:
    return [near.station for near in nearest_first if near.distance_km <= _NEIGHBOURS_KM][:_MOST_NEIGHBOURS]


def _change_points(connection: Connection, station: str, found: ScreenedRecord) -> list[ChangePointJson]:
    """They exclude nothing and are not stored, so they may use the health that neighbours show on their own."""
    nearest = change_point_witnesses(neighbours.of(connection, station, _NEIGHBOURS_KM))
    days = daily_summaries.current(connection, nearest)
    around = screen_stations(connection, days, thunder=False, read_neighbours=None)
    sound = {name: around[name].days_with_sound_means for name in nearest}
    points = change_points(found.days_with_sound_means, sound)
    return [cast(ChangePointJson, point._asdict()) for point in points]


def _months(found: ScreenedRecord) -> list[MonthCoverage]:
    """Every month from the first report to the last. Coverage is the share of it that counts."""
    days = found.days
    if not len(days):
        return []
    month = days["day"].astype("M8[D]").astype("M8[M]")
    place = (month - month[0]).astype(np.int64)
    hours, excluded = valid_hours(days), found.excluded(days["day"])
    columns = (days["reports"], days["flagged"], hours * ~excluded, hours * excluded)
    return [
        {
            "month": f"{start:%Y-%m}",
            "reports": int(reports),
            "flagged": int(flagged),
            "valid_hours": round(valid, 1),
            "excluded_hours": round(left_out, 1),
            "coverage": round(valid / (24 * monthrange(start.year, start.month)[1]), 3),
        }
        for start, reports, flagged, valid, left_out in zip(
            np.arange(month[0], month[-1] + 1).tolist(),
            *(np.bincount(place, column).tolist() for column in columns),
            strict=True,
        )
    ]
