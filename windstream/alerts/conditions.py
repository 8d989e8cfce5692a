"""Open and resolve alerts for the conditions that the monitors find at stations and feeds."""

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
    probability: float | None = None  # of a gust, in a watch


# By station or feed: its Condition, or the summary to resolve its alert with. A missing key means unknown.
States = dict[str, Condition | str]


def reconcile(dispatch: Dispatch, kind: AlertKind, states: States, settings: Settings) -> None:
    """Resolve the alerts whose condition has cleared, and open an alert for each new condition."""
    firing = {alert.station or alert.feed: alert for alert in alerts.firing(dispatch.connection, kind)}
    new = {}
    for place, state in states.items():
        if isinstance(state, Condition) and place not in firing:
            new[place] = state
        elif isinstance(state, str) and place in firing:
            dispatch.resolve(firing[place], state)
    if new:
        _open(dispatch, kind, new, settings)


def _open(
    dispatch: Dispatch, kind: AlertKind, conditions: Mapping[str, Condition], settings: Settings
) -> None:
    ids = {place: alert_id(kind, place, condition.since) for place, condition in conditions.items()}
    earlier = alerts.find(dispatch.connection, ids.values())
    is_feed = kind == AlertKind.FEED_DOWN
    known = {} if is_feed else stations.find(dispatch.connection, conditions)
    for place, condition in sorted(conditions.items()):
        rules = rules_for(settings.alerts, kind, known.get(place))
        if not rules:
            continue
        thresholds = [thresholds_of(rule, settings.alerts) for rule in rules]
        station, feed = (None, place) if is_feed else (place, None)
        times = (condition.since, condition.since, dispatch.now)
        was = earlier.get(ids[place])
        alert = was or Alert(ids[place], station, feed, *times, thresholds, settings.web.base_url)
        # Of hundreds of stations some are always faulty, so only those that a rule selects get a warning.
        urgent = {rule.name for rule in rules if is_feed or rule.is_selective}
        findings = by_channel(thresholds, partial(_finding, kind, condition, urgent))
        dispatch.add(replace(alert, resolved_at=None, terms=thresholds, findings=findings), was)


def _finding(
    kind: AlertKind, condition: Condition, urgent: set[str], thresholds: Sequence[Thresholds]
) -> Finding:
    severity = Severity.WARNING if any(each.rule in urgent for each in thresholds) else Severity.INFO
    return Finding(kind, severity, condition.summary, condition.since, condition.reasons)
