"""How long to wait before a retry: exponential back-off, and HTTP's Retry-After."""

import random
from dataclasses import dataclass
from datetime import datetime
from email.utils import parsedate_to_datetime


@dataclass
class Backoff:
    """Waits that double from `first_s` up to `longest_s`."""

    first_s: float
    longest_s: float
    jitter: bool = True  # shortens each wait by up to half, so that many clients do not retry together
    retries: int = 0  # so far

    def next_wait_s(self) -> float:
        wait_s = min(self.first_s * 2.0 ** min(self.retries, 64), self.longest_s)  # 2.0 ** 1024 overflows
        self.retries += 1
        return wait_s * random.uniform(0.5, 1.0) if self.jitter else wait_s

    def reset(self) -> None:
        self.retries = 0


def retry_after_s(header: str, now: datetime) -> float | None:
    """The wait that a Retry-After header asks for, as seconds or as a date. None if it is neither."""
    if header.strip().isdecimal():
        return float(header)
    try:
        return max(0, (parsedate_to_datetime(header) - now).total_seconds())
    except (ValueError, TypeError, OverflowError):
        return None
