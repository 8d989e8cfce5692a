"""The callback by which long-running work updates a progress bar."""

from collections.abc import Callable

Progress = Callable[[str, float, float], object]  # what is going on, how much of it is done, and out of what
