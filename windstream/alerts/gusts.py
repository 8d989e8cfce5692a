"""A station's gusts, strong and calm, as alerts see them."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from operator import attrgetter
from typing import NamedTuple

from windstream.alerts.thresholds import meets
from windstream.model.alerts import InReach, Thresholds
from windstream.model.decisions import OPERATOR_RULE
from windstream.model.events import Verdict
from windstream.model.sources import SOURCES
from windstream.store import archive, events, strong_gusts
from windstream.store.database import Connection
from windstream.store.events import EventKey, StoredEvent
from windstream.store.spans import Span, instants, joined
from windstream.storms.peaks import SEPARATION_S

_PEAK_REACH = timedelta(days=1)
_REJECTION_REACH = timedelta(hours=1)  # rejecting a peak also dismisses the lesser gusts this close to it
_REPORT_TIME = attrgetter("event.report_time")


class Gust(NamedTuple):
    """One report's gust. Only a peak has an event, so a lesser strong gust is trusted as far as its peak is."""

    report_time: datetime
    gust_ms: float
    received_at: datetime
    stored: StoredEvent | None = None
    is_suspect: bool = False
    is_rejected: bool = False
    is_estimated: bool = False  # from the mean wind
    origin: InReach | None = None  # its station, among the gusts of a site
    stamped_at: datetime | None = (
        None  # the report's own time, if `report_time` is corrected for a wrong clock
    )

    @property
    def station(self) -> str | None:
        """It tells the stations of a site apart. A single station's gusts have none."""
        return self.origin.station if self.origin else None

    def counts_under(self, thresholds: Sequence[Thresholds]) -> bool:
        if not self.is_suspect:
            return any(meets(self.gust_ms, ms) for own in thresholds for ms in (own.warning_ms, own.rare_ms))
        return not self.is_rejected and any(meets(self.gust_ms, each.suspicious_ms) for each in thresholds)


def load_gusts(
    connection: Connection, wanted: Sequence[Span], least_ms: float
) -> defaultdict[str, list[Gust]]:
    """Each station's usable gusts in these spans, and its suspect events from `least_ms` up, in time order."""
    wanted = joined(wanted, timedelta(0))
    speeds = strong_gusts.observed(connection, wanted, 0)
    arrivals = strong_gusts.arrivals(connection, wanted)
    peaks: defaultdict[str, list[StoredEvent]] = defaultdict(list)
    found = {}
    for stored in sorted(events.in_spans(connection, wanted, least_ms), key=_REPORT_TIME):
        station, time = stored.key
        peaks[station].append(stored)
        gust = Gust(time, stored.event.gust_ms, arrivals.get(stored.key, time), stored)
        found[stored.key] = _judged_as(gust, stored)
    for key in speeds.keys() - found.keys():
        gust_ms, is_measured = speeds[key]
        gust = Gust(key[1], round(gust_ms, 2), arrivals.get(key, key[1]), is_estimated=not is_measured)
        peak = _peak_over(gust, peaks[key[0]]) if gust.gust_ms >= least_ms else None
        found[key] = _judged_as(gust, peak) if peak else gust
    gusts = defaultdict(list)
    for key in sorted(found):
        gusts[key[0]].append(found[key])
    return gusts


def came_live(connection: Connection, keys: Sequence[EventKey], arrived: Sequence[Span]) -> bool:
    """Whether one of these reports is in the live batch, or came from a feed before. Imports raise no alert."""
    if any(span.station == id_ and span.first <= time <= span.last for span in arrived for id_, time in keys):
        return True
    reports = archive.read(connection, instants(keys))
    return any(report.source in SOURCES and SOURCES[report.source].is_feed for report, _ in reports)


def is_decided(stored: StoredEvent) -> bool:
    """An operator gave the verdict, or rejected the wind."""
    return stored.judgement.rule.startswith(OPERATOR_RULE)


def _peak_over(gust: Gust, peaks: Sequence[StoredEvent]) -> StoredEvent | None:
    """The higher event that keeps a gust from being one: a trusted one close by, or else the nearest."""

    def preference(peak: StoredEvent) -> tuple[bool, float]:
        apart_s = abs((peak.event.report_time - gust.report_time).total_seconds())
        return peak.judgement.verdict == Verdict.SUSPECT or apart_s > SEPARATION_S, apart_s

    first = bisect_left(peaks, gust.report_time - _PEAK_REACH, key=_REPORT_TIME)
    end = bisect_right(peaks, gust.report_time + _PEAK_REACH, key=_REPORT_TIME)
    higher = (peak for peak in peaks[first:end] if meets(peak.event.gust_ms, gust.gust_ms))
    return min(higher, key=preference, default=None)


def _judged_as(gust: Gust, peak: StoredEvent) -> Gust:
    if peak.judgement.verdict != Verdict.SUSPECT:
        return gust
    is_close = abs(peak.event.report_time - gust.report_time) <= _REJECTION_REACH
    return gust._replace(is_suspect=True, is_rejected=is_close and is_decided(peak))
