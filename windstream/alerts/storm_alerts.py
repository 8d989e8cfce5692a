"""One alert for each storm, for the channels that choose it.

A station's alert decides as usual what such a channel would be sent, so rules, severities and silences apply
unchanged. That goes to the storm's alert in place of the channel, and the storm's alert reports the worst of it.
"""

from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from datetime import datetime
from functools import partial

from windstream.alerts.messages import speed
from windstream.model.alerts import RECORD, STORM_KINDS, Alert, Change, Finding, InReach, Notified, alert_id
from windstream.model.events import Verdict
from windstream.model.stations import Station
from windstream.model.storms import Gale
from windstream.model.times import format_time
from windstream.store import alerts, stations, storms
from windstream.store.database import Connection
from windstream.store.locks import Lock, hold
from windstream.storms.linking import Linker, separation


def diverted_channels(alert: Alert) -> set[str]:
    """The channels that hear of this alert only through its storm's."""
    if alert.station is None or alert.finding.kind not in STORM_KINDS:
        return set()
    return {channel for thresholds in alert.terms for channel in thresholds.per_storm}


def gather(
    connection: Connection, diverted: Sequence[tuple[Alert, Mapping[str, Change]]], now: datetime
) -> list[tuple[Alert, Alert | None]]:
    """Take stations' changes into their storms' alerts. Return each of those as it is now, and as it was."""
    if not diverted:
        return []
    hold(connection, Lock.STORM_ALERTS)
    stored = alerts.of_storms(connection, [id_ for alert, _ in diverted for id_ in alert.storm_alerts])
    known = deepcopy(stored)
    current = storms.current_ids(connection, [each.storm for each in known.values() if each.storm])
    for each in known.values():
        each.storm = current.get(each.storm or "")
    places = stations.find(connection, [alert.station or "" for alert, _ in diverted])
    linker = Linker(partial(storms.on_day, connection))

    touched: set[str] = set()
    for alert, changes in diverted:
        place = places[alert.station or ""]
        lead = _worst(alert.told[channel].finding for channel in changes)
        storm = _storm_near(linker, place, lead)
        if _needs_another(alert, changes, storm, known):
            same = [each for each in known.values() if storm and each.storm == storm and each.firing]
            chosen = min(same, key=lambda each: (each.opened_at, each.id)) if same else _open(alert, now)
            known[chosen.id] = chosen
            alert.storm_alerts = (*(id_ for id_ in alert.storm_alerts if id_ != chosen.id), chosen.id)
        *earlier, latest = (known[id_] for id_ in alert.storm_alerts)
        latest.storm = latest.storm or storm
        _take_in(latest, alert, changes, place)
        for each in earlier:
            _follow_all_clear(each, alert)
        touched.update(alert.storm_alerts)
    return [(_summed_up(known[id_], now), stored.get(id_)) for id_ in sorted(touched)]


def _storm_near(linker: Linker, place: Station, finding: Finding) -> str | None:
    """The storm of the nearest gale, as the gust itself may be no peak, or below gale force."""
    gust = Gale(
        place.id, finding.time, finding.time, 0, Verdict.UNDETERMINED, place.latitude, place.longitude
    )
    nearest = min(linker.near(gust), key=lambda gale: separation(gust, gale), default=None)
    return nearest.storm if nearest else None


def _needs_another(
    alert: Alert, changes: Mapping[str, Change], storm: str | None, known: Mapping[str, Alert]
) -> bool:
    """Whether this is news of another storm. One station's alert can stay open through several."""
    if not alert.storm_alerts:
        return True
    latest = known[alert.storm_alerts[-1]]
    if Change.FIRED in changes.values() and not latest.firing:
        return True
    if any(
        change == Change.FIRED and alert.id in latest.members.get(name, ())
        for name, change in changes.items()
    ):
        return storm is None or storm != latest.storm
    is_worse = any(
        change in (Change.FIRED, Change.ESCALATED) and not alert.told[name].finding.wind_unknown_since
        for name, change in changes.items()
    )
    return is_worse and None not in (storm, latest.storm) and storm != latest.storm


def _open(first: Alert, now: datetime) -> Alert:
    identity = alert_id("whole storm", f"{first.id} {first.updates}", first.first_time)
    return Alert(identity, None, None, first.last_time, first.last_time, now, [], first.base_url)


def _take_in(whole: Alert, alert: Alert, changes: Mapping[str, Change], place: Station) -> None:
    rules = {thresholds.rule for thresholds in whole.terms}
    whole.terms += [thresholds for thresholds in alert.terms if thresholds.rule not in rules]
    whole.last_time = max(whole.last_time, alert.last_time)
    for channel, change in changes.items():
        told, members = alert.told[channel], whole.members.setdefault(channel, {})
        finding = replace(told.finding, origin=InReach(place.id, place.name, 0, None))
        if alert.id in members and finding.returned_at and change != Change.CORRECTED:
            # It describes only the time since a lull, and the storm's top gust may have come before.
            top = _worst([members[alert.id].finding, finding])
            finding = replace(top, wind_unknown_since=finding.wind_unknown_since)
        members[alert.id] = Notified(finding, told.firing)


def _follow_all_clear(whole: Alert, alert: Alert) -> None:
    """An earlier storm keeps its own gusts, and ends only with the station's alert."""
    for channel, members in whole.members.items():
        if alert.id in members and members[alert.id].firing and not (told := alert.told[channel]).firing:
            finding = replace(members[alert.id].finding, wind_unknown_since=told.finding.wind_unknown_since)
            members[alert.id] = Notified(finding, firing=False)


def _summed_up(whole: Alert, now: datetime) -> Alert:
    by_channel = {channel: list(members.values()) for channel, members in whole.members.items()}
    everything = [member for members in by_channel.values() for member in members]
    whole.findings = {name: _finding(members) for name, members in {RECORD: everything, **by_channel}.items()}
    whole.resolved_at = None if whole.finding.is_active else whole.resolved_at or now
    return whole


def _finding(members: Sequence[Notified]) -> Finding:
    lead = _worst(member.finding for member in members)
    firing = [member for member in members if member.firing]
    silent = [since for member in firing or members if (since := member.finding.wind_unknown_since)]
    unknown_since = max(silent) if silent and len(silent) >= len(firing) else None
    summary = lead.summary
    if lead.stands and lead.gust_ms is not None:
        doubt = "suspect " if lead.is_suspicious else ""
        summary = f"{doubt}{'estimated ' if lead.estimated else ''}gust of {speed(lead.gust_ms)}"
        count = len({member.finding.origin for member in members if member.finding.stands})
        summary += f", the highest of {count} stations" if count > 1 else ""
        summary += f"; a station has not reported since {format_time(unknown_since)}" if unknown_since else ""
    return replace(
        lead,
        summary=summary,
        cleared=not firing,
        wind_unknown_since=unknown_since,
        returned_at=None,
        suspect_gust_ms=None,
    )


def _worst(findings: Iterable[Finding]) -> Finding:
    return max(findings, key=lambda f: (f.stands, not f.is_suspicious, f.severity.rank, f.gust_ms or 0))
