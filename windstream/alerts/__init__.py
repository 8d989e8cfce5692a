"""Alert rules, the outbox, and its channels."""

from windstream.alerts.evaluation import react

__all__ = ["react"]
