"""The state of each site. It is worked out from the stored reports and alerts whenever it is asked for."""

from collections.abc import Collection, Iterator
from datetime import datetime

from windstream.alerts.operations import described, require_site
from windstream.alerts.sites.reach import Latest, Survey
from windstream.alerts.sites.replies import SiteJson, StationInReach
from windstream.model.alerts import STORM_KINDS, Alert, AlertKind, InReach
from windstream.model.sites import Site, SiteState
from windstream.settings.alerts import AlertSettings
from windstream.store import sites as site_table
from windstream.store.database import Connection

_UNLIKELY_WARNING_MS = 40.0


def board(
    connection: Connection, settings: AlertSettings, now: datetime, names: Collection[str] | None = None
) -> list[SiteJson]:
    """These sites, or all, the worst first."""
    survey = Survey(connection, site_table.find(connection, names), now)
    return sorted((_row(site, survey, settings) for site in survey.sites), key=_worst_first)


def get_site(connection: Connection, name: str, settings: AlertSettings, now: datetime) -> SiteJson:
    return board(connection, settings, now, [require_site(connection, name).name])[0]


def _state(site: Site, survey: Survey) -> SiteState:
    """One station that reports is enough for a warning. With none, the site is blind, and its alert stays open."""
    reporting, storm = len(survey.reporting(site)), survey.open_alert(site, *STORM_KINDS)
    # A suspect gust may be no usable wind, but its station has not fallen silent.
    if storm and (reporting or (storm.finding.is_suspicious and not storm.finding.wind_unknown_since)):
        return SiteState.WARNING
    if reporting < site.min_stations:
        return SiteState.BLIND
    return SiteState.WATCH if survey.open_alert(site, AlertKind.SITE_WATCH) else SiteState.CLEAR


def _row(site: Site, survey: Survey, settings: AlertSettings) -> SiteJson:
    return {
        "name": site.name,
        "state": _state(site, survey),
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
        "stations_reporting": len(survey.reporting(site)),
        "stations": [_station(each, survey.latest.get(each.station)) for each in survey.reach[site.name]],
        "alerts": [described(alert) for alert in sorted(survey.alerts[site.name], key=_urgency)],
        "warnings": list(_warnings(site, survey, settings)),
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


def _warnings(site: Site, survey: Survey, settings: AlertSettings) -> Iterator[str]:
    near, live = survey.reach[site.name], len(survey.live(site))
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
