"""Directional factors: the design gust from each direction, as a share of the worst (Gatey 2011, 4.4.4)."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple, NotRequired

import numpy as np

from windstream.extremes.fit import DonorJson, Fit, StormType
from windstream.extremes.inputs import counted_peaks
from windstream.extremes.options import FitOptions
from windstream.extremes.station import StationFits
from windstream.model.errors import WindstreamError
from windstream.model.neighbours import Neighbour
from windstream.model.record import Peak, Record
from windstream.model.replies import TypedDict

_MOST_SECTORS = 36  # reports give directions in tens of degrees


class SectorJson(TypedDict):
    direction_deg: float
    factor: float | None
    return_period: float | None
    gust_ms: float | None
    lower_ms: float | None
    upper_ms: float | None
    storms: int
    reason: str | None
    notes: list[str]
    donors: NotRequired[list[DonorJson]]


class Sector(NamedTuple):
    """One wind direction's fit. Its factor is its return level divided by that of the worst sector."""

    direction_deg: float  # its centre
    factor: float | None  # None where the fit has a reason
    fit: Fit  # of the gusts' components from this sector, at the one return period

    def as_json(self) -> SectorJson:
        years, gust_ms, lower_ms, upper_ms = self.fit.levels[0] if self.fit.levels else (None,) * 4
        sector: SectorJson = {
            "direction_deg": self.direction_deg,
            "factor": self.factor,
            "return_period": years,
            "gust_ms": gust_ms,
            "lower_ms": lower_ms,
            "upper_ms": upper_ms,
            "storms": self.fit.storms,
            "reason": self.fit.reason,
            "notes": list(self.fit.notes),
        }
        if self.fit.method == "regional":
            sector["donors"] = self.fit.as_json()["donors"]
        return sector


def directional_factors(
    record: Record,
    options: FitOptions | None = None,
    *,
    sectors: int = 12,
    return_period: float = 50,
    neighbours: Mapping[Neighbour, Record] | None = None,
) -> list[Sector]:
    """Fit all storm types together in each sector, clockwise from north, for a `return_period` in years.

    Each gust contributes its component along every sector, so one storm cannot mask the adjacent sectors.
    The method `regional` borrows from the same sector at the `neighbours`.
    """
    if sectors not in range(2, _MOST_SECTORS + 1):
        raise WindstreamError(f"sectors must be a whole number from 2 to {_MOST_SECTORS}, not {sectors!r}")
    options = replace(options or FitOptions(), return_periods=(return_period,), mixing="pooled")
    peaks = counted_peaks(record)
    donors = {
        each: (other, counted_peaks(other))
        for each, other in (neighbours or {}).items()
        if options.is_regional
    }
    width_deg = 360 / sectors
    fits = {}
    for centre_deg in np.arange(0, 360 - width_deg / 2, width_deg).tolist():
        resolved = replace(record, peaks=_components(peaks, centre_deg, width_deg))
        around = {
            each: replace(other, peaks=_components(theirs, centre_deg, width_deg))
            for each, (other, theirs) in donors.items()
        }
        fit = StationFits.of(resolved, options, around).fit(StormType.MIXED)
        fits[centre_deg] = replace(fit, notes=fit.notes + _doubts(fit, peaks))
    worst = max((fit.levels[0].gust_ms for fit in fits.values() if fit.levels), default=0)
    return [
        Sector(centre_deg, round(fit.levels[0].gust_ms / worst, 3) if fit.levels and worst else None, fit)
        for centre_deg, fit in fits.items()
    ]


def _components(peaks: list[Peak], centre_deg: float, width_deg: float) -> tuple[Peak, ...]:
    """Each gust's largest component along the middles of the sector's thirds, if it blows from that side."""
    azimuths_deg = centre_deg + width_deg / 3 * np.array([[-1], [0], [1]])
    directions_deg = np.array([peak.direction_deg for peak in peaks], dtype=float)  # None becomes NaN
    shares = np.cos(np.radians(directions_deg - azimuths_deg)).max(axis=0).round(6).tolist()
    return tuple(
        peak._replace(gust_ms=peak.gust_ms * share)
        for peak, share in zip(peaks, shares, strict=True)
        if share > 0
    )


def _doubts(fit: Fit, peaks: list[Peak]) -> tuple[str, ...]:
    if not fit.levels:
        return ()
    notes = []
    weakest_ms = fit.sample[-1].gust_ms
    if aimless := [
        peak.gust_ms for peak in peaks if peak.direction_deg is None and peak.gust_ms > weakest_ms
    ]:
        notes.append(f"Gusts with no direction are left out: {len(aimless)}, up to {max(aimless):.1f} m/s.")
    if weakest_ms < min(peak.gust_ms for peak in peaks):
        notes.append("The fit reaches below the weakest gust recorded as an event, so this factor is rough.")
    return tuple(notes)
