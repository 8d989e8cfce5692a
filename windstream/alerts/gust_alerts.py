"""One alert for each storm at a station, kept up to date as its gusts and verdicts change."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache, partial

from windstream.alerts.dispatch import Dispatch
from windstream.alerts.episodes import LAPSE_AFTER, Storm, group_into_storms
from windstream.alerts.findings import of_event
from windstream.alerts.gusts import Gust, came_live, load_gusts
from windstream.alerts.intervals import arrival, has_stopped
from windstream.alerts.messages import speed, whereabouts
from windstream.alerts.station_time import StationTime
from windstream.alerts.storm_state import updated
from windstream.alerts.thresholds import gust_thresholds, least_gust_anywhere_ms, least_gust_ms
from windstream.alerts.usual_hours import DAYS_FOR_CLOSURES, is_usually_closed
from windstream.model.alerts import STORM_KINDS, Alert, AlertKind, Finding, Thresholds, alert_id
from windstream.model.clocks import EARLY_LIMIT
from windstream.model.times import HOUR_S
from windstream.settings import Settings
from windstream.store import alerts, events, last_seen, strong_gusts
from windstream.store.batch_result import BatchResult
from windstream.store.database import Connection
from windstream.store.spans import Span

LOOK_BACK = timedelta(hours=24)  # for the peak of a gale that is still blowing, and the station's interval
_CATCH_UP = timedelta(hours=1)  # for feeds to fetch what they missed while we were down


def update(
    dispatch: Dispatch, known: Sequence[Alert], batch: BatchResult, settings: Settings, clock: StationTime
) -> None:
    """Bring the known alerts up to date, and for a live batch open those that are missing."""
    connection, now = dispatch.connection, dispatch.now
    thresholds = _windy_stations(connection, batch, settings, now, clock) if batch.live else {}
    if not thresholds and not known:
        return
    recent = clock.recent(thresholds, LOOK_BACK)
    at_station = _by_station(connection, [*recent, *map(_span, known)])
    existing = [alert for found in at_station.values() for alert in found]
    gusts = load_gusts(
        connection,
        recent + [_context(alert, clock) for alert in existing],
        min(map(least_gust_ms, [*thresholds.values(), *(alert.terms for alert in existing)])),
    )
    arrived: defaultdict[str, list[Span]] = defaultdict(list)
    for span in batch.reports:
        arrived[span.station].append(span)

    for station in sorted(thresholds.keys() | at_station.keys()):
        oldest = clock.now(station) - timedelta(hours=settings.alerts.max_age_hours)
        free = _up_to(clock.latest(station), gusts[station], at_station[station])
        for was, alert in updates(dispatch, at_station[station], free, oldest if batch.live else None):
            dispatch.add(clock.explained(alert), was=was)
            free = without(alert, free)
        for storm in group_into_storms(free, thresholds.get(station, ())):
            keys = [(station, gust.report_time) for gust in storm.gusts if gust.report_time >= oldest]
            if keys and came_live(connection, keys, arrived[station]):
                alert = new_alert(station, storm, free, thresholds[station], settings, now)
                dispatch.add(clock.explained(alert))


def review(dispatch: Dispatch, watching_since: datetime) -> None:
    """Update the open alerts for what no report announces: above all, that their station has stopped reporting."""
    connection = dispatch.connection
    firing = [alert for kind in STORM_KINDS for alert in alerts.firing(connection, kind) if alert.station]
    if not firing:
        return
    clock = StationTime(connection, dispatch.now)
    at_station = _by_station(connection, [_span(alert) for alert in firing])
    existing = [alert for found in at_station.values() for alert in found]
    least_ms = min(least_gust_ms(alert.terms) for alert in existing)
    gusts = load_gusts(connection, [_context(alert, clock) for alert in existing], least_ms)
    for station, found in sorted(at_station.items()):
        own = _up_to(clock.latest(station), gusts[station], found)
        heard = clock.latest_to_arrive(station, own)
        stopped = bool(own) and station_has_stopped(connection, station, heard, watching_since, dispatch.now)
        for was, alert in updates(dispatch, found, own, None, stopped=stopped):
            if was.firing:
                dispatch.add(clock.explained(alert), was=was)


def new_alert(
    station: str,
    storm: Storm,
    gusts: Sequence[Gust],
    thresholds: list[Thresholds],
    settings: Settings,
    now: datetime,
) -> Alert:
    first, last = storm.first_time, storm.last_time
    identity = alert_id("storm", station, first)
    alert = Alert(identity, station, None, first, last, now, thresholds, settings.web.base_url)
    return updated(alert, gusts, now, retracted=lambda finding: finding)


def _by_station(connection: Connection, near: Sequence[Span]) -> defaultdict[str, list[Alert]]:
    """The storm alerts near these spans, the earliest first."""
    at_station = defaultdict(list)
    for alert in alerts.about_reports(connection, near, LAPSE_AFTER):
        if alert.station and alert.finding.kind in STORM_KINDS:
            at_station[alert.station].append(alert)
    return at_station


def _context(alert: Alert, clock: StationTime) -> Span:
    """The reports that bear on an alert."""
    span = _span(alert).widened(LOOK_BACK, LAPSE_AFTER)
    return span._replace(last=max(span.last, clock.latest(span.station))) if alert.firing else span


def _up_to(latest: datetime, gusts: Sequence[Gust], known: Collection[Alert]) -> list[Gust]:
    """Drop gusts from the future. Those that have an alert stay, or putting the clock back would retract it."""
    latest = max([latest, *(alert.last_time for alert in known)])
    return [gust for gust in gusts if gust.report_time <= latest]


def without(alert: Alert, gusts: Sequence[Gust]) -> list[Gust]:
    return [gust for gust in gusts if not alert.first_time <= gust.report_time <= alert.last_time]


def updates(
    dispatch: Dispatch,
    in_order: Sequence[Alert],
    gusts: Sequence[Gust],
    reopen_since: datetime | None,
    *,
    stopped: bool = False,
) -> Iterator[tuple[Alert, Alert]]:
    """Each of a station's or a site's alerts, as it was and as it is now. No gust belongs to two of them."""
    for was, following in zip(in_order, [*in_order[1:], None], strict=False):
        alert = updated(
            was,
            gusts,
            dispatch.now,
            partial(_retracted, dispatch.connection, was),
            before=following.first_time if following else None,
            reopen_since=reopen_since,
            stopped=stopped,
        )
        yield was, alert
        gusts = without(alert, gusts)


def station_has_stopped(
    connection: Connection, station: str, gusts: Sequence[Gust], since: datetime, now: datetime
) -> bool:
    if now - arrival(gusts[-1], now) >= LAPSE_AFTER and now - since >= _CATCH_UP:
        return True  # even if it is usually closed for so long

    @cache
    def reported() -> frozenset[int]:
        last = gusts[-1].report_time
        span = Span(station, last - timedelta(days=DAYS_FOR_CLOSURES), last)
        return last_seen.hours_reported(connection, [span])[0]

    return has_stopped(
        gusts, since, now, lambda time: is_usually_closed(reported(), int(time.timestamp()) // HOUR_S)
    )


def top_recent_events(
    connection: Connection, stations: set[str], least_ms: float, now: datetime, clock: StationTime
) -> dict[str, float]:
    """The top gust of each of these stations that has had an event of at least this speed in the last day."""
    top_ms = strong_gusts.top_events(connection, now - LOOK_BACK, now + EARLY_LIMIT, least_ms)
    if off_clock := clock.recent(stations & clock.off_clock, LOOK_BACK):
        for stored in events.in_spans(connection, off_clock, least_ms):
            top_ms[stored.key[0]] = max(top_ms.get(stored.key[0], 0), stored.event.gust_ms)
    return {station: top_ms[station] for station in top_ms.keys() & stations}


def _windy_stations(
    connection: Connection, batch: BatchResult, settings: Settings, now: datetime, clock: StationTime
) -> dict[str, list[Thresholds]]:
    """The thresholds of each station in the batch that has had a recent event strong enough for some rule."""
    in_batch = {span.station for span in batch.events}
    top_ms = top_recent_events(connection, in_batch, least_gust_anywhere_ms(settings.alerts), now, clock)
    thresholds = gust_thresholds(connection, settings.alerts, sorted(top_ms))
    # A sensor that is known to be broken has its own alert, so its false gusts raise none.
    for alert in alerts.firing(connection, AlertKind.STATION_UNHEALTHY) if thresholds else ():
        if alert.station and (own := thresholds.get(alert.station)):
            thresholds[alert.station] = [replace(each, suspicious_ms=None) for each in own]
    return {station: own for station, own in thresholds.items() if top_ms[station] >= least_gust_ms(own)}


def _retracted(connection: Connection, alert: Alert, was: Finding) -> Finding:
    """The finding for a gust that no longer meets a threshold, after a correction or a new verdict."""
    key = alert.report_of(was)
    for stored in events.find(connection, [key]):
        found = of_event(stored, was.kind, was.severity, "gust of {} no longer counts", was.origin)
        return replace(found, stands=False, report_time=was.report_time, stamped_at=was.stamped_at)
    report = strong_gusts.current_reports(connection, [key]).get(key)
    gust_ms = report.gust_ms if report else None
    summary = "the report now gives " + ("no gust" if gust_ms is None else f"a gust of {speed(gust_ms)}")
    summary += whereabouts(was.origin)
    found = Finding(was.kind, was.severity, summary, was.time, (), was.report_time, gust_ms, stands=False)
    return replace(found, origin=was.origin, stamped_at=was.stamped_at)


def _span(alert: Alert) -> Span:
    return Span(alert.station or "", alert.first_time, alert.last_time)
