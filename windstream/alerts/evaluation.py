"""Update alerts after a pipeline batch. States are compared, so a repeated batch adds nothing."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from windstream.alerts import gust_alerts, withdrawals
from windstream.alerts.dispatch import Dispatch
from windstream.alerts.episodes import LAPSE_AFTER
from windstream.alerts.sites import gust_alerts as site_alerts
from windstream.alerts.station_time import StationTime
from windstream.model.alerts import STORM_KINDS
from windstream.model.clocks import EARLY_LIMIT
from windstream.settings import Settings
from windstream.settings.channels import MqttSettings
from windstream.store import alerts, last_seen, outbox
from windstream.store.batch_result import BatchResult
from windstream.store.database import Connection
from windstream.store.locks import Lock, share
from windstream.store.outbox import OBSERVATIONS, OutboxMessage
from windstream.store.spans import Span

_SPANS_PER_MESSAGE = 200
_STILL_LIVE = timedelta(hours=8)  # under the 9 hours after which an overdue verdict's report is queued again


def evaluate_batch(connection: Connection, batch: BatchResult, settings: Settings, now: datetime) -> None:
    """Open, update and resolve alerts for a batch, inside its transaction and with its stations locked."""
    share(connection, Lock.ALERTS)
    known = alerts.about_reports(connection, batch.events, LAPSE_AFTER)
    dispatch = Dispatch(connection, now, batch.received_at if batch.live else None)
    storms = [alert for alert in known if alert.finding.kind in STORM_KINDS]
    clock = StationTime(connection, now, batch.reports if batch.live else ())
    gust_alerts.update(dispatch, storms, batch, settings, clock)
    others = [alert for alert in known if alert.finding.kind not in STORM_KINDS]
    withdrawals.update(dispatch, others, batch, settings)
    site_alerts.update(dispatch, batch, settings, clock)
    dispatch.send()
    if batch.live:
        announce_reports(connection, batch.reports, settings, clock)


def announce_reports(
    connection: Connection, arrived: Sequence[Span], settings: Settings, clock: StationTime
) -> None:
    """Record that these live reports' stations were heard, and publish their observations."""
    _note_arrivals(connection, arrived, clock)
    _queue_observations(connection, arrived, settings)


def _note_arrivals(connection: Connection, arrived: Sequence[Span], clock: StationTime) -> None:
    recent = [
        span for span in sorted(arrived) if -_STILL_LIVE <= span.last - clock.now(span.station) <= EARLY_LIMIT
    ]
    last_seen.record(connection, {span.station: span.last for span in recent})


def _queue_observations(connection: Connection, arrived: Sequence[Span], settings: Settings) -> None:
    """Queue spans, which the notifier expands, so that the batch need not write thousands of messages."""
    outgoing = [
        OutboxMessage(
            name,
            OBSERVATIONS,
            {"title": "observations", "spans": arrived[at : at + _SPANS_PER_MESSAGE]},
        )
        for name, channel in settings.alerts.all_channels.items()
        if isinstance(channel, MqttSettings) and channel.observations
        for at in range(0, len(arrived), _SPANS_PER_MESSAGE)
    ]
    outbox.add(connection, outgoing)
