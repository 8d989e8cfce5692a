"""Open and resolve the alerts for a site's conditions: that it is blind, or on watch."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import product

from windstream.alerts.conditions import Condition, States
from windstream.alerts.dispatch import Dispatch
from windstream.alerts.sites.gusts import thresholds_of
from windstream.model.alerts import RECORD, STORM_KINDS, Alert, AlertKind, Finding, Severity, alert_id
from windstream.model.sites import Site
from windstream.settings import Settings
from windstream.store import alerts
from windstream.store import sites as site_table


def reconcile(
    dispatch: Dispatch, names: Collection[str], states: Mapping[AlertKind, States], settings: Settings
) -> None:
    """At these sites, resolve the alerts whose condition has cleared, and open or update the others."""
    sites = site_table.find(dispatch.connection, names, lock=True)
    firing = {
        (alert.site, alert.finding.kind): alert for alert in alerts.of_sites(dispatch.connection, names)
    }
    for site, kind in product(sites, states):
        state, was = states[kind].get(site.name), firing.get((site.name, kind))
        # A warning may have opened while the forecast was being made.
        is_overtaken = kind == AlertKind.SITE_WATCH and any(
            (site.name, each) in firing for each in STORM_KINDS
        )
        if state is None or is_overtaken:
            continue
        if isinstance(state, Condition):
            _raise(dispatch, site, kind, state, was, settings)
        elif was:
            ended = {channel: replace(finding, reasons=()) for channel, finding in was.findings.items()}
            dispatch.resolve(replace(was, findings=ended), state)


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
    finding = Finding(
        kind,
        severity,
        condition.summary,
        alert.first_time,
        condition.reasons,
        probability=condition.probability,
    )
    findings = dict.fromkeys((RECORD, *thresholds.channels), finding)
    last_time = max(alert.last_time, condition.since)
    dispatch.add(
        replace(alert, resolved_at=None, last_time=last_time, terms=[thresholds], findings=findings), was
    )
