"""Periodic checks for what no report triggers: a feed down, a station silent or unhealthy, a site blind or edited."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime, time, timedelta

from windstream.alerts import gust_alerts
from windstream.alerts.conditions import Condition, States, reconcile
from windstream.alerts.dispatch import Dispatch
from windstream.alerts.sites.monitor import SiteMonitor
from windstream.alerts.usual_hours import DAYS_LOOKED_AT, missed_hours
from windstream.analysis.record import health
from windstream.analysis.record.replies import FaultyPeriod
from windstream.model.alerts import STORM_KINDS, AlertKind
from windstream.model.times import HOUR_S, format_time
from windstream.queries import status
from windstream.queries.clocks import Clocks, load_clocks
from windstream.settings import Settings
from windstream.store import alerts, feeds, last_seen, outbox, sites
from windstream.store.database import Connection, Database
from windstream.store.last_seen import LastSeen
from windstream.store.locks import Lock, hold
from windstream.store.spans import Span

_STATIONS_EVERY = timedelta(minutes=1)
_RETIRED_AFTER = timedelta(days=7)
_OUTAGE = timedelta(minutes=30)  # a shorter break in a feed costs no station a whole hour
_STALLED_HOURS = 2
_STALLED_STATIONS = 5  # so many do not fall silent together by chance
_WORKING = "working again"


class Monitors:
    """Silence before `started_at` does not count against a station or feed: windstream may have been down."""

    def __init__(self, database: Database, settings: Settings, started_at: datetime) -> None:
        self._database = database
        self._settings = settings
        self._started_at = started_at
        self._stations_due_at = started_at
        self._live: list[LastSeen] = []
        self._clocks = Clocks({})
        self._hours: dict[LastSeen, frozenset[int]] = {}  # cached while a station is silent
        self._flow: dict[str, Condition | str | None] = {}  # whether each source delivers; None is unknown
        self._out_at: dict[str, datetime] = {}  # when each source was last seen in an outage
        self._sites = SiteMonitor(database, settings)

    def check(self, now: datetime) -> None:
        """Run the checks, then lock the alerts only to write the results. Blocking."""
        if now < self._stations_due_at - _STATIONS_EVERY:  # the clock was put back
            self._started_at, self._stations_due_at, self._out_at = min(self._started_at, now), now, {}
        states: dict[AlertKind, States] = {}
        with self._database.transaction() as connection:
            is_stations_turn = now >= self._stations_due_at
            if is_stations_turn:
                self._stations_due_at = now + _STATIONS_EVERY
                self._load_stations(connection, now)
            states[AlertKind.FEED_DOWN] = self._feeds(connection, now)
            if is_stations_turn:
                states[AlertKind.STATION_SILENT] = self._silent(connection, now)
                states[AlertKind.STATION_UNHEALTHY] = _unhealthy(connection, self._live, now)
                outbox.prune(connection, self._settings.alerts.all_channels.keys())
        self._database.run(self._write, states, now, review_storms=is_stations_turn)
        self._sites.check(now, self._started_at, review_storms=is_stations_turn)

    def _load_stations(self, connection: Connection, now: datetime) -> None:
        """Load the live stations and the usual hours of the quiet ones, and find the sources that have stalled."""
        self._clocks = load_clocks(connection, now)
        self._live = last_seen.since(connection, now - _RETIRED_AFTER)
        quiet = [each for each in self._live if now - each.last_time > timedelta(hours=1)]
        new = [each for each in quiet if each not in self._hours]
        past = timedelta(days=DAYS_LOOKED_AT)
        hours = last_seen.hours_reported(
            connection, [Span(station, last - past, last) for station, last, _ in new]
        )
        known = self._hours | dict(zip(new, hours, strict=True))
        self._hours = {each: known[each] for each in quiet}

        by_source: defaultdict[str, list[LastSeen]] = defaultdict(list)
        for each in self._live:
            by_source[each.source].append(each)
        self._flow = {source: self._flow_of(members, now) for source, members in by_source.items()}

    def _flow_of(self, members: Sequence[LastSeen], now: datetime) -> Condition | str | None:
        def is_stalled(since: datetime) -> bool:
            return (
                sum(self._missed(each, since, now) >= _STALLED_HOURS for each in members) >= _STALLED_STATIONS
            )

        newest = max(each.last_time for each in members)
        if not is_stalled(newest):
            return _WORKING
        if is_stalled(max(newest, self._started_at)):
            return Condition(newest, f"no new report from any station since {format_time(newest)}")
        return None

    def _feeds(self, connection: Connection, now: datetime) -> States:
        state_of = {feed["feed"]: feed["state"] for feed in status.feed_states(connection, now)}
        found = dict(self._flow)  # reports that are posted to the API have no collector
        self._out_at |= {source: now for source, flow in found.items() if flow != _WORKING}
        for feed in feeds.states(connection):
            name, worked_at = feed["name"], feed["succeeded_at"] or feed["started_at"]
            if state_of.get(name) == "up":
                found.setdefault(name, _WORKING)
                continue
            if now - worked_at > _OUTAGE:
                self._out_at[name] = now
            timeout_s = max(60 * self._settings.alerts.feed_down_minutes, 2 * feed["interval_s"])
            if name not in state_of:
                found[name] = "switched off"
            elif (now - max(worked_at, feed["started_at"], self._started_at)).total_seconds() < timeout_s:
                found[name] = None
            else:
                cause = feed["error"] if state_of[name] == "down" else "no collector is running it"
                found[name] = Condition(worked_at, f"down since {format_time(worked_at)}", (cause,))
        for alert in alerts.firing(connection, AlertKind.FEED_DOWN):
            found.setdefault(alert.feed or "", "silent for a week, and no longer watched")
        return {name: state for name, state in found.items() if state is not None}

    def _silent(self, connection: Connection, now: datetime) -> States:
        """Find silent stations. Only the hours since their feed's last outage count as missed."""
        states: States = {}
        hours = self._settings.alerts.silent_hours
        for each in self._hours:
            if self._missed(each, self._out_at.get(each.source, self._started_at), now) >= hours:
                summary = f"no report since {format_time(each.last_time)}"
                states[each.station] = Condition(
                    each.last_time, summary, (f"it missed {hours} of its usual hours",)
                )
        last_times = {each.station: each.last_time for each in self._live}
        for alert in alerts.firing(connection, AlertKind.STATION_SILENT):
            station = alert.station or ""
            if station not in last_times:
                states[station] = "silent for a week, and no longer watched"
            elif last_times[station] > alert.first_time:
                states[station] = "reporting again"
        return states

    def _missed(self, station: LastSeen, since: datetime, now: datetime) -> int:
        moments = (self._clocks.time_at(station.station, moment) for moment in (since, now))
        first, end = (int(moment.timestamp()) // HOUR_S for moment in moments)
        return missed_hours(self._hours.get(station, frozenset()), first + 1, end)

    def _write(
        self,
        connection: Connection,
        states: Mapping[AlertKind, States],
        now: datetime,
        *,
        review_storms: bool,
    ) -> None:
        hold(connection, Lock.ALERTS)
        dispatch = Dispatch(connection, now)
        for kind, found in states.items():
            reconcile(dispatch, kind, found, self._settings)
        if review_storms:
            gust_alerts.review(dispatch, self._started_at)
        dispatch.send()

        sites.find(connection, {alert.site for alert in alerts.due(connection, now) if alert.site}, lock=True)
        for alert in alerts.due(connection, now):
            if alert.finding.kind not in STORM_KINDS and alert.ends_at is not None and alert.ends_at <= now:
                dispatch.resolve(alert)
            else:
                dispatch.add(replace(alert), was=alert)  # its silence may be over
        dispatch.send()


def _unhealthy(connection: Connection, live: Sequence[LastSeen], now: datetime) -> States:
    faults: defaultdict[str, list[FaultyPeriod]] = defaultdict(list)
    for period in health.unhealthy(connection, now):
        faults[period["station"]].append(period)
    states: States = {
        alert.station: "no fault shows any more"
        for alert in alerts.firing(connection, AlertKind.STATION_UNHEALTHY)
        if alert.station and alert.station not in faults
    }
    for station in faults.keys() & {each.station for each in live}:
        periods = faults[station]
        first_day = min(period["first_day"] for period in periods)
        names = ", ".join(sorted({period["fault"].replace("_", " ") for period in periods}))
        states[station] = Condition(
            datetime.combine(first_day, time(), UTC),
            f"unhealthy since {first_day}: {names}",
            tuple(period["reason"] for period in periods),
        )
    return states
