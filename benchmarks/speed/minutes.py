"""What a live report costs at a one-minute station, whose two days of surroundings are 2,880 rows."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from benchmarks.speed.masts import STORED_MINUTES, Masts
from benchmarks.speed.measuring import Result
from benchmarks.speed.versions import today_and_release
from windstream.store.pending import RECHECK_EVERY

_STATIONS = 100
_MINUTES = RECHECK_EVERY // timedelta(minutes=1)  # so that each round includes one recheck of each station
_SIZE = "SELECT pg_total_relation_size('reports') + pg_total_relation_size('observations')"


def run(repeats: int) -> Iterator[Result]:
    masts = Masts(_STATIONS, repeats * _MINUTES, ago=repeats * _MINUTES)
    with today_and_release() as versions:
        for version in versions:
            masts.store_two_days(version)
        size = versions[0].value(_SIZE)
        rounds = []
        for first in range(0, repeats * _MINUTES, _MINUTES):
            batches = masts.batches(range(_STATIONS), range(first, first + _MINUTES))
            rounds.append([version.ingest(batches) for version in versions])
    rates = _STATIONS * _MINUTES / np.median(rounds, axis=0)
    for unit, ours, theirs in zip(("a second", "a CPU second"), *rates, strict=True):
        case, ratio = f"One-minute stations with two days stored: reports {unit}", ours / theirs
        yield Result(case, f"{ours:,.0f}", f"release: {theirs:,.0f}", ratio, "≥ 10", ratio >= 10)
    yield Result("Stored for each one-minute report", f"{size / _STATIONS / STORED_MINUTES:,.0f} bytes")
