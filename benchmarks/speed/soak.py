"""An hour of live reports into the whole service, with two days already stored: do memory and lag stay flat?

1,200 one-minute stations report in turn, each second's reports in one POST. Each minute's peaks go to standard error.
"""

import os
import sys
import time
from collections.abc import Iterator
from datetime import UTC, datetime

import numpy as np

from benchmarks.speed.masts import STORED_MINUTES, Masts
from benchmarks.speed.measuring import Result, memory_mb
from benchmarks.speed.versions import new_version
from tests.support.receiver import Receiver
from tests.support.service import eventually
from windstream.store import pending

_RATE = int(os.environ.get("BENCH_SOAK_RATE", "20"))
_MINUTES = int(os.environ.get("BENCH_SOAK_MINUTES", "60"))
_MOST_MB = 500
_RECHECK_LAG = "SELECT greatest(0, date_part('epoch', now() - min(due_at))) FROM pending WHERE recheck"


def run(repeats: int) -> Iterator[Result]:
    masts = Masts(60 * _RATE, _MINUTES, ago=0)
    samples = []
    with Receiver() as receiver, new_version(alerts__webhook_url=receiver.url) as version:
        masts.store_two_days(version)
        service = version.windstream.start()
        started = time.monotonic()
        for second in range(60 * _MINUTES):
            minute, first = second // 60, second % 60 * _RATE
            service.post("/api/v1/reports", [masts.report(n, minute) for n in range(first, first + _RATE)])
            time.sleep(max(0, started + second + 1 - time.monotonic()))
            oldest = pending.backlog(version.connection)["oldest_live"]
            lag_s = (datetime.now(UTC) - oldest).total_seconds() if oldest else 0
            samples.append((memory_mb(service.process.pid), lag_s, version.value(_RECHECK_LAG)))
            if second % 60 == 59:
                print(minute + 1, *np.max(samples[-60:], axis=0).round(1), file=sys.stderr, flush=True)
        eventually(lambda: not pending.backlog(version.connection)["live"])
        stored = version.value("SELECT count(*) FROM observations") - 60 * _RATE * STORED_MINUTES

    sent = 60 * _MINUTES * _RATE
    yield Result(
        f"Soak, {_MINUTES} minutes at {_RATE}/s", f"{stored:,} of {sent:,} stored", met=stored == sent
    )
    thirds = np.array_split(np.array(samples), 3)
    memory, *lags = zip(*(third.max(axis=0) for third in thirds), strict=True)
    yield Result(
        "Its peak memory, by thirds",
        ", ".join(f"{mb:.0f}" for mb in memory) + " MB",
        target=f"flat, < {_MOST_MB} MB",
        met=memory[2] < 1.1 * memory[1] and max(memory) < _MOST_MB,
    )
    for name, lag in zip(("new reports", "rechecks"), lags, strict=True):
        yield Result(f"Its worst lag of {name}, by thirds", ", ".join(f"{s:.1f}" for s in lag) + " s")
