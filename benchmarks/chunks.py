"""What the length of a TimescaleDB chunk costs, on 25 years of real reports.

Run as root, after .ci/prepare: `python -m benchmarks.chunks`. Times are CPU time, of this process and the server.
"""

import argparse
import time
from datetime import UTC, datetime, timedelta
from functools import partial

import psutil

from tests.conftest import SHARED
from tests.support.reports import afternoon, feed, hours
from tests.support.timescale import Timescale
from windstream import formats
from windstream.pipeline import history
from windstream.pipeline.batch import Pipeline
from windstream.settings import Settings
from windstream.store import overview, series
from windstream.store.opening import open_database
from windstream.store.spans import Span

_LIVE_STATIONS = 500
_REPEATS = 10


def cpu_s(server):
    postmaster = psutil.Process(server.pid)
    return time.process_time() + sum(sum(p.cpu_times()[:4]) for p in (postmaster, *postmaster.children()))


def measure(chunk_days, items):
    now = datetime.now(UTC).replace(minute=0, second=0, microsecond=0)
    ids = [f"X{chr(65 + n // 26)}{chr(65 + n % 26)}X" for n in range(_LIVE_STATIONS)]
    live = [afternoon(station, first=-24, last=2 * _REPEATS, noon=now - hours(24)) for station in ids]
    with (
        Timescale(loaded=bool(chunk_days)) as server,
        open_database(Settings(database_url=server.url)) as database,
    ):
        pipeline = Pipeline(database, Settings())

        def execute(*statement):
            database.run(lambda connection: connection.execute(*statement))

        def cost_ms(works):
            started = cpu_s(server)
            for work in works:
                work()
            return round(1000 * (cpu_s(server) - started) / len(works))

        for table in ("reports", "observations") if chunk_days else ():
            execute("SELECT set_chunk_time_interval(%s, %s)", [table, timedelta(days=chunk_days)])
        figures = {"import": cost_ms([partial(history.load, pipeline, items)])}
        feed(pipeline, [report for reports in live for report in reports[:24]])
        execute("ANALYZE")
        hourly = list(zip(*live, strict=True))[24:]
        whole_record = [Span("A001", datetime(2000, 1, 1, tzinfo=UTC), now)]
        cases = {
            "1 live report": [partial(feed, pipeline, hour[:1], live=True) for hour in hourly[:20]],
            "500 live reports": [partial(feed, pipeline, hour[1:], live=True) for hour in hourly[:_REPEATS]],
            "whole record": [partial(database.run, series.load, whole_record)] * 3,
            "latest winds": [partial(database.run, overview.latest_winds, None, "", 1000, now)] * _REPEATS,
        }
        return figures | {name: cost_ms(works) for name, works in cases.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "days", type=int, nargs="*", default=[0, 30, 180, 360, 1800], help="0 is plain PostgreSQL"
    )
    options = formats.ReadOptions(datetime.now(UTC))
    paths = sorted((SHARED / "data/inmet/portal/A001").iterdir())
    items = [item for path in paths for item in formats.read_path(path, options)]
    print(f"{len(items):,} reports; milliseconds of CPU time")
    for days in parser.parse_args().days:
        print(f"{days:>5} days", measure(days, items), flush=True)


if __name__ == "__main__":
    main()
