"""The top mean wind of each month and year, corrected for how often the station reported (Gatey 2011, 3.4)."""

from collections.abc import Iterable
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

import numpy as np

from windstream.exposure.disjunct import RAREST_SECTOR, continuous_ratio, disjunct_ratio
from windstream.exposure.eras import Era, in_order, require_sectors, sector_of
from windstream.exposure.standard import known_era, known_factors
from windstream.model.errors import WindstreamError
from windstream.model.series import FloatArray, IntArray, Series
from windstream.model.times import DAY_S, HOUR_S, from_seconds

_HOURLY_HOURS = 23  # Gatey: over 22 reports a day
_DAYTIME_HOURS = 10
_INTERVALS_H = (2, 3, 4, 6)
_MEAN_H = 1 / 6


class MeanMaximum(NamedTuple):
    """A month's or year's highest mean wind. The corrected speeds are None if reports were too sparse."""

    time: datetime
    days: int  # with reports, in the month or year
    sampling: str | None  # of the month that holds it
    observed_ms: float
    factor: float | None  # for height and terrain, if standardised; the corrected speeds include it
    hourly_ms: float | None  # as hourly reports would have given it
    continuous_ms: float | None  # as unbroken 10-minute means would; None for daytime reports


class WindSector(NamedTuple):
    """One of `sectors` equal sectors, counted clockwise from 0 at north."""

    place: int
    sectors: int
    frequency: float  # the share of the whole record's winds that come from it


def monthly_maxima(
    series: Series, eras: Iterable[Era] | None = None, sector: WindSector | None = None
) -> list[MeanMaximum]:
    """Each month's top mean wind in one station's `usable_series`, from all directions or from one `sector`.

    `eras` standardises it (Vallis equation 6.3).
    """
    if len(series.stations) > 1:
        raise WindstreamError("mean winds are corrected for one station at a time")
    series = series.take(np.flatnonzero(~np.isnan(series.speed_ms)))
    factors = None if eras is None else _mean_factors(series, in_order(eras))
    speeds_ms = series.speed_ms if factors is None else series.speed_ms * factors
    month = series.time.astype("M8[s]").astype("M8[M]")
    counts = np.full(len(series), True) if sector is None else _places(series, sector.sectors) == sector.place
    maxima = []
    for each in np.unique(month[counts]):
        rows = np.flatnonzero(month == each)
        top = rows[np.where(counts[rows], speeds_ms[rows], -1).argmax()]
        sampling, interval_h = _sampling(series.time[rows])
        maxima.append(
            MeanMaximum(
                from_seconds(series.time[top]),
                len(np.unique(series.time[rows] // DAY_S)),
                sampling,
                float(series.speed_ms[top]),
                None if factors is None else float(factors[top]),
                *_corrected_ms(float(speeds_ms[top]), sampling, interval_h, sector),
            )
        )
    return maxima


def wind_sectors(parts: Iterable[Series], sectors: int) -> list[WindSector]:
    """The sectors of a record that comes in one or more parts. Calm and variable winds belong to none."""
    require_sectors(sectors)
    counts = np.zeros(sectors + 1, int)
    for part in parts:
        counts += np.bincount(_places(part, sectors)[~np.isnan(part.speed_ms)], minlength=sectors + 1)
    shares = counts[:-1] / max(1, counts.sum())
    return [WindSector(place, sectors, share) for place, share in enumerate(shares.tolist())]


def yearly_maxima(monthly: Iterable[MeanMaximum]) -> list[MeanMaximum]:
    """Each calendar year's highest of the `monthly_maxima`, compared after their correction for sampling."""

    def best_known_ms(month: MeanMaximum) -> float:
        return month.hourly_ms or month.observed_ms * (month.factor or 1)

    years = [list(months) for _, months in groupby(sorted(monthly), key=lambda month: month.time.year)]
    return [max(year, key=best_known_ms)._replace(days=sum(month.days for month in year)) for year in years]


def _places(series: Series, sectors: int) -> IntArray:
    """Each wind's sector, or `sectors` if it has no direction."""
    places = (series.direction_deg * sectors / 360 + 0.5) // 1 % sectors
    return np.where(np.isnan(places) | (series.speed_ms == 0), sectors, places).astype(np.int64)


def _corrected_ms(
    speed_ms: float, sampling: str | None, interval_h: float | None, sector: WindSector | None
) -> tuple[float | None, float | None]:
    """As hourly and as continuous reports would have given it. Gatey's cubics are for all directions only."""
    if sector is None:
        return (
            None if sampling is None else speed_ms / disjunct_ratio(speed_ms, sampling),
            None if interval_h is None else speed_ms / continuous_ratio(interval_h),
        )
    if interval_h is None or sector.frequency < RAREST_SECTOR:
        return None, None
    continuous_ms = speed_ms / continuous_ratio(interval_h, sector.frequency)
    return continuous_ms * continuous_ratio(min(1, interval_h), sector.frequency), continuous_ms


def _sampling(times: IntArray) -> tuple[str | None, float | None]:
    """Its name and interval in hours, from the hours of the day that have a report on most days."""
    reported = np.unique(times // HOUR_S)
    hours = np.flatnonzero(2 * np.bincount(reported % 24, minlength=24) >= len(np.unique(reported // 24)))
    if len(hours) >= _HOURLY_HOURS:
        return "hourly", float(np.clip(np.median(np.diff(times)) / HOUR_S, _MEAN_H, 1))
    if not len(hours):
        return None, None
    gaps_h = np.diff(hours, append=hours[0] + 24)
    if len(hours) >= _DAYTIME_HOURS and np.median(gaps_h) == 1 and gaps_h.max() > _INTERVALS_H[0]:
        return "daytime", None
    interval_h = next((each for each in _INTERVALS_H if each >= gaps_h.max()), None)
    return (None if interval_h is None else f"{interval_h}-hourly"), interval_h


def _mean_factors(series: Series, ordered: list[Era]) -> FloatArray:
    """A wind with no direction takes its era's largest factor."""
    days = series.time.astype("M8[s]").astype("M8[D]")
    era_of = np.searchsorted(np.array([era.first_day for era in ordered], "M8[D]"), days, side="right")
    factors = np.empty(len(series))
    for place in np.unique(era_of):
        rows = np.flatnonzero(era_of == place)
        by_sector = [each.mean for each in known_factors(known_era(ordered, days[rows[0]].item()))]
        directions_deg, which = np.unique(series.direction_deg[rows], return_inverse=True)
        by_direction = [
            max(by_sector) if np.isnan(degrees) else by_sector[sector_of(degrees, len(by_sector))]
            for degrees in directions_deg.tolist()
        ]
        factors[rows] = np.array(by_direction)[which]
    return factors
