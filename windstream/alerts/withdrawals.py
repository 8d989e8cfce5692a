"""Alerts on a strong gust that its feed has since blanked. The archive keeps the value."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from windstream.alerts.dispatch import Dispatch
from windstream.alerts.findings import of_event
from windstream.alerts.thresholds import by_channel, meets, rules_for, thresholds_of
from windstream.model.alerts import Alert, AlertKind, Severity, alert_id
from windstream.settings import Settings
from windstream.store import events, stations, strong_gusts
from windstream.store.batch_result import BatchResult
from windstream.store.events import StoredEvent

_KIND = AlertKind.VALUE_WITHDRAWN
_OLDEST = timedelta(days=30)  # Vallis (4.2.1) saw a gust removed after two weeks
_LIFE = timedelta(days=1)


def update(dispatch: Dispatch, known: Sequence[Alert], batch: BatchResult, settings: Settings) -> None:
    connection, now = dispatch.connection, dispatch.now
    alert_on = {(alert.station or "", alert.first_time): alert for alert in known}
    revised = {key for key in batch.revised if batch.live and key[1] >= now - _OLDEST} - alert_on.keys()
    candidates = events.find(connection, revised)
    firing = {key: alert for key, alert in alert_on.items() if alert.firing}
    reports = strong_gusts.current_reports(connection, [*firing, *(stored.key for stored in candidates)])
    blanked = {key: set(report.withdrawn) for key, report in reports.items()}

    for key, alert in firing.items():
        if not blanked.get(key):
            dispatch.resolve(alert, "the feed gives the value again")
    for stored in candidates:
        is_measured = stored.event.features.get("peak_kind") != "equivalent"
        if blanked.get(stored.key, set()) & ({"gust_ms", "peak_ms"} if is_measured else {"speed_ms"}):
            _open(dispatch, stored, settings)


def _open(dispatch: Dispatch, stored: StoredEvent, settings: Settings) -> None:
    station, time = stored.key
    rules = rules_for(settings.alerts, _KIND, stations.require(dispatch.connection, station))
    met = [rule for rule in rules if meets(stored.event.gust_ms, rule.warning)]
    thresholds = [thresholds_of(rule, settings.alerts) for rule in met]
    if not thresholds:
        return
    finding = of_event(stored, _KIND, Severity.WARNING, "the feed has withdrawn a gust of {}")
    finding = replace(finding, reasons=("windstream keeps the value, marked as withdrawn", *finding.reasons))
    identity = alert_id(_KIND, station, time)
    alert = Alert(identity, station, None, time, time, dispatch.now, thresholds, settings.web.base_url)
    alert.ends_at = dispatch.now + _LIFE
    alert.findings = by_channel(thresholds, lambda _: finding)
    dispatch.add(alert)
