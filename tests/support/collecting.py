"""Run a real collector into a sink that keeps everything in memory, and rows as the feeds spell them."""

import asyncio
import json
import os
from contextlib import asynccontextmanager, suppress
from datetime import UTC, datetime, timedelta
from functools import cache

from windstream.collect import run_feed
from windstream.model.reports import UNREADABLE
from windstream.settings.feeds import FeedSettings


class MemorySink:
    def __init__(self, **cursors):
        self.reports, self.stations, self.states, self.cursors = [], [], [], cursors
        self.is_open = asyncio.Event()  # clear it for a database that is away
        self.is_open.set()
        self.waiting = 0

    async def publish(self, reports, stations=()):
        self.waiting += len(reports)
        await self.is_open.wait()
        self.waiting -= len(reports)
        self.reports += reports
        self.stations += stations

    async def load_cursor(self, feed):
        return json.loads(json.dumps(self.cursors.get(feed, {})))

    async def save_cursor(self, feed, cursor):
        self.cursors[feed] = json.loads(json.dumps(cursor))

    async def record_state(self, feed, error, reports=0):
        self.states.append(error)

    @property
    def errors(self):
        return [error for error in self.states if error]

    @property
    def readable(self):
        return [report for report in self.reports if report.format != UNREADABLE]

    @property
    def unreadable(self):
        return [report for report in self.reports if report.format == UNREADABLE]


@asynccontextmanager
async def collecting(tables, sink=None):
    """Run the one feed that `FeedServer.tables` chose."""
    sink = sink or MemorySink()
    [name] = tables["only"]
    task = asyncio.create_task(run_feed(name, FeedSettings(**tables), sink))
    try:
        yield sink
    finally:
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.01)


def hour_ago(hours=0):
    return _this_hour(os.environ.get("PYTEST_CURRENT_TEST", "").rpartition(" ")[0]) - timedelta(hours=hours)


@cache
def _this_hour(test):
    """Read once a test, so that one which runs past the hour still expects the reports that it served."""
    return datetime.now(UTC).replace(minute=0, second=0, microsecond=0)


def metar(station, time, wind="09010KT"):
    return f"METAR {station} {time:%d%H%M}Z {wind} CAVOK 25/18 Q1013"


def awc_row(station, time, latitude=-30.0, longitude=-51.0):
    position = {"lat": latitude, "lon": longitude}
    return {"icaoId": station, "obsTime": int(time.timestamp()), "rawOb": metar(station, time), **position}


def redemet_page(reports, last_page=1):
    rows = [
        {"id_localidade": station, "validade_inicial": f"{time:%F %T}", "mens": f"{metar(station, time)}="}
        for station, time in reports
    ]
    return {"status": True, "data": {"data": rows, "last_page": last_page, "next_page_url": "/?page=2"}}


def inmet_row(station, time, **values):
    usual = {"VEN_DIR": "150", "VEN_VEL": "3.1", "VEN_RAJ": "6.2", "TEM_INS": "21.5", "PRE_INS": "905.2"}
    stamp = {"CD_ESTACAO": station, "DT_MEDICAO": f"{time:%F}", "HR_MEDICAO": f"{time:%H}00"}
    return stamp | usual | values


def blank_inmet_row(station, time):
    return {
        key: value if key.startswith(("CD_", "DT_", "HR_")) else None
        for key, value in inmet_row(station, time).items()
    }


def inmet_hour(request):
    """The hour that a request to INMET's route for all stations asks for."""
    _, _, _, _, day, hour, _ = request.path.split("/")
    return datetime.strptime(day + hour, "%Y-%m-%d%H%M").replace(tzinfo=UTC)
