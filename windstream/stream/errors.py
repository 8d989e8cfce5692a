"""The stream's errors, in a module that loads without Kafka's clients."""

import sys
from importlib.util import find_spec

from windstream.model.errors import WindstreamError
from windstream.settings.kafka import KafkaSettings


class BrokerUnavailableError(WindstreamError):
    """Kafka is down, or refuses the connection. Services wait and retry."""


def require_kafka(settings: KafkaSettings) -> None:
    """Raise an error that names what is missing, if the stream cannot be used."""
    if not all(sys.modules.get(name) or find_spec(name) for name in ("aiokafka", "faust")):
        raise WindstreamError(
            "Kafka's clients are not installed: in the checkout, run pip install '.[kafka]'"
        )
    if not settings.brokers:
        raise WindstreamError("no Kafka broker is set: set WINDSTREAM_KAFKA__BROKERS to HOST:PORT")
