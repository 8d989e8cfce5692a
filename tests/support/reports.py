"""Small, made-up runs of METAR, and ways to put reports through a pipeline."""

from datetime import UTC, datetime, timedelta

from windstream.decode.filing import file_text
from windstream.queries import events, observations
from windstream.store import archive
from windstream.store.listings import Selection

NOON = datetime(2024, 3, 10, 12, tzinfo=UTC)
DOWNBURST = "27032G58KT 2000 +TSRA BKN015 FEW030CB 19/18 Q1016"
SPIKE = "09058KT 9999 FEW030 29/18 Q1012"


def hours(count):
    return timedelta(hours=count)


def metar(station, time, groups, source="awc", fetched_at=None):
    [report] = file_text(f"METAR {station} {time:%d%H%M}Z {groups}", source, fetched_at or time, time=time)
    return report


def afternoon(station, at_noon=None, first=-12, last=12, noon=NOON):
    """Hourly reports of a light breeze, with something else at noon. A downburst leaves cool air behind."""
    reports = []
    for hour in range(first, last + 1):
        air = "20/18 Q1015" if at_noon == DOWNBURST and hour > 0 else f"{29 - abs(hour) // 3}/18 Q1012"
        breeze = f"{90 + 10 * (hour % 3):03}{5 + hour % 4:02}KT 9999 FEW030 {air}"
        reports.append(metar(station, noon + hours(hour), at_noon if hour == 0 and at_noon else breeze))
    return reports


def feed(pipeline, reports, live=False):
    """Archive and process reports, and count the new ones."""
    new = pipeline.database.run(archive.append, reports, live=live)
    pipeline.drain(live=live)
    return new


def event_at(database, station, time=NOON):
    found = database.run(events.page, Selection(station, time, time))
    return found[0] if found else None


def observation_at(database, station, time=NOON):
    return database.run(observations.one, station, time)
