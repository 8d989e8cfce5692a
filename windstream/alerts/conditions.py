"""Turning what a watch finds at stations and feeds into alerts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import NamedTuple

from windstream.alerts.dispatch import Dispatch
from windstream.alerts.thresholds import by_channel, rules_for, thresholds_of
from windstream.model.alerts import Alert, AlertKind, Finding, Severity, Thresholds, alert_id
from windstream.settings import Settings
from windstream.store import alerts, stations


class Condition(NamedTuple):
    since: datetime
    summary: str
    reasons: tuple[str, ...] = ()


# By station or feed: its trouble, or the words for its being over. Of any other place we cannot tell just now.
States = dict[str, Condition | str]


def reconcile(dispatch: Dispatch, kind: AlertKind, states: States, settings: Settings) -> None:
    """Resolve the alerts of places that are well, and open one for each place in trouble that has none."""
    firing = {alert.station or alert.feed: alert for alert in alerts.firing(dispatch.connection, kind)}
    new = {}
    for place, state in states.items():
        if isinstance(state, Condition) and place not in firing:
            new[place] = state
        elif isinstance(state, str) and place in firing:
            dispatch.resolve(firing[place], state)
    if new:
        _open(dispatch, kind, new, settings)


def _open(dispatch: Dispatch, kind: AlertKind, troubles: Mapping[str, Condition], settings: Settings) -> None:
    ids = {place: alert_id(kind, place, trouble.since) for place, trouble in troubles.items()}
    earlier = alerts.find(dispatch.connection, ids.values())
    is_feed = kind == AlertKind.FEED_DOWN
    known = {} if is_feed else stations.find(dispatch.connection, troubles)
    for place, trouble in sorted(troubles.items()):
        rules = rules_for(settings.alerts, kind, known.get(place))
        if not rules:
            continue
        terms = [thresholds_of(rule, settings.alerts) for rule in rules]
        station, feed = (None, place) if is_feed else (place, None)
        times = (trouble.since, trouble.since, dispatch.now)
        was = earlier.get(ids[place])
        alert = was or Alert(ids[place], station, feed, *times, terms, settings.web.base_url)
        # Among hundreds of stations some are always ailing. Only one that a rule picks out is worth a page.
        urgent = {rule.name for rule in rules if is_feed or rule.is_selective}
        findings = by_channel(terms, partial(_finding, kind, trouble, urgent))
        dispatch.add(replace(alert, resolved_at=None, terms=terms, findings=findings), was)


def _finding(kind: AlertKind, trouble: Condition, urgent: set[str], terms: Sequence[Thresholds]) -> Finding:
    severity = Severity.WARNING if any(each.rule in urgent for each in terms) else Severity.INFO
    return Finding(kind, severity, trouble.summary, trouble.since, trouble.reasons)
