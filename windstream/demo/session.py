"""One run of the demo: a fresh simulated archive, and the real service on the simulator's feeds."""

import asyncio
import fcntl
import logging
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from windstream.demo.scenario import INCIDENTS, STATIONS, Scenario
from windstream.demo.server import AERODROMES, serve_feeds
from windstream.demo.squall_line import CRANE, MASTS, POWER_LINE, SquallLine
from windstream.formats import ReadOptions
from windstream.model.errors import WindstreamError
from windstream.model.progress import Progress
from windstream.model.times import from_seconds
from windstream.pipeline.batch import Pipeline, utc_now
from windstream.pipeline.bulk import import_files
from windstream.runtime.intake import receive
from windstream.runtime.service import embedded_parts, run_until_signalled
from windstream.settings import Settings
from windstream.settings.alerts import AlertSettings, Rule
from windstream.settings.feeds import FeedSettings
from windstream.settings.fits import FitSettings
from windstream.store import archive, schema, sites, stations
from windstream.store.database import Connection, Database
from windstream.store.opening import open_database, prepare

log = logging.getLogger(__name__)

POLL_INTERVAL_S = 2
REFIT_INTERVAL_S = 30  # soon enough to watch a storm move the 50-year gust


def demo_settings(user: Settings) -> Settings:
    """Only what is named here carries over, so the user's database, keys and alert channels stay untouched."""
    return Settings.model_construct(
        data_dir=user.data_dir / "demo",
        simulated=True,
        log_level=user.log_level,
        log_format=user.log_format,
        web=user.web,
        feeds=FeedSettings(only=()),
        alerts=AlertSettings(
            rules=(Rule(except_stations=tuple(mast.id for mast in MASTS)),)
        ),  # the sites have them
        fits=FitSettings(interval_s=REFIT_INTERVAL_S),
    )


@contextmanager
def fresh_database(settings: Settings) -> Iterator[Database]:
    """The demo's database, emptied of the last run. One that holds real observations is refused."""
    with (
        open_database(settings, for_reports=True) as database,
        (settings.data_dir / "demo.lock").open("a") as lock,
    ):
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise WindstreamError(f"a demo is already running in {settings.data_dir}") from None
        database.run(_start_again, settings)
        yield database


def load_history(database: Database, settings: Settings, scenario: Scenario, progress: Progress) -> None:
    """Import the stations' past as a user would import files."""
    database.run(stations.register, STATIONS)
    with tempfile.TemporaryDirectory(prefix="windstream-") as folder:
        for name, content in scenario.history():
            Path(folder, name).write_bytes(content)
        files = sorted(Path(folder).iterdir(), key=lambda file: -file.stat().st_size)
        imported = import_files(Pipeline(database, settings), files, ReadOptions(utc_now()), progress)
    if imported.refused:
        raise WindstreamError(imported.refused[0])


async def run_demo(database: Database, settings: Settings, scenario: Scenario) -> None:
    """Run the service on the scenario's feeds until Ctrl-C or SIGTERM."""
    async with serve_feeds(scenario) as url:
        parts = dict(embedded_parts(database, settings.model_copy(update={"feeds": simulated_feeds(url)})))
        parts["scenario"] = partial(_log_incidents, scenario)
        parts["masts"] = partial(_play_squall_line, database, settings, scenario.seed)
        await run_until_signalled(parts)


def simulated_feeds(url: str) -> FeedSettings:
    """As in real life, Brazil's aerodromes come from two feeds."""
    polled = {"url": url, "interval_s": POLL_INTERVAL_S, "request_gap_s": 0, "first_start_hours": 0}
    brazilian = [station.id for station in AERODROMES if station.country == "BR"]
    return FeedSettings.model_validate(
        {
            "only": ["awc", "redemet", "inmet-api"],
            "awc": {**polled, "stations": [station.id for station in AERODROMES]},
            "redemet": {**polled, "stations": brazilian, "api_key": "demo-key"},
            "inmet_api": {**polled, "token": "demo-token"},
        }
    )


def _start_again(connection: Connection, settings: Settings) -> None:
    if stations.with_reports(connection):
        schema.erase_simulated(connection)
        prepare(connection, settings, for_reports=True)


async def _play_squall_line(database: Database, settings: Settings, seed: int) -> None:
    """Add the sites, and then deliver the masts' reports as your own stations' would come."""
    line = SquallLine(seed, utc_now())
    await database.call(stations.register, MASTS)
    await database.call(archive.append, line.history(), live=False)
    await asyncio.to_thread(Pipeline(database, settings).drain, live=False)
    await database.call(sites.apply, [(None, CRANE), (None, POWER_LINE)], "demo", "", utc_now())
    arrival = from_seconds(line.at_crane_s)
    log.info("demo: a squall line will reach the site %s at %s UTC", CRANE.name, f"{arrival:%H:%M}")
    delivered_s = None
    while True:
        now_s = time.time()
        await asyncio.to_thread(receive, database, line.delivered(delivered_s, now_s))
        delivered_s = now_s
        await asyncio.sleep(POLL_INTERVAL_S)


async def _log_incidents(scenario: Scenario) -> None:
    started_s = time.time()
    scenario.start(started_s)
    names = {station.id: station.name for station in STATIONS}
    for incident in INCIDENTS:
        await asyncio.sleep(started_s + incident.delay_s - time.time())
        log.info("demo: %s, %s: %s", incident.station, names[incident.station], incident.caption)
    await asyncio.Event().wait()
