"""The state of each site. It is worked out from the stored reports and alerts whenever it is asked for."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import datetime

from windstream.alerts.operations import described, require_site
from windstream.alerts.sites.reach import (
    Latest,
    count_reporting,
    latest_winds,
    station_ids,
    stations_in_reach,
)
from windstream.alerts.sites.replies import SiteJson, StationInReach
from windstream.model.alerts import STORM_KINDS, Alert, AlertKind, InReach
from windstream.model.sites import Site, SiteState
from windstream.settings.alerts import AlertSettings
from windstream.store import alerts
from windstream.store import sites as site_table
from windstream.store.database import Connection

_UNLIKELY_WARNING_MS = 40.0


def board(
    connection: Connection, settings: AlertSettings, now: datetime, names: Collection[str] | None = None
) -> list[SiteJson]:
    """These sites, or all, the worst first."""
    sites = site_table.find(connection, names)
    reach = stations_in_reach(connection, sites)
    latest = latest_winds(connection, station_ids(reach), now)
    open_alerts: defaultdict[str | None, list[Alert]] = defaultdict(list)
    for alert in sorted(alerts.of_sites(connection, reach.keys()), key=_urgency):
        open_alerts[alert.site].append(alert)
    rows = [_row(site, reach[site.name], latest, open_alerts[site.name], settings) for site in sites]
    return sorted(rows, key=_worst_first)


def get_site(connection: Connection, name: str, settings: AlertSettings, now: datetime) -> SiteJson:
    return board(connection, settings, now, [require_site(connection, name).name])[0]


def _state(site: Site, reporting: int, open_alerts: Sequence[Alert]) -> SiteState:
    """One station that reports is enough for a warning. With none, the site is blind, and its alert stays open."""
    kinds = {alert.finding.kind for alert in open_alerts}
    if kinds.intersection(STORM_KINDS) and (reporting or _is_unverified(open_alerts[0])):
        return SiteState.WARNING
    if reporting < site.min_stations:
        return SiteState.BLIND
    return SiteState.WATCH if AlertKind.SITE_WATCH in kinds else SiteState.CLEAR


def _is_unverified(alert: Alert) -> bool:
    """A suspect gust is no usable wind, but its station has not fallen silent."""
    return alert.finding.is_suspicious and not alert.finding.wind_unknown_since


def _row(
    site: Site,
    near: Sequence[InReach],
    latest: Mapping[str, Latest],
    open_alerts: Sequence[Alert],
    settings: AlertSettings,
) -> SiteJson:
    reporting = count_reporting(near, latest)
    return {
        "name": site.name,
        "state": _state(site, reporting, open_alerts),
        "shape": site.shape.name,
        "geometry": site.geometry,
        "radius_km": site.radius_km,
        "warning_ms": site.warning_ms,
        "severe_ms": site.severe_from_ms,
        "all_clear_minutes": site.all_clear_minutes,
        "repeat_after_minutes": site.repeat_after_minutes,
        "min_stations": site.min_stations,
        "channels": None if site.channels is None else list(site.channels),
        "page_watches": site.page_watches,
        "stations_reporting": reporting,
        "stations": [_station(each, latest.get(each.station)) for each in near],
        "alerts": [described(alert) for alert in open_alerts],
        "warnings": list(_warnings(site, near, latest, settings)),
    }


def _station(near: InReach, latest: Latest | None) -> StationInReach:
    return {
        "station": near.station,
        "name": near.name,
        "distance_km": near.distance_km,
        "bearing_deg": near.bearing_deg,
        "reporting": bool(latest and latest.is_reporting),
        "report_time": latest.gust.report_time if latest else None,
        "gust_ms": latest.gust.gust_ms if latest else None,
        "estimated": bool(latest and latest.gust.is_estimated),
    }


def _warnings(
    site: Site, near: Sequence[InReach], latest: Mapping[str, Latest], settings: AlertSettings
) -> Iterator[str]:
    live = sum(each.station in latest for each in near)
    if not near:
        yield f"no station is within {site.radius_km:g} km, so it is blind: check its position, or widen its radius"
    elif not live:
        yield "no station in reach has reported live this week, so it is blind"
    elif live < site.min_stations:
        yield f"it needs {site.min_stations} stations, but only {live} in reach reported live this week, so it is blind"
    for channel in site.channels or ():
        if channel not in settings.all_channels:
            yield f"its channel {channel} is not set up"
    if site.warning_ms > _UNLIKELY_WARNING_MS:
        yield f"it warns only from {site.warning_ms:g} m/s: is the unit missing?"


def _urgency(alert: Alert) -> tuple[bool, bool]:
    return alert.finding.kind not in STORM_KINDS, alert.finding.kind == AlertKind.SITE_WATCH


def _worst_first(row: SiteJson) -> tuple[bool, bool, int, float]:
    """A site that went blind in a storm ranks with the warnings. Those rank by how far the gust tops the threshold."""
    storms = [alert for alert in row["alerts"] if alert["kind"] in STORM_KINDS]
    is_severe = any(alert["severity"] == "severe" for alert in storms)
    excess = max(((alert["gust_ms"] or 0) / row["warning_ms"] for alert in storms), default=0)
    return not storms, not is_severe, list(SiteState).index(row["state"]), -excess
