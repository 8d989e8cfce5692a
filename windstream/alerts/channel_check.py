"""A test message, sent straight to a channel."""

import json
from contextlib import aclosing
from dataclasses import replace
from datetime import datetime

from windstream.alerts.channels import sender_for
from windstream.alerts.messages import message_of
from windstream.model.alerts import RECORD, Alert, AlertKind, Change, Finding, Severity, alert_id
from windstream.model.errors import WindstreamError
from windstream.model.serialise import Json, to_json
from windstream.settings import Settings

_PLACE = "TEST"


async def try_channel(name: str, settings: Settings, now: datetime) -> Json:
    """Send a test alert, and say how that went."""
    channel = settings.alerts.all_channels[name]
    finding = Finding(AlertKind.HIGH_GUST, Severity.WARNING, "a test of this channel, and no real gust", now)
    alert = Alert(alert_id("test", name, now), _PLACE, None, now, now, now, [], settings.web.base_url)
    alert = replace(alert, findings={RECORD: finding}, updates=1, updated_at=now)
    problem = None
    try:
        async with aclosing(sender_for(name, channel)) as sender:
            await sender.deliver(_message(alert, settings))
    except WindstreamError as error:
        problem = str(error)
    return {"channel": name, "type": channel.type, "delivered": not problem, "error": problem}


def _message(alert: Alert, settings: Settings) -> Json:
    message = message_of(alert, RECORD, Change.FIRED, None, None, simulated=settings.simulated)
    as_stored: Json = json.loads(
        to_json(message | {"change": "test", "kind": "test", "link": f"{alert.base_url}/"})
    )
    return as_stored
