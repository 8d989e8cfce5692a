"""Collectors: one module for each feed, and the polling and subscribing that they share."""

from windstream.collect.feeds import enabled_feeds, run_feed
from windstream.collect.sink import Sink

__all__ = ["Sink", "enabled_feeds", "run_feed"]
