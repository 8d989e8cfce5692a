"""Store changed alerts, and write each channel's messages to the outbox."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from windstream.alerts import metrics, storm_alerts
from windstream.alerts.messages import message_of
from windstream.alerts.operations import described
from windstream.alerts.transitions import change_since, is_worse
from windstream.model.alerts import RECORD, Alert, Change, Finding, Notified
from windstream.model.serialise import Json
from windstream.store import alerts, changes, outbox, schema, silences, stations, strong_gusts
from windstream.store.database import Connection
from windstream.store.outbox import OutboxMessage

# Verdicts are final within hours. What a rebuild changes long afterwards is recorded, but not sent.
_TOO_OLD_TO_SEND = timedelta(days=1)
_DESPITE_ACKNOWLEDGEMENT = (Change.FIRED, Change.ESCALATED, Change.RESUMED)

ChannelChanges = dict[str, Change]


class Dispatch:
    """Collects the alerts that one transaction evaluated. The caller holds their stations and sites, or Lock.ALERTS."""

    def __init__(self, connection: Connection, now: datetime, received_at: datetime | None = None) -> None:
        self.connection = connection
        self.now = now
        self._received_at = received_at
        self._alerts: list[tuple[Alert, Alert | None]] = []

    def add(self, alert: Alert, was: Alert | None = None) -> None:
        """Add an alert's new state. `was` is its stored state, if it has one."""
        self._alerts.append((alert, was))

    def resolve(self, alert: Alert, summary: str | None = None) -> None:
        findings = {
            name: replace(each, summary=summary or each.summary) for name, each in alert.findings.items()
        }
        self.add(replace(alert, resolved_at=self.now, findings=findings), was=alert)

    def send(self) -> None:
        """Store the alerts that have changed, queue their messages, and empty the collection."""
        if not self._alerts:
            return
        active = silences.in_force(self.connection, self.now)
        self._quote_reports()
        to_send = {alert.id: self._plan_messages(alert, active) for alert, _ in self._alerts}
        self._divert_to_storms(to_send)
        changed = [(alert, was) for alert, was in self._alerts if alert != was]
        self._alerts = []
        if not changed:
            return
        alerts.save(self.connection, [alert for alert, _ in changed])
        self._write_messages(changed, to_send)
        news = [
            described(alert) | {"change": to_send[alert.id].get(RECORD)}
            for alert, was in changed
            if was is None or described(alert) != described(was)
        ]
        changes.append(self.connection, "alert", *news)

    def _divert_to_storms(self, to_send: dict[str, ChannelChanges]) -> None:
        """For channels that want one alert a storm, replace the stations' messages by their storms'."""
        diverted = []
        for alert, _ in self._alerts:
            planned = to_send[alert.id]
            if planned and (channels := planned.keys() & storm_alerts.diverted_channels(alert)):
                diverted.append((alert, {channel: planned.pop(channel) for channel in sorted(channels)}))
        for alert, was in storm_alerts.gather(self.connection, diverted, self.now):
            self.add(alert, was)
            to_send[alert.id] = self._plan_messages(
                alert, active=()
            )  # its stations' silences have been applied

    def _write_messages(
        self, changed: Sequence[tuple[Alert, Alert | None]], to_send: Mapping[str, ChannelChanges]
    ) -> None:
        places = stations.find(self.connection, [alert.station for alert, _ in changed if alert.station])
        simulated = bool(schema.is_simulated(self.connection))
        history, outgoing = [], []
        for alert, was in changed:
            for channel, change in to_send[alert.id].items():
                notified, place = was.told.get(channel) if was else None, places.get(alert.station or "")
                message = message_of(alert, channel, change, notified, place, simulated=simulated)
                if channel == RECORD:
                    history.append(message)
                else:
                    outgoing.append(OutboxMessage(channel, alert.id, message, self._received_at))
            if to_send[alert.id] and self._received_at:
                metrics.record_alert(self._received_at)
        alerts.add_updates(self.connection, history)
        outbox.add(self.connection, outgoing)

    def _quote_reports(self) -> None:
        keys = {
            alert.report_of(finding)
            for alert, _ in self._alerts
            for finding in alert.findings.values()
            if alert.station_of(finding) and finding.report_time and finding.raw is None
        }
        reports = strong_gusts.current_reports(self.connection, keys)

        def quoted(alert: Alert, finding: Finding) -> Finding:
            key = alert.report_of(finding)
            return (
                replace(finding, raw=reports[key].raw) if finding.raw is None and key in reports else finding
            )

        for alert, _ in self._alerts:
            alert.findings = {name: quoted(alert, finding) for name, finding in alert.findings.items()}

    def _plan_messages(self, alert: Alert, active: Sequence[Json]) -> ChannelChanges:
        """Decide which change each channel is sent, and record that in `alert.told`."""
        is_old = alert.resolved_at is not None and self.now - alert.resolved_at > _TOO_OLD_TO_SEND
        recorded = alert.told.get(RECORD)
        if recorded and alert.firing and (not recorded.firing or is_worse(recorded.finding, alert.finding)):
            alert.acknowledged_at = alert.acknowledged_by = alert.acknowledged_why = None
        alert.silenced = False
        to_send: ChannelChanges = {}
        for channel, finding in alert.findings.items():
            notified, firing = alert.told.get(channel), alert.firing and finding.is_active
            change = change_since(notified, finding, firing=firing)
            if change is None or (change == Change.FIRED and not alert.is_for(channel, finding)):
                continue
            ends = notified is not None and notified.firing and not firing  # resolutions bypass silences
            if channel != RECORD and not ends:
                if any(_matches(silence, alert, finding) for silence in active):
                    alert.silenced = firing or alert.silenced
                    continue
                if is_old or (alert.acknowledged_at and change not in _DESPITE_ACKNOWLEDGEMENT):
                    continue
            to_send[channel] = change
            alert.told = alert.told | {channel: Notified(finding, firing)}
        if to_send:
            to_send.setdefault(RECORD, next(iter(to_send.values())))  # the history records every message
            alert.updates += 1
            alert.updated_at = self.now
        return to_send


def _matches(silence: Mapping[str, object], alert: Alert, finding: Finding) -> bool:
    facts = {"station": alert.station, "feed": alert.feed, "site": alert.site, "kind": finding.kind}
    return all(silence[name] in (None, value) for name, value in facts.items())
