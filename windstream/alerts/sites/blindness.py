"""The alert that a site is blind: too few of its stations report."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from functools import cache

from windstream.alerts.conditions import Condition
from windstream.alerts.sites.reach import (
    Latest,
    count_reporting,
    latest_winds,
    station_ids,
    stations_in_reach,
)
from windstream.alerts.usual_hours import DAYS_FOR_CLOSURES, is_usually_closed
from windstream.model.alerts import AlertKind, InReach
from windstream.model.sites import Site
from windstream.model.times import HOUR_S, format_time
from windstream.store import alerts, last_seen
from windstream.store import sites as site_table
from windstream.store.database import Connection
from windstream.store.spans import Span

_CATCH_UP = timedelta(minutes=5)  # for feeds to fetch what they missed while we were down


def find_blind(connection: Connection, now: datetime, watching_since: datetime) -> dict[str, Condition | str]:
    """Each site that has gone blind, and each that was blind and is no longer.

    No alert is due for a site that never had enough live stations, or whose stations are usually closed at this hour.
    Nor is one due while the site's gust alert says that the wind is unknown.
    """
    sites = site_table.find(connection)
    reach = stations_in_reach(connection, sites)
    latest = latest_winds(connection, station_ids(reach), now)
    open_alerts = alerts.of_sites(connection, reach.keys()) if sites else []
    blind = {alert.site for alert in open_alerts if alert.finding.kind == AlertKind.SITE_BLIND}
    told = blind | {alert.site for alert in open_alerts if alert.finding.wind_unknown_since}

    @cache
    def is_excused(station: str) -> bool:
        gust, is_reporting = latest[station]
        if is_reporting:
            return True
        span = Span(station, gust.report_time - timedelta(days=DAYS_FOR_CLOSURES), gust.report_time)
        hours = last_seen.hours_reported(connection, [span])[0]
        hour = int(now.timestamp()) // HOUR_S  # the report of the hour in which it opens may be yet to come
        return any(is_usually_closed(hours, each) for each in (hour, hour - 1))

    states: dict[str, Condition | str] = {}
    for site in sites:
        near = reach[site.name]
        live = [each.station for each in near if each.station in latest]
        if (reporting := count_reporting(near, latest)) >= site.min_stations:
            if site.name in blind:
                states[site.name] = f"{reporting} of its {len(near)} stations reporting again"
        elif (
            site.name not in told
            and now - watching_since >= _CATCH_UP
            and sum(map(is_excused, live)) < site.min_stations <= len(live)
        ):
            states[site.name] = _condition(site, near, latest)
    return states


def _condition(site: Site, near: Sequence[InReach], latest: Mapping[str, Latest]) -> Condition:
    own = {each.station: latest[each.station] for each in near if each.station in latest}
    silent = {station: each.gust.report_time for station, each in own.items() if not each.is_reporting}
    reporting = len(own) - len(silent)
    summary = (
        f"only {reporting} of its {len(near)} stations reporting, and it needs {site.min_stations}"
        if reporting
        else f"no station in reach has reported since {format_time(max(silent.values()))}, so the wind is unknown"
    )
    reasons = (f"{station}: no usable wind since {format_time(time)}" for station, time in silent.items())
    return Condition(max(silent.values()), summary, tuple(reasons)[:10])
