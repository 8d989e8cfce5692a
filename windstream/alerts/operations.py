"""Alerts, and what operators do about them: acknowledge, silence, send again."""

from collections.abc import Collection
from datetime import datetime
from typing import cast
from urllib.parse import quote

from windstream.alerts.options import AlertFilter
from windstream.alerts.replies import AlertInFull, AlertJson, AlertMessage, Delivery, Silence
from windstream.model.alerts import Alert, Finding
from windstream.model.errors import NotFoundError, OptionError, WindstreamError
from windstream.model.reports import storable
from windstream.model.sites import Site
from windstream.model.times import format_time
from windstream.settings.feeds import LIVE_FEEDS
from windstream.store import alerts, changes, outbox, sites, stations
from windstream.store import silences as silence_table
from windstream.store.database import Connection
from windstream.store.locks import Lock, hold


def described(alert: Alert, finding: Finding | None = None) -> AlertJson:
    """The public fields of an alert: under all its rules, or with the finding for one channel."""
    finding = finding or alert.finding
    return {
        "id": alert.id,
        "state": "firing" if alert.firing and finding.is_active else "resolved",
        "station": alert.station_of(finding),
        "feed": alert.feed,
        "site": alert.site,
        "storm": alert.storm,
        "stations": _stations_of_storm(alert),
        "kind": finding.kind,
        "severity": finding.severity,
        "summary": finding.summary,
        "time": finding.time,
        "reasons": list(finding.reasons),
        "report_time": finding.stamped_at or finding.report_time,
        "gust_ms": finding.gust_ms,
        "estimated": finding.estimated,
        "direction_deg": finding.direction_deg,
        "distance_km": finding.origin.distance_km if alert.site and finding.origin else None,
        "bearing_deg": finding.origin.bearing_deg if finding.origin else None,
        "verdict": finding.verdict,
        "final": finding.final,
        "probability": finding.probability,
        "suspect_gust_ms": finding.suspect_gust_ms,
        "returned_at": finding.returned_at,
        "wind_unknown_since": finding.wind_unknown_since,
        "raw": finding.raw,
        "rules": [thresholds.rule for thresholds in alert.terms],
        "link": _link(alert, finding),
        "opened_at": alert.opened_at,
        "updated_at": alert.updated_at,
        "resolved_at": alert.resolved_at,
        "update": alert.updates,
        "silenced": alert.silenced,
        "acknowledged_at": alert.acknowledged_at,
        "acknowledged_by": alert.acknowledged_by,
        "acknowledged_why": alert.acknowledged_why,
    }


def list_alerts(
    connection: Connection, only: AlertFilter, after: str | None = None, limit: int = 100
) -> list[AlertJson]:
    """Alerts, the newest first. `after` is the id of the previous page's last one."""
    firing = None if only.state is None else only.state == "firing"
    after = after and _require(connection, after).id
    found = alerts.listing(
        connection,
        firing=firing,
        station=only.station,
        site=only.site,
        kind=only.kind,
        after=after,
        limit=limit,
    )
    return [described(alert) for alert in found]


def get_alert(connection: Connection, alert_id: str) -> AlertInFull:
    """An alert with its `updates`, the oldest first, and their `deliveries`."""
    return {
        **described(_require(connection, alert_id)),
        "updates": cast(list[AlertMessage], alerts.updates(connection, alert_id)),
        "deliveries": cast(list[Delivery], outbox.of_alert(connection, alert_id)),
    }


def acknowledge(connection: Connection, alert_id: str, who: str, why: str, now: datetime) -> AlertJson:
    """Record who is handling an alert. Channels are then notified only if it gets worse, and when it ends."""
    if not who.strip():
        raise WindstreamError("an acknowledgement needs who made it")
    hold(connection, Lock.ALERTS)
    if site := _require(connection, alert_id).site:
        sites.find(connection, [site], lock=True)
    hold(connection, Lock.STORM_ALERTS)
    alert = _require(connection, alert_id)
    alert.acknowledged_at, alert.acknowledged_by, alert.acknowledged_why = now, storable(who), storable(why)
    alerts.save(connection, [alert])
    changes.append(connection, "alert", {**described(alert), "change": "acknowledged"})
    return described(alert)


def silences(
    connection: Connection, now: datetime, *, ended: bool = False, after: int | None = None, limit: int = 100
) -> list[Silence]:
    """Silences in force or to come, the newest first. `ended` adds those that are over."""
    return cast(list[Silence], silence_table.listing(connection, None if ended else now, after, limit))


def add_silence(
    connection: Connection,
    *,
    starts_at: datetime,
    ends_at: datetime,
    who: str,
    why: str,
    station: str | None = None,
    feed: str | None = None,
    site: str | None = None,
    kind: str | None = None,
) -> Silence:
    """Send no alert that matches to any channel. With no station, feed, site or kind, that is every alert."""
    if not who.strip() or not why.strip():
        raise WindstreamError("a silence needs who made it and why")
    if ends_at <= starts_at:
        raise OptionError("ends_at", f"a silence must end after it starts, at {format_time(starts_at)}")
    if station is not None and feed is not None:
        raise WindstreamError("a silence is for a station or for a feed, not both")
    if site is not None and (station or feed):
        raise WindstreamError("a silence for a site takes no station or feed")
    if site is not None:
        require_site(connection, site)
    if feed not in (None, *LIVE_FEEDS):
        raise WindstreamError(f"feed must be one of {', '.join(LIVE_FEEDS)}, not {feed!r}")
    if station is not None:
        stations.require(connection, station)
    row = {
        "station": station,
        "feed": feed,
        "site": site,
        "kind": kind,
        "starts_at": starts_at,
        "ends_at": ends_at,
    }
    return cast(Silence, silence_table.add(connection, row | {"who": storable(who), "why": storable(why)}))


def end_silence(connection: Connection, silence_id: int, now: datetime) -> Silence:
    """End a silence early. Its alerts that still fire are then sent."""
    if silence := silence_table.end(connection, silence_id, now):
        return cast(Silence, silence)
    raise NotFoundError(f"there is no silence {silence_id}")


def failed_deliveries(
    connection: Connection, *, after: int | None = None, limit: int = 100
) -> list[Delivery]:
    """Deliveries whose last attempt failed or whose channel is held, the newest first."""
    return cast(list[Delivery], outbox.failures(connection, after, limit))


def held_channels(connection: Connection) -> list[str]:
    """A sentence for each channel that is waiting out a Retry-After."""
    return [
        f"the channel {channel} is held until {format_time(until)}, as its receiver asked"
        for channel, until in sorted(outbox.holds(connection).items())
    ]


def resend(connection: Connection, ids: Collection[int] | None = None, *, channel: str | None = None) -> int:
    """Try failed deliveries again at once, under their old message ids: these, or all. Return how many."""
    count = outbox.requeue(connection, ids, channel)
    if ids is not None and count < len(set(ids)):
        raise NotFoundError(f"not every one of {', '.join(map(str, ids))} is a failed delivery")
    return count


def require_site(connection: Connection, name: str) -> Site:
    for site in sites.find(connection, [storable(name)]):
        return site
    raise NotFoundError(f"there is no site {name!r}: `windstream sites` lists them")


def _require(connection: Connection, alert_id: str) -> Alert:
    if alert := alerts.find(connection, [storable(alert_id)]).get(alert_id):
        return alert
    raise NotFoundError(f"there is no alert {alert_id!r}")


def _stations_of_storm(alert: Alert) -> list[str] | None:
    findings = [member.finding for members in alert.members.values() for member in members.values()]
    return sorted({each.origin.station for each in findings if each.origin}) or None


def _link(alert: Alert, finding: Finding) -> str:
    if alert.site:
        return f"{alert.base_url}/#/sites/{quote(alert.site, safe='')}"
    if alert.storm:
        return f"{alert.base_url}/#/storms/{alert.storm}"
    if (station := alert.station_of(finding)) is None:
        return f"{alert.base_url}/"
    if finding.report_time is None or finding.verdict is None:
        return f"{alert.base_url}/#/stations/{station}"
    return f"{alert.base_url}/#/events/{station}/{format_time(finding.report_time)}"
