"""Prometheus metrics of this process's own work. None has a label for each station."""

from prometheus_client import Counter, Gauge, Histogram

_ARCHIVED = Counter("windstream_reports_archived", "New reports written to the archive by live feeds.")
_PROCESSED = Counter("windstream_reports_processed", "Reports put through the pipeline.", ["lane"])
_BATCH_SECONDS = Histogram("windstream_batch_seconds", "Time to process and commit one batch.", ["lane"])
# The label keeps these two out of the processes that have no stream.
_BROKER_UP = Gauge("windstream_broker_up", "Whether the broker answered the last look.", ["stream"])
_STREAM_LAG = Gauge(
    "windstream_stream_lag_messages", "Messages that no processor has acknowledged.", ["stream"]
)


def record_archived(reports: int) -> None:
    _ARCHIVED.inc(reports)


def record_batch(reports: int, seconds: float, lane: str) -> None:
    _PROCESSED.labels(lane).inc(reports)
    _BATCH_SECONDS.labels(lane).observe(seconds)


def record_stream_lag(messages: int | None) -> None:
    """Record the consumer lag, which is None while the broker is unavailable."""
    _BROKER_UP.labels("kafka").set(messages is not None)
    if messages is not None:
        _STREAM_LAG.labels("kafka").set(messages)
