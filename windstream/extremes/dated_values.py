"""What a user's dated speeds are, judging by their dates, and the sample that a method takes from them."""

from calendar import monthrange
from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from enum import Enum
from itertools import pairwise

from windstream.extremes.estimate import Sampling
from windstream.extremes.options import FitOptions
from windstream.extremes.samples import Sample, draw_sample
from windstream.model.errors import WindstreamError
from windstream.model.events import Verdict
from windstream.model.record import Peak

_FEWEST_STORMS_A_YEAR = 1.5  # fewer may as well be annual maxima with a mistyped year
_FEWEST_MONTHS = 12


class Spacing(Enum):
    ANNUAL = "one a year"
    DAILY = "a record of every day"
    MONTHLY = "a record of every month"
    STORMS = "storm peaks"


def find_spacing(
    times_by_station: Sequence[Sequence[datetime]], *, has_days: bool, has_months: bool
) -> Spacing:
    """Raises WindstreamError if there are several values a year, and the dates cannot tell what they are."""
    starts = range(1, 13) if has_months else [1]  # a year of maxima may start in any month
    if all(any(_is_annual(times, start) for start in starts) for times in times_by_station):
        return Spacing.ANNUAL
    days = [sorted({time.toordinal() for time in times}) for times in times_by_station]
    if has_days and _share_consecutive(days) > 0.5:
        return Spacing.DAILY
    months = [sorted(time.year * 12 + time.month for time in times) for times in times_by_station]
    if has_months and _share_consecutive(months) > 0.8 and sum(map(len, months)) >= _FEWEST_MONTHS:
        return Spacing.MONTHLY
    counts = Counter((station, time.year) for station, times in enumerate(times_by_station) for time in times)
    if has_days and counts.total() >= _FEWEST_STORMS_A_YEAR * len(counts):
        return Spacing.STORMS
    (_, year), count = counts.most_common(1)[0]
    raise WindstreamError(
        f"{year} has {count} values, so they are not annual maxima: keep one a year, "
        "or if they are independent storms, give their valid time with --years"
    )


def sample_of(
    times: Sequence[datetime],
    speeds_ms: Sequence[float],
    spacing: Spacing,
    sampling: Sampling,
    options: FitOptions,
) -> Sample:
    """One station's sample, drawn as from the archive. Storm peaks are taken to cover all days between them."""
    highest: dict[datetime, float] = {}
    for time, speed_ms in zip(times, speeds_ms, strict=True):
        key = time.replace(minute=0, second=0)  # storms are at least an hour apart
        highest[key] = max(speed_ms, highest.get(key, 0))
    peaks = [Peak(time, speed_ms, Verdict.UNDETERMINED) for time, speed_ms in highest.items()]
    return draw_sample(peaks, dict.fromkeys(_valid_days(times, spacing), 24), sampling, options)


def _valid_days(times: Sequence[datetime], spacing: Spacing) -> set[date]:
    days = {time.date() for time in times}
    if spacing is Spacing.MONTHLY:
        return {day.replace(day=n + 1) for day in days for n in range(monthrange(day.year, day.month)[1])}
    if spacing is Spacing.STORMS:
        first = min(days)
        return {first + timedelta(days=n) for n in range((max(days) - first).days + 1)}
    return days


def _is_annual(times: Sequence[datetime], start_month: int) -> bool:
    return len({time.year - (time.month < start_month) for time in times}) == len(times)


def _share_consecutive(numbers_by_station: list[list[int]]) -> float:
    steps = [after - before for numbers in numbers_by_station for before, after in pairwise(numbers)]
    return steps.count(1) / len(steps) if steps else 1.0
