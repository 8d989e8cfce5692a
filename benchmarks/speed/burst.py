"""1,000 one-minute stations report on the minute, and a gust comes just behind. How soon is it paged?"""

import time
from collections.abc import Iterator
from functools import partial
from itertools import count

from benchmarks.speed.masts import Masts
from benchmarks.speed.measuring import Result, medians
from benchmarks.speed.versions import Version, today_and_release
from tests.support.receiver import Receiver
from tests.support.service import eventually

_STATIONS = 1000
_DOWNBURST = {"speed_ms": 19.0, "gust_ms": 31.0}
_GIVE_UP_S = 600


def run(repeats: int) -> Iterator[Result]:
    masts = Masts(_STATIONS + repeats, repeats + 1, ago=repeats + 1)
    with Receiver() as receiver, today_and_release(alerts__webhook_url=receiver.url) as versions:
        for version in versions:
            masts.store_two_days(version)
        for version in versions:
            version.windstream.start()
            _post_minute(version, masts, 0)  # to warm it up
            _wait_until_idle(version)

        def paged_after_s(version: Version, minutes: Iterator[int]) -> float:
            minute, seen = next(minutes), len(receiver.requests)
            gust = masts.report(_STATIONS + minute - 1, minute) | _DOWNBURST
            _post_minute(version, masts, minute)
            sent_s = time.time()
            version.windstream.post("/api/v1/reports", gust)
            station = gust["station"].encode()
            pages = eventually(lambda: [r for r in receiver.requests[seen:] if station in r.body], _GIVE_UP_S)
            _wait_until_idle(version)
            return pages[0].arrived_s - sent_s

        ours, theirs = medians(repeats, *(partial(paged_after_s, version, count(1)) for version in versions))
    case, ratio = f"A gust just behind {_STATIONS:,} one-minute reports: receipt to webhook", theirs / ours
    met = ratio >= 10 and ours < 1
    yield Result(case, f"{ours:.2f} s", f"release: {theirs:.2f} s", ratio, "≥ 10, and < 1 s", met)


def _post_minute(version: Version, masts: Masts, minute: int) -> None:
    version.windstream.post("/api/v1/reports", [masts.report(number, minute) for number in range(_STATIONS)])


def _wait_until_idle(version: Version) -> None:
    eventually(lambda: not version.value("SELECT count(*) FROM pending WHERE live"), _GIVE_UP_S)
