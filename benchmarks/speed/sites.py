"""From a gust's POST to the last of its sites' webhooks, with 1,000 sites."""

import json
import time
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta

import numpy as np

from benchmarks.speed.measuring import Result, new_site
from tests.support.receiver import Receiver
from tests.support.service import Windstream, eventually
from tests.support.sites import record

_SITES = 1000
_SIDE = 15  # of a grid of masts, about 55 km apart
_GUSTS = 100
_HISTORY_HOURS = 24
_PAUSE_S = 0.1


def run(repeats: int) -> Iterator[Result]:
    masts = {f"M{at:03}": (-40 + at // _SIDE / 2, -30 + at % _SIDE * 0.6) for at in range(_SIDE**2)}
    with Receiver() as receiver, new_site(alerts__webhook_url=receiver.url) as installation:
        service = installation.windstream.start()
        now = datetime.now(UTC).replace(second=0, microsecond=0)
        for mast, (north, east) in masts.items():
            past = [record(mast, now - timedelta(hours=back, minutes=10)) for back in range(_HISTORY_HOURS)]
            service.post("/api/v1/reports", [each | {"latitude": north, "longitude": east} for each in past])
        random = np.random.default_rng(0)
        corners = np.array(list(masts.values()))[[0, -1]]
        places = random.uniform(*corners, size=(_SITES, 2))
        _import(service, places)
        eventually(
            lambda: all(site["stations_reporting"] for site in _board(service) if site["stations"]), 300
        )

        in_reach = {site["name"]: {each["station"] for each in site["stations"]} for site in _board(service)}
        samples, warned = [], set()
        for mast in random.permutation(list(masts))[:_GUSTS].tolist():
            # A site that a neighbour has warned is rightly not paged again.
            due = {site for site, stations in in_reach.items() if mast in stations} - warned
            time.sleep(_PAUSE_S)
            if due:
                samples.append(max(_delays_s(service, receiver, mast, due)))
                warned |= due
        p50, p99 = 1000 * np.percentile(samples, [50, 99])
        yield Result(
            f"Receipt to the last site's webhook, {_SITES:,} sites ({len(samples)} gusts, {len(warned)} pages)",
            f"p50 {p50:.0f} ms, p99 {p99:.0f} ms",
            target="p99 < 1 s",
            met=p99 < 1000,
        )

        lone = {"latitude": -50, "longitude": -10}
        service.post(
            "/api/v1/reports", [record("LONE", now - timedelta(hours=back + 1)) | lone for back in range(9)]
        )
        _import(service, random.uniform((-50.1, -10.1), (-49.9, -9.9), size=(_SITES, 2)), "crowd")
        time.sleep(15)  # for the monitors to take up the new sites
        delays_s = _delays_s(service, receiver, "LONE", {f"crowd-{number}" for number in range(_SITES)})
        yield Result(
            f"The same, for one gust in reach of {_SITES:,} more sites",
            f"first {min(delays_s):.1f} s, last {max(delays_s):.1f} s",
        )


def _import(service: Windstream, places: Sequence[Sequence[float]], name: str = "site") -> None:
    rows = (f"{name}-{number},{north:.4f},{east:.4f}" for number, (north, east) in enumerate(places))
    service.post(
        "/api/v1/sites/import?radius=40&warning=55km/h", "\n".join(["name,latitude,longitude", *rows])
    )


def _board(service: Windstream) -> list[dict]:
    return service.get("/api/v1/sites")["items"]


def _delays_s(service: Windstream, receiver: Receiver, mast: str, sites: set[str]) -> list[float]:
    """From the POST of a gust to each of these sites' pages."""
    seen, sent_s, arrived_s = len(receiver.requests), time.time(), {}
    service.post("/api/v1/reports", [record(mast, datetime.now(UTC), 22)])

    def have_all_come() -> bool:
        nonlocal seen
        for request in receiver.requests[seen:]:
            seen += 1
            arrived_s.setdefault(json.loads(request.body)["data"]["site"], request.arrived_s)
        return sites <= arrived_s.keys()

    eventually(have_all_come, 120, f"the pages for {mast}")
    return [arrived_s[site] - sent_s for site in sites]
