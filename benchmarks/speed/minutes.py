"""What a live report costs at a one-minute station, whose two days of surroundings are 2,880 rows."""

import json
import time
from collections.abc import Iterator

import numpy as np

from benchmarks.speed.measuring import Result, medians, new_site, seconds
from benchmarks.speed.soak import own_report
from windstream.decode.filing import file_own
from windstream.demo.sites import many_sites
from windstream.demo.weather import simulate
from windstream.model.reports import RawReport
from windstream.model.times import from_seconds
from windstream.pipeline import history
from windstream.pipeline.batch import Pipeline
from windstream.runtime.intake import receive

_STATIONS = 100
_STORED_MINUTES = 2880
_MINUTES_AT_ONCE = (1, 10)


def run(repeats: int) -> Iterator[Result]:
    live_minutes = repeats * sum(_MINUTES_AT_ONCE)
    times_s = (int(time.time()) // 60 + np.arange(-_STORED_MINUTES - live_minutes, 0)) * 60
    weather = {station.id: simulate(station, times_s) for station in many_sites(_STATIONS, "aerodrome")}

    def reports(first: int, count: int) -> Iterator[RawReport]:
        for station, values in weather.items():
            for row in range(first, first + count):
                text = json.dumps(own_report(station, times_s[row], values, row))
                yield from file_own(text, "own", from_seconds(times_s[row]))

    with new_site() as site:
        pipeline = Pipeline(site.database, site.settings)
        history.load(pipeline, reports(0, _STORED_MINUTES))
        with site.database.connect() as connection:
            connection.execute("VACUUM ANALYZE")
            [(size,)] = connection.execute(
                "SELECT pg_total_relation_size('reports') + pg_total_relation_size('observations')"
            )
        sent = _STORED_MINUTES

        def ingest(minutes: int) -> float:
            nonlocal sent
            batch = list(reports(sent, minutes))
            sent += minutes
            return seconds(lambda: (receive(site.database, batch), pipeline.drain(live=True))) / len(batch)

        for minutes in _MINUTES_AT_ONCE:
            [each_s] = medians(repeats, lambda minutes=minutes: ingest(minutes))
            yield Result(
                f"One-minute stations with two days stored, {minutes} a station at once",
                f"{1 / each_s:,.0f}/s",
            )
    yield Result("Stored for each one-minute report", f"{size / _STATIONS / _STORED_MINUTES:,.0f} bytes")
