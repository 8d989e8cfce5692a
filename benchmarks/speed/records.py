"""A station's pages and commands with 25 years of record against 2.5, in today's code and in release 1ddffaf.

Each archive has one simulated hourly station, imported by the code that then reads it.
"""

from collections.abc import Iterator
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.speed.measuring import Result, medians, seconds
from tests.support.release import Released
from tests.support.service import Windstream
from windstream.demo.inmet import portal_file
from windstream.demo.sites import many_sites

_YEARS = (25, 2.5)
_END = datetime(2025, 1, 1, tzinfo=UTC)
_READS_EACH = 9
_ROUTES = {
    "`GET fits`": "stations/{}/fits",
    "`GET fits`, the dashboard's periods": "stations/{}/fits?return_periods=1.05,1.3,2,5,10,25,50,100,200",
    "`GET health`": "stations/{}/health",
    "`GET fits/history`": "stations/{}/fits/history",
    "`GET rose`": "stations/{}/rose",
    "`GET review`": "review",
}


def run(repeats: int) -> Iterator[Result]:
    [station] = many_sites(1, "inmet")
    with TemporaryDirectory(prefix="windstream-") as name, ExitStack() as stack:
        folder, sites = Path(name), []
        for years in _YEARS:
            (folder / f"{years}.csv").write_bytes(
                portal_file(station, _END - timedelta(365.25 * years), _END)
            )
        for kind in (Windstream, Released):
            for years in _YEARS:
                site = stack.enter_context(kind(folder / f"{kind.__name__}-{years}"))
                site.start().run("import", folder / f"{years}.csv")
                sites.append(site)

        for command in ("fits", "health"):
            runs = [partial(seconds, partial(site.run, command, station.id)) for site in sites]
            yield _compared(f"`windstream {command}`", medians(repeats, *runs))
        for case, route in _ROUTES.items():
            reads = [
                partial(seconds, partial(site.get, f"/api/v1/{route.format(station.id)}")) for site in sites
            ]
            yield _compared(case, medians(_READS_EACH * repeats, *reads))


def _compared(case: str, times_s: list[float]) -> Result:
    long, short, released_long, released_short = (1000 * each for each in times_s)
    ours = f"{long:,.0f} against {short:,.0f} ms"
    released = f"release: {released_long:,.0f} against {released_short:,.0f} ms"
    return Result(f"{case}, 25 years against 2.5", ours, released, long / short, "≤ 2", long <= 2 * short)
