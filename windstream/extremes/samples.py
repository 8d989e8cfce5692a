"""From a record's peaks to the samples that the methods fit."""

import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, date, timedelta
from functools import cached_property
from operator import attrgetter

import numpy as np

from windstream.extremes.donors import TopStorms
from windstream.extremes.estimate import Sampling, storm_count
from windstream.extremes.options import FitOptions
from windstream.model.record import Peak
from windstream.model.times import HOUR_S

HOURS_PER_YEAR = 365.25 * 24
_THRESHOLD_SEARCH_STORMS_PER_YEAR = 30  # a threshold passed more often than this picks no extremes


@dataclass(frozen=True)
class Sample:
    peaks: tuple[Peak, ...]  # largest first
    years: float  # the valid time that they stand for

    @cached_property
    def arrays(self) -> TopStorms:
        gusts_ms = np.array([peak.gust_ms for peak in reversed(self.peaks)], dtype=float)
        return TopStorms(
            gusts_ms, np.array([peak.time.timestamp() for peak in reversed(self.peaks)]), self.years
        )


def valid_years(hours: Iterable[float]) -> float:
    """Rounded, so that a fit is a function of what is stored with it, and need not follow every report."""
    return round(math.fsum(hours) / HOURS_PER_YEAR, 2)


def independent_storms(
    peaks: Iterable[Peak], hours_apart: float = 48, limit: int | None = None
) -> list[Peak]:
    """Decluster peaks: from the largest down, keep each that is at least `hours_apart` from all those kept."""
    storms: list[Peak] = []
    taken_s: list[float] = []
    in_time_order = sorted(peaks, key=attrgetter("time"))  # so that the earlier of equal gusts wins
    for peak in sorted(in_time_order, key=attrgetter("gust_ms"), reverse=True):
        if len(storms) == limit:
            break
        time_s = peak.time.timestamp()
        place = bisect(taken_s, time_s)
        neighbours_s = taken_s[max(place - 1, 0) : place + 1]
        if all(abs(time_s - other) >= hours_apart * HOUR_S for other in neighbours_s):
            taken_s.insert(place, time_s)
            storms.append(peak)
    return storms


def annual_maxima(peaks: Iterable[Peak], valid_hours: Mapping[date, float], options: FitOptions) -> Sample:
    """The largest storm of each year that was watched well enough. A storm at new year counts once."""

    def year_of(day: date) -> int:
        return day.year - (day.month < options.year_start_month)

    hours: defaultdict[int, float] = defaultdict(float)
    for day, valid in valid_hours.items():
        hours[year_of(day)] += valid
    covered = {
        year: valid
        for year, valid in hours.items()
        if valid >= options.min_coverage * _hours_of_year(year, options.year_start_month)
    }
    maxima: dict[int, Peak] = {}
    for storm in independent_storms(peaks, options.independence_hours):
        if (year := year_of(storm.time.astimezone(UTC))) in covered:
            maxima.setdefault(year, storm)
    return Sample(tuple(maxima.values()), valid_years(covered.values()))


def draw_sample(
    peaks: Iterable[Peak], valid_hours: Mapping[date, float], sampling: Sampling, options: FitOptions
) -> Sample:
    if sampling is Sampling.ANNUAL_MAXIMA:
        return annual_maxima(peaks, valid_hours, options)
    years = valid_years(valid_hours.values())
    limit: int | None = storm_count(years, options.storms_per_year)
    if sampling is Sampling.OVER_THRESHOLD:
        if options.threshold_ms is None:
            limit = storm_count(years, max(2 * options.storms_per_year, _THRESHOLD_SEARCH_STORMS_PER_YEAR))
        else:
            peaks, limit = [peak for peak in peaks if peak.gust_ms > options.threshold_ms], None
    return Sample(tuple(independent_storms(peaks, options.independence_hours, limit)), years)


def _hours_of_year(year: int, start_month: int) -> float:
    return (date(year + 1, start_month, 1) - date(year, start_month, 1)) / timedelta(hours=1)
