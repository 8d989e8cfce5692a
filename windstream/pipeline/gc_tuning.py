"""Tune Python's garbage collector for batch work."""

import gc

_YOUNG_OBJECTS = 100_000


def tune_gc() -> None:
    """A batch makes 100,000 tuples and no cycles. By default the collector would walk them again and again."""
    gc.set_threshold(_YOUNG_OBJECTS)
