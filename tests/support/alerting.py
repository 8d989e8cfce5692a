"""The real pipeline under a clock that the test moves, and made-up weather to alert on."""

import asyncio
import threading
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta

from windstream.alerts import operations
from windstream.alerts.monitors import Monitors
from windstream.alerts.notifier import run_notifier
from windstream.alerts.options import AlertFilter
from windstream.model.reports import RawReport
from windstream.pipeline.batch import Pipeline
from windstream.settings.alerts import AlertSettings
from windstream.store import archive

NOON = datetime(2024, 3, 6, 12, tzinfo=UTC)
HOUR = timedelta(hours=1)
MINUTE = timedelta(minutes=1)
UNSERVED = {"url": "http://127.0.0.1:9/"}  # for tests that read the outbox, and run no notifier


def metar(time, wind, weather="CAVOK 28/18 Q1014", *, station="SBGR", prefix="METAR", fetched_at=None):
    body = f"{prefix} {station} {time:%d%H%M}Z {wind}KT {weather}"
    return RawReport(station, time, body, "awc", "metar", fetched_at or time)


def breeze(end, hours=8, station="SBGR"):
    """Hourly reports of a light wind, up to `end`."""
    times = [end - hour * HOUR for hour in reversed(range(hours))]
    return [
        metar(
            time,
            f"{100 + 10 * (time.hour % 5)}{5 + time.hour % 3:02}",
            f"CAVOK {26 + time.hour % 4}/18 Q1014",
            station=station,
        )
        for time in times
    ]


def recent_breeze(end, station="SBGR"):
    """A breeze for tests on the real clock: the same winds, whatever the hour of `end`."""
    moved = [(end + (report.time - NOON), report) for report in breeze(NOON, station=station)]
    return [
        report._replace(
            time=time, fetched_at=time, body=report.body.replace(f"{report.time:%d%H%M}Z", f"{time:%d%H%M}Z")
        )
        for time, report in moved
    ]


def squall(time, gust_kt, **options):
    weather = f"2000 +TSRA BKN020 FEW030CB 19/18 Q{1016 + sum(map(ord, options.get('station', ''))) % 5}"
    return metar(time, f"270{gust_kt // 2:02}G{gust_kt}", weather, **options)


def slip(time, **options):
    """A 58 kt mean wind in fair weather: 08008KT, mistyped."""
    return metar(time, "08058", **options)


def with_alerts(settings, **table):
    return settings.model_copy(update={"alerts": AlertSettings(**table)})


class Scene:
    """By default it has one channel, `ops`, and the default rule."""

    def __init__(self, database, settings, now=NOON, **table):
        self.database, self.now = database, now
        self.settings = with_alerts(settings, **{"channels": {"ops": UNSERVED}} | table)
        self.pipeline = Pipeline(database, self.settings, lambda: self.now)
        self.monitors = Monitors(database, self.settings, now)

    def receive(self, *reports, live=True):
        """One batch. The clock moves on to its last fetch."""
        self.now = max(self.now, *(report.fetched_at for report in reports))
        self.database.run(archive.append, reports, live=live)
        self.pipeline.drain(live=live)
        with self.database.transaction() as connection:
            assert connection.execute("SELECT error FROM pending").fetchall() == []

    def wait(self, length):
        self.now += length
        self.monitors.check(self.now)

    def calm(self, hours, stations=("SBGR",)):
        """A breeze at each of the next whole hours, as it would arrive."""
        for _ in range(hours):
            self.now = self.now.replace(minute=0, second=0, microsecond=0) + HOUR
            self.receive(*(report for station in stations for report in breeze(self.now, 1, station)))
            self.wait(timedelta(0))

    def alerts(self, after=None, limit=100, **only):
        return self.database.run(operations.list_alerts, AlertFilter(**only), after, limit)

    def sent(self, channel="ops"):
        with self.database.transaction() as connection:
            rows = connection.execute("SELECT message FROM outbox WHERE channel = %s ORDER BY id", [channel])
            return [message for (message,) in rows]

    def story(self, channel="ops", fields=("change", "state", "kind", "severity")):
        return [" ".join(str(message[name]) for name in fields) for message in self.sent(channel)]


@contextmanager
def notifier(scene):
    """A running notifier, on a thread of its own."""
    loop = asyncio.new_event_loop()
    task = loop.create_task(run_notifier(scene.database, scene.settings, lambda: scene.now))

    def run():
        with suppress(asyncio.CancelledError):
            loop.run_until_complete(task)
        loop.run_until_complete(loop.shutdown_default_executor())

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    try:
        yield
    finally:
        loop.call_soon_threadsafe(task.cancel)
        thread.join(30)
        assert task.cancelled(), "the notifier did not stop"
        loop.close()
