"""Break a running cluster again and again, then compare it with an undisturbed run of the embedded mode.

Run as root, after .ci/prepare: `python -m benchmarks.faults [--seed N] [--rounds N]`.
The test suite runs a short version.
"""

import argparse
import random
import shutil
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPException
from pathlib import Path

from tests.support.broker import Kafka
from tests.support.cluster import Cluster, all_tables, is_idle
from tests.support.feed_server import FeedServer
from tests.support.receiver import Receiver
from tests.support.scenario import ROUTE, Scenario
from tests.support.service import Windstream, eventually
from tests.support.timescale import Timescale
from windstream.runtime.cluster import SERVICES
from windstream.settings import Settings
from windstream.store import feeds, outbox
from windstream.store.opening import open_database

_FORGETFUL_OUTAGE = "crash the database while the feed forgets"
FAULTS = (
    *(f"kill {name}" for name in SERVICES),
    "add or remove a worker",
    "crash the database",
    "cut the broker",
    _FORGETFUL_OUTAGE,
)

_SPARE = "processor-2"
_PATIENCE_S = 600
_FEED_MEMORY_S = 30  # the longest that the feed keeps a report in such an outage


@dataclass(frozen=True)
class Plan:
    seed: int
    stations: int
    days: int
    rounds: int  # each has every fault once, in an order of its own
    pause_s: float  # the longest between faults, and the longest outage
    request_gap_s: float  # of the feed, so that reports flow for as long as faults come


@dataclass
class Result:
    faults: Counter
    reports: int
    archived_at_faults: list[int]
    lost: int
    duplicates: int
    differing_tables: list[str]
    events: int
    alerts: int
    missed_alerts: int
    messages: int
    undelivered: int
    repeated: int  # deliveries, which is allowed: they keep their id
    recovery_s: float  # from the last fault until all was stored, fitted and delivered
    log: str

    @property
    def is_sound(self):
        return not (
            self.lost or self.duplicates or self.differing_tables or self.missed_alerts or self.undelivered
        )


def run(plan, folder):
    chance = random.Random(plan.seed)
    faults = [fault for _ in range(plan.rounds) for fault in chance.sample(FAULTS, len(FAULTS))]
    scenario = Scenario(plan.seed, plan.stations, plan.days, storms=len(faults), outages=plan.rounds)
    brief_stations = iter(scenario.brief_stations)
    with ExitStack() as stack:
        server = stack.enter_context(Timescale(durable=True))
        kafka = stack.enter_context(Kafka(folder, needs_proxy=True))
        feed, receiver = stack.enter_context(FeedServer()), stack.enter_context(Receiver())
        feed.answer(ROUTE, scenario.answer)
        settings = scenario.feed_settings(feed.url, plan.request_gap_s) | {
            "alerts__webhook_url": receiver.url
        }
        cluster = stack.enter_context(Cluster(folder, server.url, kafka, **settings)).start(*SERVICES)
        eventually(lambda: cluster.count("reports"), what="the first reports")

        archived = []
        with ThreadPoolExecutor(1) as user:
            sent = []
            for fault, report in zip(faults, scenario.posts, strict=True):
                time.sleep(chance.uniform(0, plan.pause_s))
                archived.append(cluster.count("reports"))
                scenario.break_storm()
                sent.append(user.submit(_send_until_accepted, cluster["api"], report))
                time.sleep(chance.uniform(0, 0.2))
                if fault == _FORGETFUL_OUTAGE:
                    _outlast_the_feed(server, scenario, next(brief_stations))
                else:
                    _inflict(fault, cluster, server, chance.uniform(0, plan.pause_s))
            calm_since = time.monotonic()
            for sending in sent:
                sending.result()
        _await_feed(cluster.database)
        cluster.settle(_PATIENCE_S)
        with suppress(AssertionError):  # what is still waiting then is counted below
            eventually(lambda: not cluster.database.run(outbox.depth)["waiting"], 90)
        recovery_s = time.monotonic() - calm_since

        disturbed, written = all_tables(cluster.database), cluster.database.run(_message_ids)
        for member in cluster.members.values():
            member.__exit__()
        scenario.recall_forgotten()
        with _undisturbed(folder / "embedded", scenario, feed) as database:
            expected = all_tables(database)

        distinct = len({row[:2] for row in disturbed["reports"]})
        received = Counter(message["message_id"] for message in receiver.messages)
        return Result(
            faults=Counter(faults),
            reports=scenario.reports,
            archived_at_faults=archived,
            lost=scenario.reports - distinct,
            duplicates=len(disturbed["reports"]) - distinct,
            differing_tables=[name for name in expected if disturbed[name] != expected[name]],
            events=len(disturbed["events"]),
            alerts=len(scenario.alerted),
            missed_alerts=len(scenario.alerted - {message["station"] for message in receiver.messages}),
            messages=len(written),
            undelivered=len(written - received.keys()),
            repeated=received.total() - len(received),
            recovery_s=recovery_s,
            log=cluster.log,
        )


def _inflict(fault, cluster, server, outage_s):
    if fault == "crash the database":
        server.crash()
        time.sleep(outage_s)
        server.start()
    elif fault == "cut the broker":
        cluster.kafka.proxy.cut()
        time.sleep(outage_s)
        cluster.kafka.proxy.mend()
    elif fault == "add or remove a worker":
        if _SPARE in cluster.members and cluster[_SPARE].process.poll() is None:
            cluster[_SPARE].stop()
        else:
            cluster.start(_SPARE, ready=False)
    else:
        cluster.kill(name := fault.removeprefix("kill "))
        cluster.start(name, ready=False)


def _outlast_the_feed(server, scenario, station):
    """Keep the database down from before a station's reports come until the feed has forgotten them."""

    def await_polls(count, timeout_s):
        wanted = scenario.polls[station] + count
        eventually(lambda: scenario.polls[station] >= wanted, timeout_s, "the collector to poll")

    await_polls(1, _PATIENCE_S)  # a collector that an earlier fault killed needs the database to start
    server.crash()
    # A collector that has stopped polling loses the reports, and the result counts them.
    with suppress(AssertionError):
        await_polls(1, _FEED_MEMORY_S)
    with scenario.offering_briefly(station), suppress(AssertionError):
        await_polls(2, _FEED_MEMORY_S)  # the second starts once the first is published
    server.start()


def _send_until_accepted(api, report):
    def is_accepted():
        with suppress(OSError, HTTPException):
            return api.post("/api/v1/reports", report)

    eventually(is_accepted, _PATIENCE_S, "the API to take a report")


def _await_feed(database):
    """Wait until the collector's cursor has no gap, and says that it has polled since now."""
    polls = set()

    def has_caught_up():
        cursor = database.run(feeds.load_cursor, "awc")
        polls.add(cursor.get("polled"))
        return len(polls) > 2 and not cursor["gaps"]

    eventually(has_caught_up, _PATIENCE_S, "the collector to catch up")


def _message_ids(connection):
    return {message_id for (message_id,) in connection.execute("SELECT message->>'message_id' FROM outbox")}


@contextmanager
def _undisturbed(folder, scenario, feed):
    service = Windstream(folder, fits__interval_s=1, **scenario.feed_settings(feed.url, request_gap_s=0))
    with service.start(), open_database(Settings(data_dir=folder / "data")) as database:
        for report in scenario.posts:
            service.post("/api/v1/reports", report)
        _await_feed(database)
        eventually(lambda: is_idle(database), _PATIENCE_S, "the queues to empty")
        yield database


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rounds", type=int, default=23, help=f"each has {len(FAULTS)} faults")
    asked = parser.parse_args()
    stations = max(180, asked.rounds * len(FAULTS))  # each fault comes with a downburst at another one
    plan = Plan(asked.seed, stations, days=10, rounds=asked.rounds, pause_s=1.5, request_gap_s=0.2)
    folder = Path(tempfile.mkdtemp(prefix="windstream-faults-"))
    print(f"The services' logs are in {folder}, which is kept if the run fails.", flush=True)
    result = run(plan, folder)
    figures = vars(result) | {"faults": dict(result.faults), "recovery_s": round(result.recovery_s)}
    log = figures.pop("log")
    for name, value in figures.items():
        print(f"{name:<20}{value}")
    if not result.is_sound or "Traceback" in log:
        sys.exit("failed")
    shutil.rmtree(folder)


if __name__ == "__main__":
    main()
