"""What a batch of the pipeline does to alerts. It compares states, so a repeated batch adds nothing."""

from datetime import datetime, timedelta

from windstream.alerts import gust_alerts, withdrawals
from windstream.alerts.dispatch import Dispatch
from windstream.alerts.episodes import LONGEST_LULL
from windstream.model.alerts import STORM_KINDS
from windstream.settings import Settings
from windstream.settings.channels import MqttSettings
from windstream.store import alerts, last_seen, outbox
from windstream.store.database import Connection
from windstream.store.outbox import OBSERVATIONS, Letter
from windstream.store.outcome import Outcome

_SPANS_PER_LETTER = 200
_STILL_LIVE = timedelta(hours=8)  # less than the wait after which a verdict's report is queued again


def react(connection: Connection, outcome: Outcome, settings: Settings, now: datetime) -> None:
    """Open, update and resolve alerts for a batch, inside its transaction and under the conclusion lock."""
    known = alerts.about_reports(connection, outcome.events, LONGEST_LULL)
    if not known and not outcome.live:
        return
    dispatch = Dispatch(connection, now, outcome.received_at if outcome.live else None)
    storms = [alert for alert in known if alert.finding.kind in STORM_KINDS]
    gust_alerts.follow(dispatch, storms, outcome, settings)
    withdrawals.follow(
        dispatch, [alert for alert in known if alert.finding.kind not in STORM_KINDS], outcome, settings
    )
    dispatch.send()
    if outcome.live:
        _note_arrivals(connection, outcome, now)
        _queue_observations(connection, outcome, settings)


def _note_arrivals(connection: Connection, outcome: Outcome, now: datetime) -> None:
    earliest, latest = now - _STILL_LIVE, now + gust_alerts.CLOCK_SKEW
    recent = [span for span in sorted(outcome.reports) if earliest <= span.last <= latest]
    last_seen.record(connection, {span.station: span.last for span in recent})


def _queue_observations(connection: Connection, outcome: Outcome, settings: Settings) -> None:
    """The letters only say where to look, so that the batch does not wait for thousands of messages."""
    letters = [
        Letter(
            name,
            OBSERVATIONS,
            {"title": "observations", "spans": outcome.reports[at : at + _SPANS_PER_LETTER]},
        )
        for name, channel in settings.alerts.all_channels.items()
        if isinstance(channel, MqttSettings) and channel.observations
        for at in range(0, len(outcome.reports), _SPANS_PER_LETTER)
    ]
    outbox.add(connection, letters)
