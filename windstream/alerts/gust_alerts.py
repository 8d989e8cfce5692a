"""One alert for each storm at a station, kept up to date as its gusts and verdicts change."""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

from windstream.alerts.dispatch import Dispatch
from windstream.alerts.episodes import LONGEST_STORM_GAP, Gust, assess, group_into_storms, of_event, storm_gap
from windstream.alerts.messages import speed
from windstream.alerts.thresholds import by_channel, gust_thresholds, least_gust_anywhere_ms, least_gust_ms
from windstream.model.alerts import RECORD, STORM_KINDS, Alert, AlertKind, Finding, Thresholds, alert_id
from windstream.model.sources import SOURCES
from windstream.settings import Settings
from windstream.store import alerts, archive, events, strong_gusts
from windstream.store.batch_result import BatchResult
from windstream.store.database import Connection
from windstream.store.spans import Span, joined

CLOCK_SKEW = timedelta(hours=1)  # how far ahead of the clock a report's time stamp may be
_LOOK_BACK = timedelta(hours=24)  # for the peak of a gale that is still blowing
_GRACE = timedelta(minutes=30)  # for late reports to arrive, and for someone to see a late alert


def update(dispatch: Dispatch, known: Sequence[Alert], batch: BatchResult, settings: Settings) -> None:
    """Bring the known alerts up to date, and for a live batch open those that are missing."""
    connection, now = dispatch.connection, dispatch.now
    thresholds = _windy_stations(connection, batch, settings, now) if batch.live else {}
    if not thresholds and not known:
        return
    recent = [Span(station, now - _LOOK_BACK, now + CLOCK_SKEW) for station in thresholds]
    at_station: defaultdict[str, dict[str, Alert]] = defaultdict(dict)
    for alert in (*known, *(alerts.about_reports(connection, recent, LONGEST_STORM_GAP) if recent else ())):
        if alert.station and alert.finding.kind in STORM_KINDS:
            at_station[alert.station][alert.id] = alert
    existing = [alert for found in at_station.values() for alert in found.values()]
    gusts = load_gusts(
        connection,
        recent + [_span(alert).widened(LONGEST_STORM_GAP, LONGEST_STORM_GAP) for alert in existing],
        min(map(least_gust_ms, [*thresholds.values(), *(alert.terms for alert in existing)])),
    )
    arrived: defaultdict[str, list[Span]] = defaultdict(list)
    for span in batch.reports:
        arrived[span.station].append(span)

    oldest = now - timedelta(hours=settings.alerts.max_age_hours)
    for station in sorted(thresholds.keys() | at_station.keys()):
        free = [gust for gust in gusts[station] if gust.report_time <= now + CLOCK_SKEW]
        in_order = sorted(at_station[station].values(), key=lambda alert: alert.first_time)
        for alert, following in zip(in_order, [*in_order[1:], None], strict=False):
            own = [gust for gust in free if following is None or gust.report_time < following.first_time]
            updated = _updated(connection, alert, own, now, may_reopen=batch.live)
            dispatch.add(updated, was=alert)
            free = [gust for gust in free if not updated.first_time <= gust.report_time <= updated.last_time]
        for storm in group_into_storms(free, thresholds.get(station, ())):
            times = [gust.report_time for gust in storm if gust.report_time >= oldest]
            if times and _came_live(connection, station, times, arrived[station]):
                dispatch.add(new_alert(station, storm, thresholds[station], settings, now))


def load_gusts(
    connection: Connection, wanted: Sequence[Span], least_ms: float
) -> defaultdict[str, list[Gust]]:
    """Each station's strong gusts in these spans, in time order."""
    wanted = joined(wanted, timedelta(0))
    found = {key: Gust(key[1], ms) for key, ms in strong_gusts.observed(connection, wanted, least_ms).items()}
    for stored in events.in_spans(connection, wanted, least_ms):
        found[stored.key] = Gust(stored.event.report_time, stored.event.gust_ms, stored)
    gusts = defaultdict(list)
    for key in sorted(found):
        gusts[key[0]].append(found[key])
    return gusts


def new_alert(
    station: str, storm: Sequence[Gust], thresholds: list[Thresholds], settings: Settings, now: datetime
) -> Alert:
    first, last = storm[0].report_time, storm[-1].report_time
    identity = alert_id("storm", station, first)
    alert = Alert(identity, station, None, first, last, now, thresholds, settings.web.base_url)
    alert.ends_at = max(last + storm_gap(thresholds), now) + _GRACE
    alert.findings = by_channel(thresholds, partial(assess, storm))
    return alert


def _windy_stations(
    connection: Connection, batch: BatchResult, settings: Settings, now: datetime
) -> dict[str, list[Thresholds]]:
    """The thresholds of each station in the batch that has had a recent event strong enough for some rule."""
    least_ms = least_gust_anywhere_ms(settings.alerts)
    top_ms = strong_gusts.top_events(connection, now - _LOOK_BACK, now + CLOCK_SKEW, least_ms)
    windy = sorted(top_ms.keys() & {span.station for span in batch.events})
    thresholds = gust_thresholds(connection, settings.alerts, windy)
    # A sensor that is known to be broken has its own alert, so its false gusts raise none.
    for alert in alerts.firing(connection, AlertKind.STATION_UNHEALTHY) if thresholds else ():
        if alert.station and (own := thresholds.get(alert.station)):
            thresholds[alert.station] = [replace(each, suspicious_ms=None) for each in own]
    return {station: own for station, own in thresholds.items() if top_ms[station] >= least_gust_ms(own)}


def _came_live(
    connection: Connection, station: str, times: Sequence[datetime], arrived: Sequence[Span]
) -> bool:
    """Whether one of these reports is in the live batch, or came from a feed before. Imports raise no alert."""
    if any(span.first <= time <= span.last for span in arrived for time in times):
        return True
    reports = archive.read(connection, [Span(station, time, time) for time in times])
    return any(report.source in SOURCES and SOURCES[report.source].is_feed for report, _ in reports)


def _updated(
    connection: Connection, old: Alert, gusts: Sequence[Gust], now: datetime, *, may_reopen: bool
) -> Alert:
    """Extend the alert over the gusts within one storm gap of it. It never shrinks, so it keeps its id."""
    alert, longest = copy(old), storm_gap(old.terms)
    times = [gust.report_time for gust in gusts if gust.counts_under(alert.terms)]
    for time in times:
        if alert.last_time < time <= alert.last_time + longest:
            alert.last_time = time
    for time in reversed(times):
        if alert.first_time - longest <= time < alert.first_time:
            alert.first_time = time
    storm = [gust for gust in gusts if alert.first_time <= gust.report_time <= alert.last_time]
    alert.ends_at = max(alert.last_time + longest + _GRACE, old.ends_at or now)

    alert.findings = by_channel(alert.terms, partial(assess, storm))
    for channel in old.findings.keys() - alert.findings.keys():
        alert.findings[channel] = _retracted(connection, alert, old.findings[channel])
    if not alert.findings[RECORD].stands or now >= alert.ends_at:
        alert.resolved_at = old.resolved_at or now
    elif may_reopen:
        alert.resolved_at = None
    return alert


def _retracted(connection: Connection, alert: Alert, was: Finding) -> Finding:
    """The finding for a gust that no longer meets a threshold, after a correction or a new verdict."""
    key = (_span(alert).station, was.report_time or was.time)
    for stored in events.find(connection, [key]):
        return replace(of_event(stored, was.kind, was.severity, "gust of {} no longer counts"), stands=False)
    report = strong_gusts.current_reports(connection, [key]).get(key)
    gust_ms = report.gust_ms if report else None
    summary = "the report now gives " + ("no gust" if gust_ms is None else f"a gust of {speed(gust_ms)}")
    return Finding(was.kind, was.severity, summary, was.time, (), was.report_time, gust_ms, stands=False)


def _span(alert: Alert) -> Span:
    return Span(alert.station or "", alert.first_time, alert.last_time)
