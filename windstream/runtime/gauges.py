"""Prometheus metrics of the whole installation, read from the database at each scrape of the API."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import UTC, datetime

from prometheus_client import REGISTRY
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from windstream.alerts import coverage
from windstream.model.errors import WindstreamError
from windstream.queries.clocks import ClockState, clock_state
from windstream.settings.alerts import AlertSettings
from windstream.store import database_stats, feeds, outbox, pending, silences
from windstream.store.database import Connection, Database


def gauges_of(database: Database, settings: AlertSettings | None = None) -> AbstractContextManager[None]:
    """Add these metrics to /metrics for the length of the block. The settings are by default the default ones."""

    def collect() -> list[Metric]:
        try:
            with database.transaction() as connection:
                now = datetime.now(UTC)
                found = [*_read(connection, now), *_alerting(connection, settings or AlertSettings(), now)]
        except WindstreamError:
            found = []
        return [_database_up(bool(found)), *found]

    return _registered(_Collected(collect))


def startup_gauge(is_up: Callable[[], bool]) -> AbstractContextManager[None]:
    """Add only `database_up`, while the tables that the others are read from may not exist."""
    return _registered(_Collected(lambda: [_database_up(is_up())]))


@contextmanager
def _registered(collector: Collector) -> Iterator[None]:
    REGISTRY.register(collector)
    try:
        yield
    finally:
        REGISTRY.unregister(collector)


class _Collected(Collector):
    def __init__(self, read: Callable[[], list[Metric]]) -> None:
        self._read = read

    def describe(self) -> list[Metric]:
        return []  # or registering would collect, and wait for the database

    def collect(self) -> list[Metric]:
        return self._read()


def _database_up(is_up: bool) -> Metric:
    return _gauge("database_up", "Whether the database answered this scrape.", is_up)


def _alerting(connection: Connection, settings: AlertSettings, now: datetime) -> list[Metric]:
    held_s = {name: (until - now).total_seconds() for name, until in outbox.holds(connection).items()}
    problems = Counter(problem.subject for problem in coverage.problems(connection, settings, now))
    return [
        _gauges(
            "channel_held_seconds",
            "How much longer a channel's receiver has asked it to wait.",
            "channel",
            dict.fromkeys(settings.all_channels, 0.0) | held_s,
        ),
        _gauge("silences", "Silences in force.", len(silences.in_force(connection, now))),
        _gauges(
            "alerting_problems",
            "Rules, sites and silences that `doctor` warns of.",
            "subject",
            {subject: problems[subject] for subject in ("rule", "site", "silence")},
        ),
    ]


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
