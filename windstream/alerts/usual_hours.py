"""The hours at which a station can be expected to report. Hours are counted from the Unix epoch."""

from collections.abc import Set

DAYS_LOOKED_AT = 14
DAYS_FOR_CLOSURES = 21  # shows each weekday at least twice
_LEAST_DAYS = 3
_USUAL_SHARE = 0.7  # five days in seven are enough
_DAY, _WEEK = 24, 168


def missed_hours(reported: Set[int], start: int, end: int) -> int:
    """How many of the hours from `start` to before `end` the station would usually have reported in.

    An hour is usual if it had a report on most days, and on the same day a week before: so an aerodrome that
    closes at night, or at weekends, misses nothing then.
    """
    if not reported:
        return 0
    first, last = min(reported), max(reported)

    def is_usual(hour: int) -> bool:
        days = range(first + (hour - first) % _DAY, last + 1, _DAY)
        a_week_before = hour - _WEEK
        return (
            len(days) >= _LEAST_DAYS
            and sum(day in reported for day in days) >= _USUAL_SHARE * len(days)
            and (a_week_before in reported or not first <= a_week_before <= last)
        )

    return sum(map(is_usual, range(max(start, last + 1), end)))


def is_usually_closed(reported: Set[int], hour: int) -> bool:
    """Whether the station seldom reports at this hour of the day, or has never done so on this day of the week.

    A new or erratic station has no usual hours, but it is not closed either.
    """
    if not reported:
        return False
    first, last = min(reported), max(reported)
    days, weeks = (range(first + (hour - first) % period, last + 1, period) for period in (_DAY, _WEEK))
    if len(days) >= _LEAST_DAYS and sum(day in reported for day in days) <= (1 - _USUAL_SHARE) * len(days):
        return True
    return bool(weeks) and not any(week in reported for week in weeks)
