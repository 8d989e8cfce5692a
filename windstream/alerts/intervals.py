"""How often a station reports, and whether it has stopped. Pure functions."""

from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from itertools import pairwise

from windstream.alerts.gusts import Gust

MISSED_REPORTS = 3
REPORTS_LOOKED_AT = 48
_SHORTEST, _DEFAULT, _LONGEST = timedelta(minutes=1), timedelta(hours=1), timedelta(hours=3)
_LATENESS = timedelta(minutes=5)  # that any report is allowed
_LEAST_UPLOADS = 5  # fewer say nothing about a logger's schedule


def usual_interval(times: Sequence[datetime]) -> timedelta:
    """The upper quartile of the gaps between these times, which neither special reports nor an outage move."""
    gaps = sorted(later - earlier for earlier, later in pairwise(times))
    return min(max(gaps[3 * (len(gaps) - 1) // 4], _SHORTEST), _LONGEST) if gaps else _DEFAULT


def has_stopped(
    gusts: Sequence[Gust], since: datetime, now: datetime, is_closed: Callable[[datetime], bool]
) -> bool:
    """Whether MISSED_REPORTS reports that should have arrived after `since` have not.

    Reports are expected with the delay of the last one, so a slow feed or a wrong station clock is not silence.
    """
    interval, last = _delivery_interval(gusts[-REPORTS_LOOKED_AT:]), gusts[-1]
    arrived_at = arrival(last, now)
    missed, step = 0, max(1, (since - arrived_at) // interval + 1)
    while missed < MISSED_REPORTS and arrived_at + step * interval + _LATENESS <= now:
        missed += not is_closed(last.report_time + step * interval)
        step += 1
    return missed == MISSED_REPORTS


def is_reporting(recent: Sequence[Gust], now: datetime, clock_offset: timedelta) -> bool:
    """Whether a station's wind is known now, whatever the reason if not.

    A backlog that has just arrived says nothing of the present, so a delay counts only once it is the usual one.
    """
    last = recent[-1]
    known_at = arrival(last, now)
    if len({gust.received_at for gust in recent}) < _LEAST_UPLOADS:
        known_at = min(known_at, last.report_time - clock_offset)
    return now < known_at + MISSED_REPORTS * _delivery_interval(recent) + _LATENESS


def _delivery_interval(recent: Sequence[Gust]) -> timedelta:
    interval = usual_interval([gust.report_time for gust in recent])
    uploads = sorted({gust.received_at for gust in recent})
    # A logger may send many reports at once.
    return max(interval, usual_interval(uploads)) if len(uploads) >= _LEAST_UPLOADS else interval


def arrival(gust: Gust, now: datetime) -> datetime:
    """When a gust's report came. If that is in the future, our clock was wrong, and the report's time is nearer."""
    return gust.received_at if gust.received_at <= now else gust.report_time
