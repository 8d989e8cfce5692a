"""Storms on INMET's network in Rio Grande do Sul and Santa Catarina: two known ones, motion, and pages.

windstream import ../shared/data/inmet/network
python -m benchmarks.storms [--live]

It reads the database that the settings name. With --live, it also plays the two storms through the live pipeline.
"""

import argparse
import random
import time
from collections import Counter, defaultdict
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from windstream.alerts.replay import ReplayOptions, replay
from windstream.pipeline.batch import Pipeline
from windstream.pipeline.storms import link_queued
from windstream.queries.storms import StormOptions, every
from windstream.settings import Settings, load_settings
from windstream.store import archive, stations, storms
from windstream.store.opening import open_database
from windstream.store.spans import Span
from windstream.storms.linking import LINK_TIME, Linker
from windstream.storms.motion import LEAST_STATIONS, fit_motion

KNOWN = {
    "30 June 2020": (datetime(2020, 6, 30, 6, tzinfo=UTC), datetime(2020, 7, 1, 15, tzinfo=UTC)),
    "21 March 2024": (datetime(2024, 3, 21, 0, tzinfo=UTC), datetime(2024, 3, 21, 20, tzinfo=UTC)),
}
SHUFFLES = 5
CHANNELS = {per: {"url": "http://127.0.0.1:9/", "per": per} for per in ("station", "storm")}


def print_table(headings, rows):
    for row in (headings, ["---"] * len(headings), *rows):
        print(f"| {' | '.join(map(str, row))} |")
    print(flush=True)


def known_storms(database):
    for name, (start, end) in KNOWN.items():
        for storm in every(database, StormOptions(start=start, end=end)):
            speed_ms = storm["speed_ms"]
            yield (
                name,
                f"{storm['start']:%d %H:%M} to {storm['end']:%d %H:%M}",
                len(storm["stations"]),
                f"{storm['top_gust_ms']} at {storm['top_station']}",
                storm["type"] + ", routine" * storm["routine"],
                f"{storm['towards_deg']}° at {3.6 * speed_ms:.0f} km/h" if speed_ms else "",
            )


def figures(listed, gales):
    """A motion that is still found when the times are shuffled among the stations is one found by chance."""
    yield "Gales", len(gales)
    yield "Routine gales", sum(gale.routine for gale in gales)
    yield "Storms", len(listed)
    yield "Storms of one station", sum(len(storm["stations"]) == 1 for storm in listed)
    yield "Longest storm", max(storm["end"] - storm["start"] for storm in listed)
    strongest = defaultdict(dict)
    for gale in sorted(gales, key=lambda gale: gale.gust_ms):
        strongest[gale.storm][gale.station] = gale
    wide = [list(each.values()) for each in strongest.values() if len(each) >= LEAST_STATIONS]
    headings = [storm["towards_deg"] for storm in listed if storm["speed_ms"]]
    yield f"Storms of {LEAST_STATIONS} stations or more", len(wide)
    yield "With a motion", f"{len(headings)}, of which {sum(deg < 180 for deg in headings)} eastwards"
    chance = random.Random(0)
    by_chance = [
        fit_motion([a._replace(time=b.time) for a, b in zip(own, chance.sample(own, len(own)), strict=True)])
        for own in wide * SHUFFLES
    ]
    yield "With a motion, the times shuffled", f"{sum(map(bool, by_chance)) / len(by_chance):.1%}"


def pages_a_year(database, gales):
    """The alerts that open under the default rule. An estimate: a station's alert is placed at its top gust."""
    rows = replay(database, Settings(alerts={"channels": CHANNELS}), [], ReplayOptions())
    by_key, by_day = {gale.key: gale for gale in gales}, defaultdict(list)
    for gale in gales:
        by_day[gale.time.date()].append(gale)
    counts, paged, paged_storms = defaultdict(Counter), {}, set()
    for row in sorted((row for row in rows if row["channels"]), key=lambda row: row["time"]):
        gale, now = by_key.get((row["station"], row["report_time"])), row["time"]
        so_far = Linker(lambda day, now=now: [each for each in by_day[day] if each.time <= now])
        is_known = gale and any(paged.get(each, now) > now for each in so_far.storm_of(gale))
        counts[now.year].update(
            station=1, growing=int(not is_known), final=int(not gale or gale.storm not in paged_storms)
        )
        if gale:
            paged[gale] = row["resolved_at"]
            paged_storms.add(gale.storm)
    counts["All"] = sum(counts.values(), Counter())
    return [(year, count["station"], count["growing"], count["final"]) for year, count in counts.items()]


def played_live(source, start, end):
    """The messages of each kind of channel, when each hour's reports arrive as one batch in a new database."""
    ids = source.run(stations.with_reports)
    spans = [Span(id_, start - timedelta(hours=12), end + 2 * LINK_TIME) for id_ in ids]
    by_time = defaultdict(list)
    for report, _ in source.run(archive.read, spans):
        by_time[report.time].append(report._replace(fetched_at=report.time))
    with TemporaryDirectory(prefix="windstream-") as folder:
        settings = Settings(alerts={"channels": CHANNELS}).model_copy(
            update={"data_dir": Path(folder) / "data", "database_url": None}
        )
        with open_database(settings, for_reports=True) as database:
            database.run(stations.register, source.run(stations.find, ids).values(), overwrite=True)
            for now, reports in sorted(by_time.items()):
                database.run(archive.append, reports, live=now >= start)
                Pipeline(database, settings, lambda now=now: now).drain(live=now >= start)
            with database.transaction() as connection:
                sent = Counter(connection.execute("SELECT channel, message->>'change' FROM outbox"))
    for per in CHANNELS:
        total = sum(count for (channel, _), count in sent.items() if channel == per)
        yield per, sent[per, "fired"], sent[per, "escalated"], total


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--live", action="store_true", help="also play the two storms through the pipeline")
    live = parser.parse_args().live
    with open_database(load_settings()) as database:
        started_s = time.perf_counter()
        if queued := sum(iter(lambda: database.run(link_queued), 0)):
            print(f"Linked {queued} queued gales in {time.perf_counter() - started_s:.1f} s.\n")
        listed = list(every(database, StormOptions()))
        if not listed:
            parser.error("the database has no storms: import the network first")
        gales = database.run(storms.of_storms, [storm["id"] for storm in listed])
        print_table(("Date", "UTC", "Stations", "Top gust, m/s", "Type", "Towards"), known_storms(database))
        print_table(("Figure", "Value"), figures(listed, gales))
        print_table(
            ("Year", "By station", "By storm, as it grew", "By final storm"), pages_a_year(database, gales)
        )
        if live:
            rows = ((name, *row) for name, span in KNOWN.items() for row in played_live(database, *span))
            print_table(("Date", "Per", "Fired", "Escalated", "All messages"), rows)


if __name__ == "__main__":
    main()
