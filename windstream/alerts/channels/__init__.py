"""Alert channels, one module each. A channel's library is imported only if the channel is configured."""

from importlib import import_module

from windstream.alerts.channels.sender import Sender
from windstream.model.errors import WindstreamError
from windstream.settings.channels import ChannelSettings

# The channel's `type` setting, which is also its module's name, to its class.
_SENDERS = {"webhook": "Webhook", "alertmanager": "Alertmanager", "mqtt": "Mqtt", "apprise": "Apprise"}


def sender_for(name: str, settings: ChannelSettings) -> Sender:
    module = import_module(f"{__name__}.{settings.type}")
    try:
        sender: Sender = getattr(module, _SENDERS[settings.type])(settings)
    except WindstreamError as error:
        raise WindstreamError(f"setting alerts.channels.{name}: {error}") from None
    return sender
