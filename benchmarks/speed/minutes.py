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
_WINDY_MINUTES = 5
_WINDY_ADDED_MS = 12  # so that no report is quiet
_SIZE = "SELECT pg_total_relation_size('reports') + pg_total_relation_size('observations')"


def run(repeats: int) -> Iterator[Result]:
    calm_minutes = repeats * _MINUTES
    masts = Masts(_STATIONS, calm_minutes + _WINDY_MINUTES, ago=calm_minutes + _WINDY_MINUTES)
    with today_and_release() as versions:
        for version in versions:
            masts.store_two_days(version)
        size = versions[0].value(_SIZE)
        rounds = []
        for first in range(0, calm_minutes, _MINUTES):
            batches = masts.batches(range(_STATIONS), range(first, first + _MINUTES))
            rounds.append([version.ingest(batches) for version in versions])
        gale = masts.batches(
            range(_STATIONS), range(calm_minutes, calm_minutes + _WINDY_MINUTES), _WINDY_ADDED_MS
        )
        windy, released = (_STATIONS * _WINDY_MINUTES / version.ingest(gale).cpu_s for version in versions)
    rates = _STATIONS * _MINUTES / np.median(rounds, axis=0)
    for unit, ours, theirs in zip(("a second", "a CPU second"), *rates, strict=True):
        case, ratio = f"One-minute stations with two days stored: reports {unit}", ours / theirs
        yield Result(case, f"{ours:,.0f}", f"release: {theirs:,.0f}", ratio, "≥ 10", ratio >= 10)
    case = "The same with a strong wind at every station, once: reports a CPU second"
    yield Result(case, f"{windy:,.0f}", f"release: {released:,.0f}", windy / released)
    yield Result("Stored for each one-minute report", f"{size / _STATIONS / STORED_MINUTES:,.0f} bytes")
