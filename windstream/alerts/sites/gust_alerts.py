"""One alert for each site and storm. It follows the same steps as a station's, on the gusts of all in reach."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache

from windstream.alerts.dispatch import Dispatch
from windstream.alerts.episodes import LAPSE_AFTER, Storm, group_into_storms
from windstream.alerts.gust_alerts import LOOK_BACK, station_has_stopped, top_recent_events, updates, without
from windstream.alerts.gusts import Gust, came_live, load_gusts
from windstream.alerts.sites.gusts import merged, report_of, thresholds_of
from windstream.alerts.sites.reach import latest_winds, reporting_among, station_ids, stations_in_reach
from windstream.alerts.station_time import StationTime
from windstream.alerts.storm_state import updated
from windstream.alerts.thresholds import ROUNDING_MS, least_gust_ms
from windstream.model.alerts import STORM_KINDS, Alert, AlertKind, Finding, InReach, Thresholds, alert_id
from windstream.model.clocks import FAR_AHEAD
from windstream.model.sites import Site
from windstream.settings import Settings
from windstream.store import alerts, events, strong_gusts
from windstream.store import sites as site_table
from windstream.store.batch_result import BatchResult
from windstream.store.database import Connection
from windstream.store.spans import Span

_STATIONS_NAMED = 8


def update(dispatch: Dispatch, batch: BatchResult, settings: Settings, clock: StationTime) -> None:
    """Bring up to date the sites that a batch can affect. A quiet report near no open alert affects none."""
    connection = dispatch.connection
    least_ms = site_table.least_warning_ms(connection)
    if least_ms is None:
        return
    stations = {span.station for span in batch.events}
    names = site_table.alerting_near(connection, stations, STORM_KINDS)
    if batch.live:
        names |= _near_recent_gusts(
            connection, stations, least_ms - ROUNDING_MS, settings, dispatch.now, clock
        )
    if sites := site_table.find(connection, names, lock=True):
        evaluation = _Evaluation(dispatch, sites, settings, clock)
        for site in sites:
            evaluation.update(site, may_open=batch.live, arrived=batch.reports)


def sites_to_review(
    connection: Connection, edited: Collection[str], settings: Settings, now: datetime
) -> set[str]:
    """The sites with an open gust alert, and the edited ones that may now need one."""
    names = alerts.alerting_sites(connection, STORM_KINDS)
    if sites := site_table.find(connection, edited):
        near = station_ids(stations_in_reach(connection, sites))
        least_ms = min(site.warning_ms for site in sites) - ROUNDING_MS
        clock = StationTime(connection, now)
        names |= _near_recent_gusts(connection, near, least_ms, settings, now, clock).intersection(edited)
    return names


def review(
    dispatch: Dispatch,
    names: Collection[str],
    edited: Collection[str],
    settings: Settings,
    watching_since: datetime,
) -> None:
    """Update alerts for what no report announces: that a site's stations have stopped, or that it was edited."""
    connection = dispatch.connection
    clock = StationTime(connection, dispatch.now)
    if sites := site_table.find(connection, names, lock=True):
        evaluation = _Evaluation(dispatch, sites, settings, clock)
        stopped = evaluation.stopped_sites(watching_since)
        for site in sites:
            evaluation.update(site, may_open=site.name in edited, stopped=site.name in stopped)


def new_alert(
    site: Site, storm: Storm, gusts: Sequence[Gust], thresholds: Thresholds, settings: Settings, now: datetime
) -> Alert:
    identity = alert_id("site storm", site.name, storm.first_time)
    times = storm.first_time, storm.last_time, now
    alert = Alert(identity, None, None, *times, [thresholds], settings.web.base_url, site=site.name)
    return updated(alert, gusts, now, retracted=lambda finding: finding)


def _near_recent_gusts(
    connection: Connection,
    stations: set[str],
    least_ms: float,
    settings: Settings,
    now: datetime,
    clock: StationTime,
) -> set[str]:
    """The sites for which one of these stations has a gust that is strong and recent enough to open an alert."""
    windy = top_recent_events(connection, stations, least_ms, now, clock)
    if not windy:
        return set()
    recent = clock.recent(windy, timedelta(hours=settings.alerts.max_age_hours))
    found = [(key, seen.gust_ms) for key, seen in strong_gusts.observed(connection, recent, least_ms).items()]
    found += [(stored.key, stored.event.gust_ms) for stored in events.in_spans(connection, recent, least_ms)]
    top_ms: defaultdict[str, float] = defaultdict(float)
    for (station, _), gust_ms in found:
        top_ms[station] = max(top_ms[station], gust_ms + ROUNDING_MS)
    return site_table.near_gusts(connection, top_ms)


class _Evaluation:
    """Loads, once for all of some locked sites, their recent alerts and their stations' gusts."""

    def __init__(
        self, dispatch: Dispatch, sites: Sequence[Site], settings: Settings, clock: StationTime
    ) -> None:
        connection, now = dispatch.connection, dispatch.now
        self._dispatch, self._settings, self._clock = dispatch, settings, clock
        self._reach = stations_in_reach(connection, sites)
        self._unhealthy = {a.station or "" for a in alerts.firing(connection, AlertKind.STATION_UNHEALTHY)}
        self._known: defaultdict[str, list[Alert]] = defaultdict(list)
        least_ms = min(site.warning_ms for site in sites) - ROUNDING_MS
        for alert in alerts.of_sites(connection, self._reach.keys(), now - LOOK_BACK - LAPSE_AFTER):
            if alert.site and alert.finding.kind in STORM_KINDS:
                self._known[alert.site].append(alert)
                least_ms = min(least_ms, least_gust_ms(alert.terms))
        self._gusts = load_gusts(connection, [span for site in sites for span in self._spans(site)], least_ms)

    def update(
        self, site: Site, *, may_open: bool, arrived: Sequence[Span] = (), stopped: bool = False
    ) -> None:
        dispatch, known = self._dispatch, self._known[site.name]
        thresholds, offsets = thresholds_of(site, self._settings.alerts), self._clock_offsets(site)
        gusts = free = merged(self._reach[site.name], self._gusts, offsets, self._unhealthy)
        oldest = dispatch.now - timedelta(hours=self._settings.alerts.max_age_hours)
        current = [_under(alert, thresholds) for alert in known]
        changes = updates(dispatch, current, gusts, oldest if may_open else None, stopped=stopped)
        for was, (_, alert) in zip(known, changes, strict=True):
            if was.firing or alert.firing:  # what later becomes of a past storm's gusts is no news to a site
                dispatch.add(self._explained(alert, gusts), was=was)
            free = without(alert, free)
        for storm in group_into_storms(free, [thresholds]) if may_open else ():
            keys = [report_of(gust) for gust in storm.gusts if self._is_since(gust, oldest)]
            if keys and came_live(dispatch.connection, keys, arrived):
                alert = new_alert(site, storm, free, thresholds, self._settings, dispatch.now)
                dispatch.add(self._explained(replace(alert, clock_offsets_s=offsets), gusts))

    def stopped_sites(self, watching_since: datetime) -> set[str]:
        """The sites none of whose stations reports any more, unless all are usually closed at this hour."""
        connection, now = self._dispatch.connection, self._dispatch.now
        latest = latest_winds(connection, station_ids(self._reach), now)

        @cache
        def has_stopped(station: str) -> bool:
            heard = self._clock.latest_to_arrive(station, self._gusts[station])
            return station_has_stopped(connection, station, heard, watching_since, now)

        def is_unobserved(near: Sequence[InReach]) -> bool:
            heard = [each.station for each in near if self._gusts[each.station]]
            return not reporting_among(near, latest) and (not heard or any(map(has_stopped, heard)))

        return {name for name, near in self._reach.items() if is_unobserved(near)}

    def _clock_offsets(self, site: Site) -> dict[str, float]:
        """An alert keeps those that it opened with, or a new estimate would move its gusts out of it."""
        now = self._dispatch.now
        recent = now - timedelta(hours=self._settings.alerts.max_age_hours)
        if current := [
            alert for alert in self._known[site.name] if alert.firing or alert.last_time >= recent
        ]:
            return current[-1].clock_offsets_s
        offsets = {each.station: self._clock.now(each.station) - now for each in self._reach[site.name]}
        return {station: offset.total_seconds() for station, offset in offsets.items() if offset}

    def _spans(self, site: Site) -> Iterator[Span]:
        now, offsets = self._dispatch.now, self._clock_offsets(site)
        known = self._known[site.name]
        first = min([now, *(alert.first_time for alert in known)]) - LOOK_BACK
        last = max([now, *(alert.last_time for alert in known)]) + FAR_AHEAD
        for each in self._reach[site.name]:
            shifts = (
                timedelta(0),
                timedelta(seconds=offsets.get(each.station, 0)),
                self._clock.now(each.station) - now,
            )
            yield Span(each.station, first + min(shifts), last + max(shifts))

    def _is_since(self, gust: Gust, oldest: datetime) -> bool:
        station, stamped_at = report_of(gust)
        return stamped_at - oldest >= self._clock.now(station) - self._dispatch.now

    def _explained(self, alert: Alert, gusts: Sequence[Gust]) -> Alert:
        """The alert, with reasons that say which stations had the storm, and which have not reported since."""
        own = (gust for gust in gusts if alert.first_time <= gust.report_time <= alert.last_time)
        windy = {gust.station or "": gust for gust in own if gust.counts_under(alert.terms)}
        last = {gust.station: gust for gust in gusts}
        silent = [station for station, gust in windy.items() if last[station] is gust]

        def with_stations(finding: Finding) -> Finding:
            if not finding.stands:
                return finding
            remarks = []
            if finding.cleared and silent:
                remarks.append(
                    f"the calm was observed by other stations: no report since from {_listed(silent)}"
                )
            if len(windy) > 1:
                remarks.append(f"{len(windy)} stations reached the site's threshold: {_listed(list(windy))}")
            return replace(finding, reasons=(*remarks, *finding.reasons))

        findings = {channel: with_stations(finding) for channel, finding in alert.findings.items()}
        return self._clock.explained(replace(alert, findings=findings))


def _under(alert: Alert, thresholds: Thresholds) -> Alert:
    """An alert follows its site's present settings. A channel that it began with still hears how it ends."""
    return replace(alert, terms=[replace(thresholds, channels=alert.terms[0].channels | thresholds.channels)])


def _listed(stations: Sequence[str]) -> str:
    more = len(stations) - _STATIONS_NAMED
    return ", ".join(stations[:_STATIONS_NAMED]) + (f" and {more} more" if more > 0 else "")
