"""Open and resolve the alerts for a site's conditions: that it is blind, or on watch."""

from dataclasses import replace

from windstream.alerts.conditions import Condition, States
from windstream.alerts.dispatch import Dispatch
from windstream.alerts.sites.gusts import thresholds_of
from windstream.model.alerts import RECORD, Alert, AlertKind, Finding, Severity, alert_id
from windstream.model.sites import Site
from windstream.settings import Settings
from windstream.store import alerts
from windstream.store import sites as site_table


def reconcile(dispatch: Dispatch, kind: AlertKind, states: States, settings: Settings) -> None:
    """Resolve the alerts whose condition has cleared, open one for each new condition, and update the others."""
    sites = site_table.find(dispatch.connection, states.keys(), lock=True)
    if not sites:
        return
    firing = {alert.site: alert for alert in alerts.firing(dispatch.connection, kind)}
    for site in sites:
        state, was = states[site.name], firing.get(site.name)
        if isinstance(state, Condition):
            _raise(dispatch, site, kind, state, was, settings)
        elif was:
            dispatch.resolve(was, state)


def _raise(
    dispatch: Dispatch,
    site: Site,
    kind: AlertKind,
    condition: Condition,
    was: Alert | None,
    settings: Settings,
) -> None:
    thresholds = thresholds_of(site, settings.alerts)
    if kind == AlertKind.SITE_WATCH and not site.page_watches:
        thresholds = replace(thresholds, channels={})
    if was and was.firing:
        thresholds = replace(thresholds, channels=was.terms[0].channels | thresholds.channels)
    identity = alert_id(kind, site.name, condition.since)
    was = was or alerts.find(dispatch.connection, [identity]).get(identity)
    times = condition.since, condition.since, dispatch.now
    alert = was or Alert(identity, None, None, *times, [], settings.web.base_url, site=site.name)
    severity = Severity.WARNING if thresholds.channels or kind == AlertKind.SITE_BLIND else Severity.INFO
    finding = Finding(kind, severity, condition.summary, alert.first_time, condition.reasons)
    findings = dict.fromkeys((RECORD, *thresholds.channels), finding)
    last_time = max(alert.last_time, condition.since)
    dispatch.add(
        replace(alert, resolved_at=None, last_time=last_time, terms=[thresholds], findings=findings), was
    )
