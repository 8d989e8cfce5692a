"""The demo's two sites, and a squall line that crosses a network of masts towards them."""

import math
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from typing import NamedTuple

import numpy as np

from windstream.demo.noise import Floats, Integers
from windstream.demo.weather import GALE_GUST_FACTOR, Storm, simulate
from windstream.model.reports import RawReport
from windstream.model.serialise import to_json
from windstream.model.sites import Site
from windstream.model.stations import EARTH_RADIUS_KM, Station
from windstream.model.times import DAY_S, HOUR_S, MINUTE_S, from_seconds

_CRANE = (-31.75, -52.45)  # near Pelotas, out of reach of the demo's other storms
_SPEED_KM_PER_MIN = 1.5  # eastwards
_FIRST_GUST_S = 50  # the least time after the start, so that the watch is seen first
_CATCH_UP_S = 30  # in which the masts deliver the line's approach, so that it is seen to cross the map
_APPROACH_S = 3 * HOUR_S
_HISTORY_S = 10 * DAY_S
_TROUGH_S = 12 * HOUR_S
_TROUGH_HPA = 14.0
_NORTHERLY_MS = 9.0  # its gusts stay under the sites' thresholds
_FRONT_S = 30  # the gust front dies away this fast, so that the all-clear comes within minutes
_WAKE = 0.55  # of the wind, once the front has passed


def _position(east_km: float, north_km: float) -> tuple[float, float]:
    """The latitude and longitude of a place so far from the crane."""
    degrees_per_km = math.degrees(1 / EARTH_RADIUS_KM)
    east = east_km * degrees_per_km / math.cos(math.radians(_CRANE[0]))
    return round(_CRANE[0] + north_km * degrees_per_km, 4), round(_CRANE[1] + east, 4)


class _Mast(NamedTuple):
    east_km: float  # from the crane
    north_km: float
    gust_ms: float


_LAYOUT = (
    *(_Mast(-240, 30, 24), _Mast(-200, -60, 22), _Mast(-165, 70, 25), _Mast(-125, -10, 27)),
    *(_Mast(-90, -55, 24), _Mast(-70, 45, 26), _Mast(-40, -5, 25)),
    *(_Mast(0, -6, 24), _Mast(1.5, 7, 22.5)),  # at the crane
    *(_Mast(18, 30, 23), _Mast(21, 55, 22)),  # along the power line
)
MASTS = [
    Station(f"XM{number:02}", "own", f"Mast {number} (simulated)", "BR", "RS", *_position(*mast[:2]), 50.0)
    for number, mast in enumerate(_LAYOUT, 1)
]
_site = partial(Site, radius_km=10.0, all_clear_minutes=5.0, page_watches=True)
CRANE = _site("crane-7", {"type": "Point", "coordinates": list(_CRANE[::-1])}, warning_ms=55 / 3.6)
_TOWERS = [list(_position(*offset)[::-1]) for offset in ((14, 24), (24, 40), (18, 62))]
POWER_LINE = _site("power-line", {"type": "LineString", "coordinates": _TOWERS}, warning_ms=17.2)


class SquallLine:
    """What the masts have reported by any moment. The line reaches the crane within two minutes of `start`."""

    def __init__(self, seed: int, start: datetime) -> None:
        self._seed = seed
        self._start_s = start.timestamp()
        self._live_from_s = int(self._start_s - _APPROACH_S) // HOUR_S * HOUR_S
        self.at_crane_s = math.ceil((self._start_s + _FIRST_GUST_S) / MINUTE_S) * MINUTE_S

    def history(self) -> list[RawReport]:
        """Hourly reports from before the approach."""
        times_s = np.arange(self._live_from_s - _HISTORY_S, self._live_from_s, HOUR_S)
        return list(self._reports(times_s, self._start_s))

    def delivered(self, after_s: float | None, now_s: float) -> list[RawReport]:
        """The reports that arrive after one moment, up to another."""
        first_s = self._live_from_s if after_s is None else int(self._reached_s(after_s)) + 1
        times_s = np.arange(
            math.ceil(first_s / MINUTE_S) * MINUTE_S, int(self._reached_s(now_s)) + 1, MINUTE_S
        )
        return list(self._reports(times_s, now_s))

    def _reached_s(self, now_s: float) -> float:
        """The time up to which the masts have reported."""
        return now_s - _APPROACH_S * max(0.0, 1 - (now_s - self._start_s) / _CATCH_UP_S)

    def _reports(self, times_s: Integers, now_s: float) -> Iterator[RawReport]:
        for station, mast in zip(MASTS, _LAYOUT, strict=True) if len(times_s) else ():
            passage_s = self.at_crane_s + round(mast.east_km / _SPEED_KM_PER_MIN) * MINUTE_S
            columns = _weather(station, times_s, self._seed, Storm(passage_s, mast.gust_ms, True))
            for row, time_s in enumerate(times_s.tolist()):
                values = {name: round(float(column[row]), 1) for name, column in columns.items()}
                time = from_seconds(time_s)
                body = to_json({"station": station.id, "time": time, **values})
                yield RawReport(station.id, time, body, "own", "own", from_seconds(int(now_s)))


def _weather(station: Station, times_s: Integers, seed: int, storm: Storm) -> dict[str, Floats]:
    """A thunderstorm, after a day of falling pressure and a warm, freshening northerly, as before a cold front."""
    weather = simulate(station, times_s, seed, [storm])
    age_s = times_s - storm.time_s
    has_passed = age_s >= 0
    trough = np.exp(-np.abs(age_s) / _TROUGH_S)
    wake = _WAKE + (1 - _WAKE) * np.exp(-np.abs(age_s) / _FRONT_S)
    share = np.where(has_passed, wake, 1 - 0.6 * trough)
    northerly_ms = np.where(has_passed, 0, _NORTHERLY_MS * trough)
    return {
        "speed_ms": weather.speed_ms * share + northerly_ms / GALE_GUST_FACTOR,
        "gust_ms": weather.gust_ms * share + northerly_ms,
        "direction_deg": (np.where(has_passed, 230, 330) + weather.direction_deg % 40) % 360,
        "temperature_c": weather.temperature_c + np.where(has_passed, 2, 5) * trough,
        "pressure_hpa": weather.sea_level_hpa - _TROUGH_HPA * trough,
    }
