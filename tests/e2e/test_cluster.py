"""The services of a cluster as real processes, on a real broker."""

import asyncio
import json
import sys
from contextlib import aclosing
from datetime import UTC, datetime
from urllib.error import HTTPError

import psutil
import psycopg
import pytest

from tests.support.broker import Kafka
from tests.support.cluster import Cluster, all_tables
from tests.support.feed_server import FeedServer
from tests.support.reports import afternoon
from tests.support.scenario import ROUTE, Scenario
from tests.support.service import Windstream, eventually
from tests.support.timescale import Timescale
from windstream import formats
from windstream.model.reports import RawReport
from windstream.runtime.retry import Readiness
from windstream.settings import Settings
from windstream.store import feeds, unreadable
from windstream.store.opening import open_database
from windstream.stream.message import Message, pack


def problems(service):
    """What /readyz says is wrong, in one string; None while nothing answers."""
    assert service.process.poll() is None, service.log
    try:
        return " ".join(service.get("/readyz")["problems"])
    except HTTPError as refusal:
        return " ".join(json.load(refusal)["problems"])
    except OSError:
        return None


def says(service, words):
    return eventually(lambda: words in (problems(service) or ""), what=f"/readyz to say {words!r}")


def send(kafka, reports, *others):
    asyncio.run(kafka.send([*others, *pack(reports, [])[0]]))


async def publish(cluster, items):
    from windstream.runtime.streaming import KafkaSink
    from windstream.stream.producer import Producer

    reports = [item for item in items if isinstance(item, RawReport)]
    async with aclosing(Producer(cluster.kafka.client())) as producer:
        sink = KafkaSink(cluster.database, Readiness(), producer, progress=None)
        await sink.publish(reports, [item for item in items if not isinstance(item, RawReport)])


@pytest.mark.slow
@pytest.mark.realdata
def test_real_reports_give_the_same_observations_events_and_fits_in_both_modes(tmp_path, shared):
    paths = [
        *sorted((shared / "data/metar/isd").glob("SBGR_201[0-5]*")),
        *sorted((shared / "data/inmet/portal/A001").iterdir())[-8:],
    ]
    with Timescale() as server, Kafka(tmp_path) as kafka, Cluster(tmp_path, server.url, kafka) as cluster:
        cluster.start("processor", "processor-2", "fitter", ready=False)
        embedded = Windstream(tmp_path / "embedded")
        embedded.run("import", *paths)
        options = formats.ReadOptions(datetime.now(UTC))
        for path in paths:
            asyncio.run(publish(cluster, list(formats.read_path(path, options))))
        with open_database(Settings(data_dir=tmp_path / "embedded/data")) as database:
            expected = all_tables(database)
        eventually(lambda: cluster.count("reports") >= len(expected["reports"]), 300, "every report")
        cluster.settle()
        found = all_tables(cluster.database)
        assert [name for name in expected if found[name] != expected[name]] == []
        assert len(found["observations"]) > 100_000
        assert all(event["final"] for (event,) in found["events"])
        assert any(fit["levels"] for fit in cluster["fitter"].json("fits", "A001"))
        for name in ("processor", "processor-2"):
            assert "windstream_reports_archived_total 0.0" not in cluster[name].get("/metrics")


@pytest.mark.slow
def test_poison_is_archived_and_its_partition_goes_on(tmp_path, database_url):
    poison = [Message(b"SBGR", value) for value in (b"\xff\x00", b'{"version": 1}', b'{"version": 2}', None)]
    with Kafka(tmp_path) as kafka, Cluster(tmp_path, database_url, kafka) as cluster:
        send(kafka, afternoon("SBGR"), *poison)
        processor = cluster.start("processor")["processor"]
        eventually(lambda: kafka.lag() == 0)
        assert cluster.count("observations") == 25
        kept = {row["raw"]: row["reason"] for row in cluster.database.run(unreadable.latest, None, 10)}
        assert kept == {
            "\\xff\\x00": "a message that is not JSON",
            '{"version": 1}': "a message with a missing or wrong station",
            '{"version": 2}': "a message in a newer format: upgrade the processors, which will then read it",
        }
        assert listening_ports(processor.process.pid) == {processor.port}
        assert processor.stop() == 0
        assert "Traceback" not in processor.log


def listening_ports(pid):
    return {link.laddr.port for link in psutil.Process(pid).net_connections() if link.status == "LISTEN"}


@pytest.mark.slow
def test_services_start_before_their_database_and_broker_and_no_cursor_moves_until_then(tmp_path):
    scenario = Scenario(seed=1, stations=2, days=1, storms=0)
    with Timescale() as server, Kafka(tmp_path, needs_proxy=True) as kafka, FeedServer() as feed:
        feed.answer(ROUTE, scenario.answer)
        server.stop()
        kafka.proxy.cut()
        with Cluster(tmp_path, server.url, kafka, **scenario.feed_settings(feed.url, 0)) as cluster:
            services = cluster.start("collector", "processor", "api", ready=False).members.values()
            for service in services:
                says(service, "the database is not available")
                assert service.get("/healthz") == {"alive": True}
            server.start()
            says(cluster["collector"], "nothing listens there")
            says(cluster["processor"], "nothing listens there")
            eventually(lambda: feed.requests)
            assert cluster.database.run(feeds.load_cursor, "awc") == {}
            assert len(feed.requests) == 1, "a collector that waits should fetch no more"

            kafka.proxy.mend()
            eventually(lambda: cluster.count("observations") == scenario.reports)
            for service in services:
                eventually(service.is_ready)
            assert cluster["api"].get("/api/v1/stations/XAAA/observations")["items"]

            kafka.proxy.cut()
            assert [service.stop() for service in services] == [0, 0, 0]
            assert "Traceback" not in cluster.log


@pytest.mark.slow
def test_a_wrong_password_is_named_and_nothing_is_acknowledged_until_it_is_right(tmp_path):
    with (
        Timescale() as server,
        Kafka(tmp_path) as kafka,
        psycopg.connect(server.url, autocommit=True) as admin,
    ):
        admin.execute("CREATE ROLE wind LOGIN PASSWORD 'right-one'")
        admin.execute("CREATE DATABASE wind OWNER wind")
        url = f"postgresql://wind:right-one@127.0.0.1:{server.port}/wind"

        mistyped = Windstream(tmp_path / "mistyped", database_url=url.replace("right", "wrong"))
        refusal = mistyped.run("serve", "fitter", check=False)
        assert refusal.returncode == 1
        assert "refused the login" in refusal.stderr.splitlines()[-1]
        assert "wrong-one" not in refusal.stderr

        with Cluster(tmp_path, url, kafka) as cluster:
            processor = cluster.start("processor")["processor"]
            send(kafka, afternoon("SBGR"))
            eventually(lambda: kafka.lag() == 0)
            admin.execute("ALTER ROLE wind PASSWORD 'changed'")
            admin.execute(
                "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE usename = 'wind'"
            )
            send(kafka, afternoon("SBBR"))
            says(processor, "refused the login")
            eventually(lambda: 'lag_messages{stream="kafka"} 1.0' in processor.get("/metrics"))

            processor.stop()
            assert kafka.lag() == 1
            admin.execute("ALTER ROLE wind PASSWORD 'right-one'")
            cluster.start("processor")
            eventually(lambda: cluster.count("observations") == 50)
            assert "right-one" not in cluster.log


def test_serve_names_what_it_lacks(tmp_path, database_url):
    lacking = Windstream(tmp_path, database_url=database_url).run("serve", "collector", check=False)
    assert lacking.returncode == 1
    assert "WINDSTREAM_KAFKA__BROKERS" in lacking.stderr or "[kafka]" in lacking.stderr

    hide = (
        "import sys; sys.modules.update(faust=None, aiokafka=None); from windstream.cli import main; main()"
    )
    bare = Windstream(tmp_path, command=(sys.executable, "-c", hide), database_url=database_url)
    assert "pip install '.[kafka]'" in bare.run("serve", "processor", check=False).stderr
