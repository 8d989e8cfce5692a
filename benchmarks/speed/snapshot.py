"""A live snapshot of the world, from text to committed verdicts, against the release and against python-metar."""

import warnings
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

import numpy as np
from metar.Metar import Metar

from benchmarks.speed.measuring import Result, Site, medians, new_site, seconds
from benchmarks.speed.versions import today_and_release
from benchmarks.speed.world import World
from windstream.decode.filing import file_text
from windstream.pipeline import history
from windstream.pipeline.batch import Pipeline
from windstream.runtime.intake import receive

_STORED_HOURS = 48
_BARE_TABLE = """CREATE TABLE bare (station text, time timestamptz, raw text, direction real, speed real, gust real,
                                    temperature real, pressure real, PRIMARY KEY (station, time))"""


def run(repeats: int) -> Iterator[Result]:
    world = World()
    start = datetime.now(UTC).replace(minute=0, second=0, microsecond=0)
    times = [start + timedelta(hours=hour) for hour in range(repeats + 2)]
    snapshots = [(time, world.texts(time)) for time in times]
    yield from _beside_release(world, start, snapshots)
    with new_site() as site:
        store_two_days(site, world, start)
        site.database.run(lambda connection: connection.execute(_BARE_TABLE))
        for_us, for_them = iter(snapshots), iter(snapshots)
        ours, baseline = medians(
            len(snapshots),
            lambda: seconds(lambda: ingest(site, *next(for_us))),
            lambda: seconds(lambda: _insert_each(site, *next(for_them))),
        )
    case = f"Live snapshot of {len(snapshots[0][1]):,} stations"
    ratio = baseline / ours
    yield Result(
        case, f"{ours:.2f} s", f"python-metar and INSERT: {baseline:.2f} s", ratio, "≥ 1", ratio >= 1
    )


def _beside_release(
    world: World, start: datetime, snapshots: list[tuple[datetime, list[str]]]
) -> Iterator[Result]:
    times = [start - timedelta(hours=hour) for hour in range(_STORED_HOURS, 0, -1)]
    past = [(time, world.texts(time)) for time in times]
    by_station = [(time, [texts[number]]) for number in range(len(past[0][1])) for time, texts in past]
    with today_and_release() as versions:
        for version in versions:
            version.load(by_station, world.stations)
            version.connection.execute("VACUUM ANALYZE")
        rounds = [[version.ingest([snapshot]) for version in versions] for snapshot in snapshots]
    for name, ours, theirs in zip(("elapsed", "CPU time"), *np.median(rounds, axis=0), strict=True):
        case, ratio = f"Live snapshot of {len(snapshots[0][1]):,} stations, {name}", theirs / ours
        yield Result(case, f"{ours:.2f} s", f"release: {theirs:.2f} s", ratio, "≥ 1", ratio >= 1)


def store_two_days(site: Site, world: World, end: datetime) -> None:
    receive(site.database, [], world.stations)
    pipeline = Pipeline(site.database, site.settings, lambda: end)
    history.load(pipeline, world.history(end, _STORED_HOURS))
    history.finish(pipeline)
    with site.database.connect() as connection:
        connection.execute("VACUUM ANALYZE")  # as autovacuum would have, over two days


def ingest(site: Site, time: datetime, texts: list[str]) -> None:
    receive(site.database, [report for text in texts for report in file_text(text, "awc-cache", time)])
    Pipeline(site.database, site.settings, lambda: time).drain(live=True)


def _insert_each(site: Site, time: datetime, texts: list[str]) -> None:
    with site.database.connect() as connection, warnings.catch_warnings(action="ignore"):
        connection.prepare_threshold = 5  # psycopg's default, which suits this loop
        for text in texts:
            report = Metar(text, month=time.month, year=time.year, strict=False)
            values = (report.wind_dir, report.wind_speed, report.wind_gust, report.temp, report.press)
            connection.execute(
                "INSERT INTO bare VALUES (%s, %s, %s, %s, %s, %s, %s, %s) ON CONFLICT DO NOTHING",
                [report.station_id or "", time, text, *(value and value.value() for value in values)],
            )
