"""A station's own climate of gusts, by which a summit's gale and a valley's breeze can be compared."""

from collections.abc import Mapping
from datetime import UTC, datetime
from statistics import median

CLIMATE_MONTHS = 12
_LEAST_MONTHS = 4  # the first may have only a few days, and another may hold a fault


def month_of(time: datetime) -> int:
    """The UTC month, counted from the year 0."""
    utc = time.astimezone(UTC)
    return 12 * utc.year + utc.month - 1


def month_start(month: int) -> datetime:
    return datetime(month // 12, month % 12 + 1, 1, tzinfo=UTC)


def usual_peak_ms(monthly_peaks_ms: Mapping[int, float], time: datetime) -> float | None:
    """The top gust of a typical month: the median over the 12 calendar months before the one of `time`.

    Only past months are used, so a new report never changes the climate of an old event. A median is not moved by
    a few months of false gusts. None if too few months have events.
    """
    now = month_of(time)
    peaks = [
        monthly_peaks_ms[month] for month in range(now - CLIMATE_MONTHS, now) if month in monthly_peaks_ms
    ]
    return round(median(peaks), 1) if len(peaks) >= _LEAST_MONTHS else None
