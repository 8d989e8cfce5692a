"""Masts around a crane, and the sites that tests watch them from."""

import json
import math
from datetime import timedelta

from tests.support.alerting import HOUR, MINUTE, NOON
from windstream.alerts.monitors import Monitors
from windstream.alerts.sites import board, editing
from windstream.alerts.sites.editing import Editor
from windstream.alerts.sites.options import geometry_of
from windstream.demo import squall_line
from windstream.demo.squall_line import SquallLine
from windstream.model.reports import RawReport
from windstream.model.stations import Station
from windstream.store import stations

CRANE = (-35.0, -30.0)  # at sea, far from any station of the catalogue
STEP = 10 * MINUTE
# From 12 km west of the crane to 18 km east of it
MASTS = {f"M{number + 1}": (CRANE[0] + 0.03, CRANE[1] + 0.066 * (number - 2)) for number in range(6)}


def record(station, time, gust_ms=None):
    """A mast's JSON report: a breeze, or a squall with its cold air and rain."""
    phase = time.timestamp() / 700 + sum(map(ord, station))
    wind_ms = gust_ms or 6 + 1.5 * math.sin(phase)
    return {
        "station": station,
        "time": f"{time:%Y-%m-%dT%H:%M:%SZ}",
        "speed_ms": round(wind_ms / 1.6, 1),
        "gust_ms": round(wind_ms, 1),
        "direction_deg": round((270 if gust_ms else 100) + 20 * math.cos(phase)),
        "temperature_c": round((19 if gust_ms else 27) + 0.5 * math.sin(phase), 1),
        "pressure_hpa": round((1013 if gust_ms else 1010) + 0.3 * math.cos(phase), 1),
    }


def report(station, time, gust_ms=None, fetched_at=None):
    return RawReport(
        station, time, json.dumps(record(station, time, gust_ms)), "own", "own", fetched_at or time
    )


def place_masts(scene, masts=MASTS):
    placed = [Station(id_, "own", latitude=north, longitude=east) for id_, (north, east) in masts.items()]
    scene.database.run(stations.register, placed)


def start_masts(scene, masts=MASTS):
    """Three hours of breeze, up to ten minutes before noon."""
    place_masts(scene, masts)
    scene.receive(*(report(id_, NOON - back * STEP) for id_ in masts for back in range(1, 19)))


def blow(scene, time, masts=MASTS, **gusts_ms):
    """One report from each mast, and then the monitors' check."""
    scene.receive(*(report(id_, time, gusts_ms.get(id_)) for id_ in masts))
    scene.monitors.check(scene.now)


def calm(scene, minutes, masts=MASTS):
    """The next minutes of breeze, as one upload."""
    start = scene.now - (scene.now - NOON) % STEP
    scene.receive(
        *(report(id_, start + step * STEP) for id_ in masts for step in range(1, minutes // 10 + 1))
    )
    scene.monitors.check(scene.now)


def add_site(scene, name="crane-7", at=CRANE, **values):
    values = {"geometry": geometry_of({"at": f"{at[0]},{at[1]}"}), "warning_ms": 55 / 3.6} | values
    return scene.database.run(
        editing.add_site, name, values, scene.settings.alerts, Editor("ops", "", scene.now)
    )


def change_site(scene, name="crane-7", **values):
    scene.database.run(editing.change_site, name, values, scene.settings.alerts, Editor("ops", "", scene.now))
    scene.monitors.check(scene.now)


def states(scene):
    return {
        row["name"]: row["state"] for row in scene.database.run(board.board, scene.settings.alerts, scene.now)
    }


def labels(scene, channel="ops"):
    return [message["title"].partition("]")[0][1:] for message in scene.sent(channel) if message["site"]]


class Approach:
    """The demo's squall line, played through a scene from its present time."""

    def __init__(self, scene, seed=0):
        self.scene, self.start = scene, scene.now
        self.line, self.delivered_s = SquallLine(seed, scene.now), None
        scene.database.run(stations.register, squall_line.MASTS)
        scene.receive(*self.line.history(), live=False)

    def until(self, seconds):
        self.scene.now = self.start + timedelta(seconds=seconds)
        now_s = self.scene.now.timestamp()
        if reports := self.line.delivered(self.delivered_s, now_s):
            self.scene.receive(*reports)
        self.delivered_s = now_s
        check_sites(self.scene)


def check_sites(scene):
    """The monitors' checks, whether or not they are due."""
    Monitors(scene.database, scene.settings, scene.now - HOUR).check(scene.now)
