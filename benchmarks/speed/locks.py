"""Four processors, each with its own quarter of the stations: how much do locks hold them up?

PostgreSQL's lock table is sampled. A share is of the samples in which a processor was inside a transaction.
"""

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import numpy as np

from benchmarks.speed.masts import Masts
from benchmarks.speed.measuring import Result
from benchmarks.speed.versions import Batch, Version, today_and_release
from benchmarks.speed.world import World
from windstream.store.pending import RECHECK_EVERY

_STATIONS = 300
_PROCESSORS = 4
_MINUTES = RECHECK_EVERY // timedelta(minutes=1)
_HOURLY_STATIONS = 1200
_STORED_HOURS = 48
_LIVE_HOURS = 4
_SAMPLE_S = 0.02
# A global lock is any of store.locks.Lock that is held exclusively.
_SAMPLE = """SELECT count(*), count(*) FILTER (WHERE waits), count(*) FILTER (WHERE is_alone AND NOT waits)
             FROM pg_stat_activity LEFT JOIN (
                 SELECT pid, bool_or(NOT granted), bool_or(granted AND locktype = 'advisory' AND mode = 'ExclusiveLock'
                                                           AND classid = x'77696E64'::int)
                 FROM pg_locks GROUP BY pid) AS locks (pid, waits, is_alone) USING (pid)
             WHERE application_name = 'windstream' AND xact_start IS NOT NULL"""


def run(repeats: int) -> Iterator[Result]:
    yield from one_minute()
    yield from hourly()


def one_minute() -> Iterator[Result]:
    masts = Masts(_STATIONS, _MINUTES, ago=_MINUTES)
    shares = [
        masts.batches(range(first, _STATIONS, _PROCESSORS), range(_MINUTES)) for first in range(_PROCESSORS)
    ]
    with today_and_release() as versions:
        for version in versions:
            masts.store_two_days(version)
        yield from _compared(f"{_STATIONS} one-minute stations", versions, shares)


def hourly() -> Iterator[Result]:
    """The hard case: no report is quiet, and every batch has stations in most regions."""
    world, start = World(), datetime.now(UTC).replace(minute=0, second=0, microsecond=0)
    moments = [start + timedelta(hours=hour) for hour in range(-_STORED_HOURS, _LIVE_HOURS)]
    hours = [(moment, world.texts(moment)[:_HOURLY_STATIONS]) for moment in moments]
    shares = [
        [(moment, texts[first::_PROCESSORS]) for moment, texts in hours[_STORED_HOURS:]]
        for first in range(_PROCESSORS)
    ]
    past = [(moment, [texts[n]]) for n in range(_HOURLY_STATIONS) for moment, texts in hours[:_STORED_HOURS]]
    with today_and_release() as versions:
        for version in versions:
            version.load(past, world.stations)
            version.connection.execute("VACUUM ANALYZE")
        yield from _compared(f"{_HOURLY_STATIONS:,} hourly stations", versions, shares)


def _compared(load: str, versions: Sequence[Version], shares: Sequence[Sequence[Batch]]) -> Iterator[Result]:
    measured = [_sampled(version, shares) for version in versions]
    cases = (("time waiting for locks", 0.1), ("work under a global lock", 0.05))
    for (name, most), ours, theirs in zip(cases, *measured, strict=True):
        case = f"Four processors, {load}, once: {name}"
        yield Result(case, f"{ours:.1%}", f"release: {theirs:.1%}", None, f"< {most:.0%}", ours < most)


def _sampled(version: Version, shares: Sequence[Sequence[Batch]]) -> tuple[float, float]:
    samples = []
    with ThreadPoolExecutor(1) as thread:
        ingesting = thread.submit(version.ingest, *shares)
        while not ingesting.done():
            samples.append(version.connection.execute(_SAMPLE).fetchone())
            time.sleep(_SAMPLE_S)
        ingesting.result()
    busy, waiting, alone = np.sum(samples, axis=0)
    return waiting / busy, alone / (busy - waiting)
