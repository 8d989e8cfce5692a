"""Prometheus metrics of the whole installation, read from the database at each scrape of the API."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

from prometheus_client import REGISTRY
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from windstream.model.errors import WindstreamError
from windstream.queries.clocks import ClockState, clock_state
from windstream.store import database_stats, feeds, outbox, pending
from windstream.store.database import Connection, Database


@contextmanager
def gauges_of(database: Database) -> Iterator[None]:
    """Add these metrics to /metrics for the length of the block."""
    collector = _Installation(database)
    REGISTRY.register(collector)
    try:
        yield
    finally:
        REGISTRY.unregister(collector)


class _Installation(Collector):
    def __init__(self, database: Database) -> None:
        self._database = database

    def describe(self) -> list[Metric]:
        return []  # or registering would collect, and wait for the database

    def collect(self) -> list[Metric]:
        try:
            found = self._database.run(_read, datetime.now(UTC))
        except WindstreamError:
            found = []
        return [_gauge("database_up", "Whether the database answered this scrape.", bool(found)), *found]


def _read(connection: Connection, now: datetime) -> list[Metric]:
    def age_s(time: datetime | None) -> float:
        return max(0.0, (now - time).total_seconds()) if time else 0.0

    on = {feed["name"]: feed for feed in feeds.states(connection) if feed["enabled"]}
    queue, counts = pending.backlog(connection), database_stats.stages(connection)
    errors = CounterMetricFamily("windstream_feed_errors", "Failed attempts at a feed.", labels=["feed"])
    for name, feed in on.items():
        errors.add_metric([name], feed["failures"])
    return [
        errors,
        _gauges(
            "feed_age_seconds",
            "Since a feed's last success, or since its start if it has had none.",
            "feed",
            {name: age_s(feed["succeeded_at"] or feed["started_at"]) for name, feed in on.items()},
        ),
        _gauges(
            "feed_interval_seconds",
            "How often a feed should succeed.",
            "feed",
            {name: feed["interval_s"] for name, feed in on.items()},
        ),
        _gauges(
            "queue_reports",
            "Archived reports that the pipeline has yet to process, or has set aside.",
            "lane",
            {lane: queue[lane] for lane in ("live", "history", "set_aside")},
        ),
        _gauge(
            "queue_age_seconds", "Since the oldest live report that waits came.", age_s(queue["oldest_live"])
        ),
        _gauges("outbox_messages", "Messages that are not delivered.", "state", {**outbox.depth(connection)}),
        _gauge(
            "outbox_age_seconds", "How long the oldest message has waited.", age_s(counts["oldest_message"])
        ),
        _gauge("fit_age_seconds", "Since any station's fit last changed.", age_s(counts["newest_fit"])),
        _gauge("fit_queue_spans", "Changed stretches that the fitter has yet to see.", counts["stale_spans"]),
        _gauge(
            "unreadable_reports", "Reports of the last hour that gave no observation.", counts["unreadable"]
        ),
        *_clock_gauges(clock_state(connection, now)),
    ]


def _clock_gauges(clocks: ClockState) -> list[Metric]:
    skews_s = [each["skew_s"] for each in clocks["stations"]]
    return [
        _gauge("clock_skewed_stations", "Stations whose time stamps are steadily off.", len(skews_s)),
        _gauge(
            "clock_skew_seconds",
            "The largest skew: positive if ahead of ours.",
            max(skews_s, key=abs, default=0),
        ),
        _gauge(
            "server_clock_skew_seconds",
            "How far ours is ahead of most stations'.",
            clocks["server_skew_s"] or 0,
        ),
    ]


def _gauge(name: str, meaning: str, value: float) -> Metric:
    return GaugeMetricFamily(f"windstream_{name}", meaning, float(value))


def _gauges(name: str, meaning: str, label: str, values: dict[str, float]) -> Metric:
    family = GaugeMetricFamily(f"windstream_{name}", meaning, labels=[label])
    for labelled, value in values.items():
        family.add_metric([labelled], float(value))
    return family
