"""Group a station's gusts into storms. A storm ends on observed calm, never by the clock. Pure functions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from windstream.alerts.gusts import Gust
from windstream.alerts.intervals import MISSED_REPORTS, REPORTS_LOOKED_AT, usual_interval
from windstream.alerts.thresholds import meets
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


def group_into_storms(gusts: Sequence[Gust], thresholds: Sequence[Thresholds]) -> list[Storm]:
    """Find the storms in a station's gusts, which are in time order and include the calm ones."""
    storms: list[Storm] = []
    start = 0
    while start < len(gusts):
        if gusts[start].counts_under(thresholds):
            storm, start = _follow(gusts, start, thresholds)
            storms.append(storm)
        else:
            start += 1
    return storms


def _follow(gusts: Sequence[Gust], start: int, thresholds: Sequence[Thresholds]) -> tuple[Storm, int]:
    """The storm that begins at this index, and the index after its end."""
    storm = Storm()
    calm_needed: dict[str, timedelta] = {}  # by rule
    last_reached: dict[_Level, int] = {}
    interval = timedelta(0)
    for index in range(start, len(gusts)):
        gust = gusts[index]
        gap = gust.report_time - gusts[max(index - 1, start)].report_time
        if gap > LAPSE_AFTER:
            storm.lapsed_after = gust.report_time - gap
            return storm, index
        if not gust.is_suspect:
            covered = min(gap, _LONGEST_COVER * interval)
            calm_needed = {rule: needed - covered for rule, needed in calm_needed.items()}
        has_returned = False
        for own, level in _levels_reached(gust, thresholds):
            calm_needed[own.rule] = timedelta(minutes=own.all_clear_minutes)
            if (before := last_reached.get(level)) is not None:
                apart = gust.report_time - gusts[before].report_time
                # Two strong reports in a row are no lull, however seldom the station reports.
                is_lull = before < index - 1 or apart > MISSED_REPORTS * interval
                has_returned |= is_lull and apart > timedelta(minutes=own.repeat_after_minutes)
            last_reached[level] = index
        if has_returned:
            storm.returns.append(gust.report_time)
        if gust.counts_under(thresholds):
            storm.gusts.append(gust)
            recent = gusts[max(0, index - REPORTS_LOOKED_AT) : index + 1]
            interval = usual_interval([each.report_time for each in recent])
        elif max(calm_needed.values()) <= timedelta(0):
            storm.cleared_at = gust.report_time
            return storm, index + 1
    return storm, len(gusts)


def _levels_reached(gust: Gust, thresholds: Sequence[Thresholds]) -> Iterator[tuple[Thresholds, _Level]]:
    for own in thresholds:
        if gust.counts_under([own]):
            yield own, (own.rule, Severity.WARNING)
            if not gust.is_suspect and meets(gust.gust_ms, own.severe_ms):
                yield own, (own.rule, Severity.SEVERE)
