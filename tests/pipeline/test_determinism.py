"""The same reports give the same tables, however they come."""

import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import UTC, datetime

import pytest

from tests.conftest import SHARED
from tests.support.database import empty_database, tables
from tests.support.reports import feed
from windstream import formats
from windstream.model.reports import RawReport
from windstream.pipeline import history
from windstream.pipeline.batch import Pipeline
from windstream.runtime.processor import queue_overdue_verdicts
from windstream.settings import Settings
from windstream.store import archive
from windstream.store.opening import open_database

pytestmark = pytest.mark.realdata

# Each has storms or false gusts; the stations of a month are neighbours.
MONTHS = {
    "São Paulo": (2014, 1, ["metar/isd/SBGR_2014*", "inmet/portal/A701/*01-01-2014*"]),
    "Brasília": (2010, 2, ["metar/isd/SBBR_2010*", "inmet/portal/A001/*01-01-2010*"]),
    "Manaus": (2016, 3, ["inmet/portal/A101/*01-01-2016*"]),
}


def real_month(name):
    year, month, patterns = MONTHS[name]
    options = formats.ReadOptions(datetime(2026, 1, 1, tzinfo=UTC))
    paths = [path for pattern in patterns for path in (SHARED / "data").glob(pattern)]
    items = [item for path in paths for item in formats.read_path(path, options)]
    reports = [r for r in items if isinstance(r, RawReport) and (r.time.year, r.time.month) == (year, month)]
    return sorted(reports, key=lambda report: report.time)


@contextmanager
def fed_in_one_batch(server_url, reports):
    with empty_database(server_url) as url, open_database(Settings(database_url=url)) as database:
        feed(Pipeline(database, Settings()), reports)
        expected = tables(database)
        assert len(expected["events"]) >= 5
        yield expected


def batches(reports, chance):
    while reports:
        size = chance.choice([1, 2, 5, 30, 200])
        yield reports[:size]
        reports = reports[size:]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("month", MONTHS)
def test_shuffled_and_duplicated(server_url, pipeline, month, seed):
    reports, chance = real_month(month), random.Random(seed)
    mixed = reports + chance.sample(reports, len(reports) // 3)
    chance.shuffle(mixed)
    for batch in batches(mixed, chance):
        feed(pipeline, batch, live=chance.random() < 0.5)
    with fed_in_one_batch(server_url, reports) as expected:
        assert tables(pipeline.database) == expected


@pytest.mark.slow
@pytest.mark.parametrize("month", ["São Paulo", "Manaus"])
def test_one_report_at_a_time_as_it_happened(server_url, database, settings, month):
    reports = real_month(month)
    for report in reports:
        feed(Pipeline(database, settings, lambda now=report.time: now), [report], live=True)
    today = Pipeline(database, settings)
    queue_overdue_verdicts(today)
    today.drain(live=True)
    with fed_in_one_batch(server_url, reports) as expected:
        assert tables(database) == expected


def test_by_several_workers_at_once(server_url, pipeline):
    reports, chance = real_month("São Paulo") + real_month("Brasília"), random.Random(0)
    work = [(batch, chance.random() < 0.5) for batch in batches(chance.sample(reports, len(reports)), chance)]

    def archive_and_process(batch, live):
        pipeline.database.run(archive.append, batch, live=live)
        pipeline.step(live=live)

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(archive_and_process, *zip(*work, strict=True)))
    pipeline.drain(live=True)
    history.finish(pipeline)
    with fed_in_one_batch(server_url, reports) as expected:
        assert tables(pipeline.database) == expected
