"""Clock skew: a steady offset between a station's time stamps and the times at which its reports arrive."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from statistics import median_low
from typing import NamedTuple

EARLY_LIMIT = timedelta(hours=1)  # reports are routinely sent up to a quarter of an hour before their stamp
FAR_AHEAD = timedelta(hours=15)  # no time zone is more than 14 hours ahead of UTC
LEAST_SKEW = timedelta(minutes=30)  # less is ordinary delay, or a report sent early
FEED_DELAY = timedelta(minutes=90)  # a public feed seldom takes longer to pass on a METAR
LOOK_BACK = timedelta(hours=7)  # three deliveries of a station that reports every three hours

_LEAST_DELIVERIES = 3
_LEAST_PERIOD = timedelta(minutes=5)
# The offset of a wrong clock is constant. That of a backlog shrinks as the sender catches up.
_DRIFT_SHARE = 0.1
_LEAST_JITTER = timedelta(seconds=30)
_MOST_JITTER = timedelta(minutes=20)
_LEAST_STATIONS = 3


class Delivery(NamedTuple):
    """The reports of one station that arrived together."""

    fetched_at: datetime
    newest_time: datetime
    is_own: bool = True  # sent by the station itself, not fetched from a public feed
    is_metar: bool = False

    @property
    def offset(self) -> timedelta:
        return self.newest_time - self.fetched_at


def steady_offset(deliveries: Sequence[Delivery]) -> timedelta | None:
    """How far the stamps are ahead of their arrival, if the latest deliveries, given in order, agree on it.

    A backlog never agrees: sent at once it is one delivery, and sent in parts its stamps outrun the clock.
    """
    last = deliveries[-1]
    least = most = last.offset
    for count, delivery in enumerate(reversed(deliveries), 1):
        least, most = min(least, delivery.offset), max(most, delivery.offset)
        if most - least > _MOST_JITTER:
            break
        period = last.fetched_at - delivery.fetched_at
        is_steady = most - least <= _LEAST_JITTER + _DRIFT_SHARE * period
        if is_steady and count >= _LEAST_DELIVERIES and period >= _LEAST_PERIOD:
            return most  # the delivery with the least delay
    return None


def shared_offset(offsets: Sequence[timedelta], live_stations: int) -> timedelta | None:
    """The offset that most live stations share, if there is one. That points to the server's own clock."""
    if not offsets:
        return None
    middle = median_low(offsets)
    agreeing = sum(abs(offset - middle) <= _MOST_JITTER for offset in offsets)
    return middle if agreeing >= _LEAST_STATIONS and 2 * agreeing > live_stations else None


def describe_offset(offset: timedelta) -> str:
    """Such as "1 h 10 min ahead of" or "3 h behind"."""
    hours, minutes = divmod(round(abs(offset.total_seconds()) / 60), 60)
    parts = [(hours // 24, "days")] if hours >= 48 else [(hours, "h"), (minutes, "min")]
    length = " ".join(f"{count:,} {unit}" for count, unit in parts if count) or "0 min"
    return f"{length} {'ahead of' if offset > timedelta(0) else 'behind'}"
