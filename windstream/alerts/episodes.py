"""Group a station's or a site's gusts into storms. A storm ends on observed calm, never by the clock."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache

from windstream.alerts.gusts import Gust
from windstream.alerts.intervals import MISSED_REPORTS, REPORTS_LOOKED_AT, usual_interval
from windstream.alerts.thresholds import least_gust_ms, meets
from windstream.model.alerts import Severity, Thresholds

LAPSE_AFTER = timedelta(hours=24)  # without any usable report; longer than an aerodrome's night
_LONGEST_COVER = 1.5  # in intervals: a calm report says nothing about an outage before it

_Level = tuple[str, Severity]  # a rule's warning threshold, or its severe one


@dataclass
class Storm:
    gusts: list[Gust] = field(default_factory=list)  # the strong ones
    returns: list[datetime] = field(default_factory=list)  # of each gust that came back after a lull
    cleared_at: datetime | None = None  # of the report that completed the all-clear time
    lapsed_after: datetime | None = None  # the last report before a gap that ended the storm unobserved

    @property
    def first_time(self) -> datetime:
        return self.gusts[0].report_time

    @property
    def last_time(self) -> datetime:
        return self.gusts[-1].report_time


class _Schedules:
    """When each station among some gusts reported."""

    def __init__(self, gusts: Sequence[Gust]) -> None:
        self._times: defaultdict[str | None, list[datetime]] = defaultdict(list)
        for gust in gusts:
            self._times[gust.station].append(gust.report_time)
        self.interval = cache(self._interval)

    def _interval(self, station: str | None, until: datetime) -> timedelta:
        times = self._times[station]
        end = bisect_right(times, until)
        return usual_interval(times[max(0, end - 1 - REPORTS_LOOKED_AT) : end])

    def has_enough(self, count: int, time: datetime) -> bool:
        """Whether so many stations were reporting at the time of one station's report."""
        if count == 1:
            return True
        last = {
            id_: times[end - 1] for id_, times in self._times.items() if (end := bisect_right(times, time))
        }
        return sum(time - at <= MISSED_REPORTS * self.interval(id_, at) for id_, at in last.items()) >= count


def group_into_storms(gusts: Sequence[Gust], thresholds: Sequence[Thresholds]) -> list[Storm]:
    """Find the storms in the gusts of a station, or of a site's stations: all of them, in time order."""
    storms: list[Storm] = []
    schedules = None
    least_ms = least_gust_ms(thresholds)
    start = 0
    while start < len(gusts):
        if gusts[start].gust_ms >= least_ms and gusts[start].counts_under(thresholds):
            schedules = schedules or _Schedules(gusts)
            storm, start = _follow(gusts, start, thresholds, schedules)
            storms.append(storm)
        else:
            start += 1
    return storms


def _follow(
    gusts: Sequence[Gust], start: int, thresholds: Sequence[Thresholds], schedules: _Schedules
) -> tuple[Storm, int]:
    """The storm that begins at this index, and the index after its end.

    A station's gust stands until it reports again or has stopped, however calm the other stations are meanwhile.
    """
    storm = Storm()
    min_stations = max(own.min_stations for own in thresholds)
    calm_needed: dict[str, timedelta] = {}  # by rule
    last_reached: dict[_Level, datetime] = {}
    stands_until: defaultdict[_Level, dict[str | None, datetime]] = defaultdict(dict)  # by station
    observed_at = strong_at = gusts[start].report_time
    for index in range(start, len(gusts)):
        gust = gusts[index]
        time, station = gust.report_time, gust.station
        if time - observed_at > LAPSE_AFTER:
            storm.lapsed_after = observed_at
            return storm, index
        reached = list(_levels_reached(gust, thresholds))
        is_observed = bool(reached) or schedules.has_enough(min_stations, time)
        if is_observed:
            if not gust.is_suspect:
                covered = min(time - observed_at, _LONGEST_COVER * schedules.interval(station, strong_at))
                calm_needed = {rule: needed - covered for rule, needed in calm_needed.items()}
            observed_at = time
        # Two strong reports in a row are no lull, however seldom the station reports.
        if any(
            time - last_reached.get(level, time) > timedelta(minutes=own.repeat_after_minutes)
            and not _stands(stands_until[level], time)
            for own, level in reached
        ):
            storm.returns.append(time)
        for standing in stands_until.values():
            standing.pop(station, None)
        for own, level in reached:
            calm_needed[own.rule] = timedelta(minutes=own.all_clear_minutes)
            last_reached[level] = strong_at = time
            stands_until[level][station] = time + MISSED_REPORTS * schedules.interval(station, time)
        if reached:
            storm.gusts.append(gust)
        elif (
            is_observed
            and max(calm_needed.values()) <= timedelta(0)
            and not any(_stands(standing, time) for standing in stands_until.values())
        ):
            storm.cleared_at = time
            return storm, index + 1
    return storm, len(gusts)


def _stands(until: Mapping[str | None, datetime], time: datetime) -> bool:
    return any(time <= end for end in until.values())


def _levels_reached(gust: Gust, thresholds: Sequence[Thresholds]) -> Iterator[tuple[Thresholds, _Level]]:
    for own in thresholds:
        if gust.counts_under([own]):
            yield own, (own.rule, Severity.WARNING)
            if not gust.is_suspect and meets(gust.gust_ms, own.severe_ms):
                yield own, (own.rule, Severity.SEVERE)
