"""The Kafka connection: login, topic creation, consumer lag and readable errors."""

import asyncio
import ssl
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager

from aiokafka import AIOKafkaConsumer, TopicPartition, errors
from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.conn import create_conn
from aiokafka.helpers import create_ssl_context

from windstream.model.errors import WindstreamError
from windstream.model.serialise import Json
from windstream.model.times import DAY_S
from windstream.settings.kafka import KafkaSettings
from windstream.stream.errors import BrokerUnavailableError

TIMEOUT_S = 10

# aiokafka raises KeyError where a broker words its refusal as a SCRAM error.
_REFUSED_LOGINS = (errors.AuthenticationFailedError, errors.SaslAuthenticationFailed, KeyError)
_FAILURES = (errors.KafkaError, OSError, EOFError, *_REFUSED_LOGINS)


class Broker:
    def __init__(self, settings: KafkaSettings) -> None:
        self.settings = settings
        self.addresses = list(settings.brokers or ())
        self.tls = _tls_context(settings) if settings.uses_tls else None
        transport = "SSL" if self.tls else "PLAINTEXT"
        self._connection: Json = {
            "client_id": "windstream",
            "request_timeout_ms": TIMEOUT_S * 1000,
            "ssl_context": self.tls,
            "security_protocol": f"SASL_{transport}" if settings.password else transport,
            "sasl_mechanism": settings.sasl_mechanism,
            "sasl_plain_username": settings.username,
            "sasl_plain_password": settings.password and settings.password.get_secret_value(),
        }

    @property
    def client_options(self) -> Json:
        return {"bootstrap_servers": self.addresses, **self._connection}

    async def ensure_topic(self) -> None:
        """Create the topic if it is missing. The broker would give it one partition, if it made it at all."""
        async with self.translating_errors(), self._admin() as admin:
            if self.settings.topic in await admin.list_topics():
                return
            options = {
                "retention.ms": str(round(self.settings.retention_days * DAY_S * 1000)),
                "min.insync.replicas": str(max(1, self.settings.replicas - 1)),
            }
            topic = NewTopic(
                self.settings.topic, self.settings.partitions, self.settings.replicas, None, options
            )
            [(_, code, *_)] = (await admin.create_topics([topic])).topic_errors
            if code not in (errors.NoError.errno, errors.TopicAlreadyExistsError.errno):
                cause = errors.for_code(code).__name__
                raise BrokerUnavailableError(
                    f"Kafka would not create the topic {topic.name} ({cause}): check kafka.replicas, or create it"
                )

    async def lag(self) -> dict[int, int]:
        """For each partition, how many messages no processor has acknowledged. Empty if there is no topic."""
        async with self.translating_errors(), self._admin() as admin, AsyncExitStack() as stack:
            if self.settings.topic not in await admin.list_topics():
                return {}
            [topic] = await admin.describe_topics([self.settings.topic])
            partitions = [
                TopicPartition(self.settings.topic, part["partition"]) for part in topic["partitions"]
            ]
            done = await admin.list_consumer_group_offsets(self.settings.group, partitions=partitions)
            reader = AIOKafkaConsumer(**self.client_options)
            stack.push_async_callback(reader.stop)
            await reader.start()
            firsts, ends = await reader.beginning_offsets(partitions), await reader.end_offsets(partitions)
        return {
            part.partition: max(0, ends[part] - max(firsts[part], done[part].offset if part in done else 0))
            for part in partitions
        }

    @asynccontextmanager
    async def translating_errors(self) -> AsyncIterator[None]:
        """Put a timeout on work with the broker, and turn its failures into BrokerUnavailableError."""
        task = asyncio.current_task()
        cancellations = task and task.cancelling()
        try:
            async with asyncio.timeout(2 * TIMEOUT_S):
                yield
        except _FAILURES as error:
            causes = await asyncio.gather(*map(self._refusal, self.addresses))
            cause = causes[0] if all(causes) else f"it failed with {type(error).__name__}"
            raise BrokerUnavailableError(
                f"Kafka at {', '.join(self.addresses)} is not available: {cause}"
            ) from None
        finally:
            if task and task.cancelling() != cancellations:  # aiokafka swallows a cancellation while closing
                raise asyncio.CancelledError

    @asynccontextmanager
    async def _admin(self) -> AsyncIterator[AIOKafkaAdminClient]:
        admin = AIOKafkaAdminClient(**self.client_options)
        try:
            await admin.start()
            yield admin
        finally:
            await admin.close()

    async def _refusal(self, address: str) -> str | None:
        """Why this broker refuses connections, or None if it does not. aiokafka's clients hide the cause."""
        host, _, port = address.rpartition(":")
        try:
            connection = await create_conn(host.strip("[]"), int(port), **self._connection)
        except _REFUSED_LOGINS:
            return "it refused the login; check kafka.username and kafka.password"
        except errors.UnsupportedSaslMechanismError:
            return f"it does not offer {self.settings.sasl_mechanism}; check kafka.sasl_mechanism"
        except ssl.SSLCertVerificationError as error:
            return f"its certificate is not trusted ({error.verify_message}); check kafka.ca_file"
        except ConnectionRefusedError:
            return "nothing listens there; start it, or check kafka.brokers"
        except TimeoutError:
            return f"it did not answer in {TIMEOUT_S} s"
        except (errors.KafkaError, EOFError, ssl.SSLError, ConnectionError):
            return "it closed the connection; if it is running, check kafka.tls and the login"
        except OSError as error:
            return f"{error.strerror or error}; check kafka.brokers"
        connection.close()
        return None


def _tls_context(settings: KafkaSettings) -> ssl.SSLContext:
    try:
        context: ssl.SSLContext = create_ssl_context(cafile=settings.ca_file)
        if settings.certificate_file:
            context.load_cert_chain(settings.certificate_file, settings.key_file, password="")
    except OSError as error:
        files = (settings.ca_file, settings.certificate_file, settings.key_file)
        named = ", ".join(str(file) for file in files if file)
        raise WindstreamError(f"cannot use Kafka's TLS files ({named}): {error.strerror or error}") from None
    return context
