"""The fitter, on a real database."""

import asyncio
import random
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Event

import pytest

from tests.support.database import empty_database
from tests.support.health import add_history
from tests.support.reports import DOWNBURST, NOON, afternoon, feed, hours
from tests.support.service import eventually
from windstream.analysis.fits import fits
from windstream.extremes import FitOptions
from windstream.pipeline import fitter
from windstream.pipeline.batch import Pipeline
from windstream.pipeline.fitter import refresh_fits
from windstream.queries import daily_summaries, stored_fits
from windstream.runtime.fitter import run_fitter
from windstream.runtime.retry import Readiness
from windstream.settings import Settings
from windstream.settings.fits import FitSettings
from windstream.store import changes, stale
from windstream.store.opening import open_database


def with_fits(settings, **values):
    return settings.model_copy(update={"fits": FitSettings(**values)})


def stored(database):
    queries = ("SELECT * FROM days WHERE summaries <> ''", "SELECT station, digest, fits::text FROM fits")
    with database.transaction() as connection:
        return [connection.execute(f"{query} ORDER BY 1, 2").fetchall() for query in queries]


def test_only_a_change_to_the_inputs_refits_and_the_history_names_it(database, settings, pipeline):
    add_history(database, "SBGR")
    left = []
    assert refresh_fits(database, settings, on_progress=left.append) == 1
    assert left == [1, 0]
    assert database.run(changes.after, 0, 10)[-1] | {"id": 0} == {
        "id": 0,
        "kind": "fits",
        "payload": {"stations": ["SBGR"]},
    }

    feed(pipeline, afternoon("SBGR", first=-12, last=-9))
    assert refresh_fits(database, settings) == 0
    assert database.run(stale.waiting) == {}

    feed(pipeline, afternoon("SBGR", DOWNBURST))
    assert refresh_fits(database, settings) == 1
    new, first = database.run(fits.history, "SBGR")
    assert first["changes"] == ["first fit"]
    assert "storms" in new["changes"]
    assert new["storms_added"] == [
        {"time": "2024-03-10T12:00:00Z", "gust_ms": 29.84, "verdict": "non_synoptic"}
    ]
    assert new["moved_ms"] == pytest.approx(new["gust_50_ms"] - first["gust_50_ms"], abs=0.001)
    assert new["moved_ms"] > 0
    assert new["fits"] == database.run(fits.compute, "SBGR", FitOptions())
    assert (
        database.run(stored_fits.latest, ["SBGR", "SBSP"])["SBGR"]["mixed"]["levels"]
        == new["fits"][-1]["levels"]
    )
    assert database.run(fits.history, "SBGR", 1) == [new]


def test_new_settings_refit_a_station_that_has_no_news(database, settings):
    add_history(database, "SBGR")
    refresh_fits(database, settings)
    assert refresh_fits(database, with_fits(settings, method="harris-storms")) == 1
    assert database.run(stored_fits.latest)["SBGR"]["mixed"]["method"] == "harris-storms"
    assert database.run(fits.history, "SBGR")[0]["changes"] == ["settings"]


def test_a_young_station_has_a_reason_and_no_history(database, settings, pipeline):
    feed(pipeline, afternoon("SBGR", DOWNBURST))
    refresh_fits(database, settings)
    assert "too few valid years" in database.run(stored_fits.latest)["SBGR"]["mixed"]["reason"]
    assert database.run(fits.history, "SBGR") == []


def test_the_order_of_arrival_and_the_chunks_leave_no_trace(
    database, settings, pipeline, server_url, monkeypatch
):
    chance = random.Random(0)
    # So sparse that whether a block is long enough hangs on reports many hours away.
    reports = [
        report
        for station in ("SBGR", "SBSP")
        for day in range(12)
        for report in afternoon(station, DOWNBURST, last=11, noon=NOON + timedelta(days=2 * day + day // 2))
        + afternoon(station, last=11, noon=NOON + timedelta(days=2 * day + day // 2 + 1))
        if chance.random() < 0.5
    ]
    feed(pipeline, reports)
    refresh_fits(database, settings)

    monkeypatch.setattr(daily_summaries, "_CHUNK_DAYS", 3)
    chance.shuffle(reports)
    with empty_database(server_url) as url, open_database(again := Settings(database_url=url)) as other:
        for batch in [reports[:-12], *([report] for report in reports[-12:])]:
            feed(Pipeline(other, again), batch)
            refresh_fits(other, again)
        assert stored(other) == stored(database)


def test_a_faulty_station_stops_no_other_and_loses_no_mark(database, settings, pipeline, monkeypatch, caplog):
    feed(pipeline, [report for station in ("SBBR", "SBGR", "SBSP") for report in afternoon(station)])

    def fitted(station, *arguments):
        return 1 / 0 if station == "SBGR" else fits.fitted(station, *arguments)

    with monkeypatch.context() as patch:
        patch.setattr(fitter, "fitted", fitted)
        assert refresh_fits(database, settings) == 2
    assert "cannot fit SBGR" in caplog.text
    assert list(database.run(stale.waiting)) == ["SBGR"]
    assert refresh_fits(database, settings) == 1


def test_a_busy_fitter_holds_up_neither_ingest_nor_another_fitter(database, settings, pipeline, monkeypatch):
    feed(pipeline, afternoon("SBGR"))
    inside, go_on = Event(), Event()

    def fitted(station, *arguments):
        if station == "SBGR":
            inside.set()
            assert go_on.wait(60)
        return fits.fitted(station, *arguments)

    monkeypatch.setattr(fitter, "fitted", fitted)
    with ThreadPoolExecutor() as threads:
        try:
            first = threads.submit(refresh_fits, database, settings)
            assert inside.wait(60)
            feed(pipeline, afternoon("SBGR", DOWNBURST, noon=NOON + hours(72)) + afternoon("SBSP"), live=True)
            second = threads.submit(refresh_fits, database, settings)
            assert list(eventually(lambda: database.run(stored_fits.latest))) == ["SBSP"]
        finally:
            go_on.set()
        assert (first.result(), second.result()) == (1, 2)
    assert database.run(stored_fits.latest)["SBGR"]["mixed"]["storms"] == 1
    assert database.run(stale.waiting) == {}


async def test_the_service_fits_at_start_and_then_periodically(database, settings, pipeline):
    feed(pipeline, afternoon("SBGR"))
    task = asyncio.create_task(run_fitter(database, with_fits(settings, interval_s=0.05), Readiness()))
    await asyncio.to_thread(eventually, lambda: database.run(stored_fits.latest))
    await asyncio.to_thread(feed, pipeline, afternoon("SBGR", DOWNBURST, noon=NOON + hours(72)))
    await asyncio.to_thread(eventually, lambda: database.run(stored_fits.latest)["SBGR"]["mixed"]["storms"])
    task.cancel()
    with pytest.raises(asyncio.CancelledError):
        await task


def test_cancelling_abandons_the_pass_and_keeps_its_marks(database, settings, monkeypatch):
    add_history(database, "SBGR")
    inside, cancelled, chunks = Event(), Event(), []
    summarise = daily_summaries.summarise_days

    def slowly(checked):
        chunks.append(checked)
        inside.set()
        assert cancelled.wait(60)
        return summarise(checked)

    async def start_and_cancel():
        task = asyncio.create_task(run_fitter(database, settings, Readiness()))
        await asyncio.to_thread(inside.wait, 60)
        task.cancel()
        await asyncio.wait([task])
        cancelled.set()

    monkeypatch.setattr(daily_summaries, "summarise_days", slowly)
    asyncio.run(start_and_cancel())  # returns when the fitter's thread does
    assert len(chunks) == 1
    assert list(database.run(stale.waiting)) == ["SBGR"]
