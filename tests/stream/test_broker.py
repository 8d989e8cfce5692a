import asyncio
import itertools
import shutil
import ssl
import subprocess

import pytest
from pydantic import ValidationError

from tests.conftest import unavailable
from tests.support.broker import Kafka
from windstream.model.errors import WindstreamError
from windstream.settings.kafka import KafkaSettings
from windstream.stream.errors import BrokerUnavailableError
from windstream.stream.message import Message

MESSAGES = [Message(b"SBGR", b"first"), Message(b"SBGR", b"second")]


@pytest.fixture
def certificate(tmp_path):
    if not shutil.which("openssl"):
        unavailable("openssl is not installed")
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test"
    names = ["-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key]
    subprocess.run(["openssl", *request.split(), *names], check=True, capture_output=True)
    return {"ca_file": certificate, "certificate_file": certificate, "key_file": key}


async def consume(broker, handle):
    from windstream.stream.worker import Worker

    await asyncio.wait_for(Worker(broker, handle, lambda: None).run(), 60)


async def test_the_topic_is_made_with_its_partitions_and_a_station_keeps_to_one(tmp_path):
    with Kafka(tmp_path) as kafka:
        assert await kafka.client().lag() == {}
        for message in MESSAGES:  # Tansu's end offset counts its last batch as one message
            await kafka.send([message])
        assert sorted((await kafka.client().lag()).values()) == [0, 0, 0, 2]


async def test_a_look_at_the_broker_can_be_cancelled_at_any_moment(tmp_path):
    with Kafka(tmp_path) as kafka:
        await kafka.send(MESSAGES)
        for turns in itertools.count():
            looking = asyncio.create_task(kafka.client().lag())
            for _ in range(turns * 3):
                await asyncio.sleep(0)
            if not looking.cancel():
                break
            await asyncio.wait([looking])
            assert looking.cancelled()


@pytest.mark.slow
async def test_a_batch_that_fails_is_not_acknowledged_and_all_of_it_goes_over_mutual_tls(
    tmp_path, certificate
):
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH, cafile=certificate["ca_file"])
    tls.load_cert_chain(certificate["certificate_file"], certificate["key_file"])
    tls.verify_mode = ssl.CERT_REQUIRED

    async def fail(values):
        raise LookupError(values[0])

    with Kafka(tmp_path, tls=tls) as kafka:
        await kafka.send(MESSAGES[:1], **certificate)
        with pytest.raises(LookupError, match="first"):
            await consume(kafka.client(**certificate), fail)
        assert sum((await kafka.client(**certificate).lag()).values()) == 1
        with pytest.raises(BrokerUnavailableError, match=r"not trusted.*kafka\.ca_file"):
            await kafka.client(tls=True).lag()
        with pytest.raises(BrokerUnavailableError, match=r"check kafka\.tls"):
            await kafka.client().lag()


@pytest.mark.slow
async def test_a_worker_that_takes_nothing_while_messages_wait_gives_up(tmp_path, monkeypatch):
    with Kafka(tmp_path) as kafka:
        monkeypatch.setattr("windstream.stream.worker._STALLED_S", 5)
        monkeypatch.setattr(
            "windstream.stream.faust_app._Consumer._getmany", lambda *_, **__: asyncio.sleep(0.1, {})
        )
        await kafka.send(MESSAGES)
        with pytest.raises(BrokerUnavailableError, match="stalled"):
            await consume(kafka.client(), handle=None)


async def test_a_refused_login_is_named_without_the_password(tmp_path):
    with (
        Kafka(tmp_path, flags=["--authentication"]) as kafka,
        pytest.raises(BrokerUnavailableError) as raised,
    ):
        await kafka.send(MESSAGES, username="wind", password="hunter2")
    assert "refused the login" in str(raised.value)
    assert "hunter2" not in str(raised.value)


def test_a_missing_certificate_is_named(tmp_path):
    with Kafka(tmp_path) as kafka, pytest.raises(WindstreamError, match=r"absent\.pem.*No such file"):
        kafka.client(ca_file=tmp_path / "absent.pem")


def test_brokers_may_be_written_in_the_usual_ways():
    brokers = KafkaSettings(brokers="kafka://one:9093, two,[::1]:9094").brokers
    assert brokers == ("one:9093", "two:9092", "[::1]:9094")


@pytest.mark.parametrize(
    "table", [{"brokers": "http://one"}, {"brokers": "one:99999"}, {"username": "wind"}, {"topic": "a b"}]
)
def test_wrong_settings_are_refused(table):
    with pytest.raises(ValidationError):
        KafkaSettings(**table)
