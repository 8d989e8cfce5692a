"""Alerts, and what operators do about them: acknowledge, silence, send again."""

from collections.abc import Collection
from datetime import datetime

from windstream.model.alerts import Alert, AlertKind, Finding
from windstream.model.errors import NotFoundError, WindstreamError
from windstream.model.reports import storable
from windstream.model.serialise import Json
from windstream.model.times import format_time
from windstream.settings.feeds import LIVE_FEEDS
from windstream.store import alerts, changes, outbox, stations
from windstream.store import silences as silence_table
from windstream.store.database import Connection
from windstream.store.locks import Lock, hold

STATES = ("firing", "resolved")
MAX_PAGE = 1000


def described(alert: Alert, finding: Finding | None = None) -> Json:
    """The public fields of an alert: as it stands, or as one channel's rules find it."""
    finding = finding or alert.finding
    return {
        "id": alert.id,
        "state": "firing" if alert.firing and finding.stands else "resolved",
        "station": alert.station,
        "feed": alert.feed,
        **{name: value for name, value in vars(finding).items() if name not in ("stands", "by_operator")},
        "reasons": list(finding.reasons),
        "rules": [terms.rule for terms in alert.terms],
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


def page(
    connection: Connection,
    *,
    state: str | None = None,
    station: str | None = None,
    kind: str | None = None,
    after: str | None = None,
    limit: int = 100,
) -> list[Json]:
    """Alerts, the newest first. `after` is the id of the previous page's last one."""
    if state not in (None, *STATES):
        raise WindstreamError(f"state must be {' or '.join(STATES)}, not {state!r}")
    found = alerts.listing(
        connection,
        firing=None if state is None else state == "firing",
        station=station and storable(station),
        kind=_kind(kind),
        after=after and _require(connection, after).id,
        limit=min(limit, MAX_PAGE),
    )
    return [described(alert) for alert in found]


def one(connection: Connection, alert_id: str) -> Json:
    """An alert with its `updates`, the oldest first, and their `deliveries`."""
    return described(_require(connection, alert_id)) | {
        "updates": alerts.updates(connection, alert_id),
        "deliveries": outbox.of_alert(connection, alert_id),
    }


def acknowledge(connection: Connection, alert_id: str, who: str, why: str, now: datetime) -> Json:
    """Say that someone is on it. Channels then hear only if it gets worse, and when it ends."""
    if not who.strip():
        raise WindstreamError("an acknowledgement needs who made it")
    hold(connection, Lock.COMMIT_ORDER)
    alert = _require(connection, alert_id)
    alert.acknowledged_at, alert.acknowledged_by, alert.acknowledged_why = now, storable(who), storable(why)
    alerts.save(connection, [alert])
    changes.append(connection, "alert", described(alert) | {"change": "acknowledged"})
    return described(alert)


def silences(
    connection: Connection, now: datetime, *, ended: bool = False, after: int | None = None, limit: int = 100
) -> list[Json]:
    """Silences in force or to come, the newest first. `ended` adds those that are over."""
    return silence_table.listing(connection, None if ended else now, after, min(limit, MAX_PAGE))


def add_silence(
    connection: Connection,
    *,
    starts_at: datetime,
    ends_at: datetime,
    who: str,
    why: str,
    station: str | None = None,
    feed: str | None = None,
    kind: str | None = None,
) -> Json:
    """Keep the alerts that match from all channels. With no station, feed or kind, that is every alert."""
    if not who.strip() or not why.strip():
        raise WindstreamError("a silence needs who made it and why")
    if ends_at <= starts_at:
        raise WindstreamError(f"a silence must end after it starts, at {format_time(starts_at)}")
    if station is not None and feed is not None:
        raise WindstreamError("a silence is for a station or for a feed, not both")
    if feed not in (None, *LIVE_FEEDS):
        raise WindstreamError(f"feed must be one of {', '.join(LIVE_FEEDS)}, not {feed!r}")
    if station is not None:
        stations.require(connection, station)
    matching = {"station": station, "feed": feed, "kind": _kind(kind)}
    times = {"starts_at": starts_at, "ends_at": ends_at}
    return silence_table.add(connection, matching | times | {"who": storable(who), "why": storable(why)})


def end_silence(connection: Connection, silence_id: int, now: datetime) -> Json:
    """End a silence early. Its alerts that still fire are then sent."""
    if silence := silence_table.end(connection, silence_id, now):
        return silence
    raise NotFoundError(f"there is no silence {silence_id}")


def failed_deliveries(connection: Connection, *, after: int | None = None, limit: int = 100) -> list[Json]:
    """Deliveries whose last attempt failed, the newest first. Those in state `waiting` are still being tried."""
    return outbox.failures(connection, after, min(limit, MAX_PAGE))


def resend(connection: Connection, ids: Collection[int] | None = None, *, channel: str | None = None) -> int:
    """Try failed deliveries again at once, under their old message ids: these, or all. Return how many."""
    count = outbox.requeue(connection, ids, channel)
    if ids is not None and count < len(set(ids)):
        raise NotFoundError(f"not every one of {', '.join(map(str, ids))} is a failed delivery")
    return count


def _require(connection: Connection, alert_id: str) -> Alert:
    if alert := alerts.find(connection, [storable(alert_id)]).get(alert_id):
        return alert
    raise NotFoundError(f"there is no alert {alert_id!r}")


def _kind(kind: str | None) -> str | None:
    if kind not in (None, *AlertKind):
        raise WindstreamError(f"kind must be one of {', '.join(AlertKind)}, not {kind!r}")
    return kind and str(kind)


def _link(alert: Alert, finding: Finding) -> str:
    if alert.station is None:
        return f"{alert.base_url}/"
    if finding.report_time is None or finding.verdict is None:
        return f"{alert.base_url}/#/stations/{alert.station}"
    return f"{alert.base_url}/#/events/{alert.station}/{format_time(finding.report_time)}"
