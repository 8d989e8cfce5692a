"""The model's inputs: a station's own signals, and its neighbours' averaged over a few areas around it."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from windstream.model.neighbours import Neighbour
from windstream.model.series import BoolArray, FloatArray, IntArray
from windstream.model.stations import Station
from windstream.model.times import DAY_S
from windstream.watch.signals import BACKGROUND, WEATHER, Signals

RADIUS_KM = 300.0

# Gaussian weights: the centre's km east and km towards the pole, and the standard deviation in km.
# Most lie to the west, where mid-latitude fronts and squall lines come from.
AREAS = {
    "near": (0, 0, 55),
    "west": (-90, 0, 55),
    "far_west": (-200, 0, 85),
    "poleward": (-50, 120, 75),
    "equatorward": (-50, -120, 75),
    "east": (110, 0, 75),
    "region": (0, 0, 170),
}
_AVERAGED = WEATHER[:14]
_PEAKED = ("gust_above_day_ms", "gust_rise_1h_ms", "cooling_1h_c", "pressure_unrest_hpa", "log_rain_1h")
_PEAK_AREAS = ("near", "west", "region")
_PRIOR_WEIGHT = (
    0.2  # an area with few stations is drawn towards ordinary weather, as by this much of a station
)

_ORDINARY = {
    "gust_ms": 6.0,
    "gust_3h_ms": 7.0,
    "mean_ms": 2.5,
    "cooling_1h_c": 0.6,
    "pressure_unrest_hpa": 0.1,
}
ORDINARY_WEATHER = np.array([_ORDINARY.get(name, 0.0) for name in WEATHER])

FEATURES = (
    *WEATHER,
    *BACKGROUND,
    "solar_time_sin",
    "solar_time_cos",
    "half_day_sin",
    "half_day_cos",
    *(f"{area}_{name}" for name in _AVERAGED for area in AREAS),
    *(f"{area}_top_{name}" for area in _PEAK_AREAS for name in _PEAKED),
    *(f"{area}_coverage" for area in AREAS),
)

_NORTHWARD = WEATHER.index("northward_ms")
_PEAKED_COLUMNS = [WEATHER.index(name) for name in _PEAKED]
_AREA_TABLE = np.array(list(AREAS.values()), np.float64)


class Scene(NamedTuple):
    """What a station and its neighbours last reported, at each of some times."""

    station: Station
    neighbours: Sequence[Neighbour]
    time: IntArray
    weather: FloatArray  # by time, station and signal. Station 0 is the station itself.
    background: FloatArray  # by time and signal
    history_s: IntArray

    @classmethod
    def at(cls, signals: Signals, station: Station, neighbours: Sequence[Neighbour], times: IntArray) -> Self:
        """The station must be reporting at each time."""
        neighbours = [each for each in neighbours if each.station in signals.tracks]
        ids = [station.id, *(each.station for each in neighbours)]
        rows = signals.latest(np.array([signals.tracks[id_] for id_ in ids]), times)
        weather = signals.weather[rows]
        weather[rows < 0] = np.nan
        own = rows[:, 0]
        return cls(station, neighbours, times, weather, signals.background[own], signals.history_s[own])

    @property
    def gust_ms(self) -> FloatArray:
        """By time and station: the top gust of the last hour."""
        return self.weather[:, :, WEATHER.index("gust_ms")]

    @property
    def reporting(self) -> BoolArray:
        """By time and neighbour."""
        return ~np.isnan(self.gust_ms[:, 1:])

    @property
    def distance_km(self) -> FloatArray:
        return np.array([each.distance_km for each in self.neighbours], np.float64)

    def take(self, rows: IntArray) -> Self:
        return self._replace(
            time=self.time[rows],
            weather=self.weather[rows],
            background=self.background[rows],
            history_s=self.history_s[rows],
        )


def features_of(scene: Scene) -> FloatArray:
    """A row for each time, with a column for each of FEATURES. Missing values are NaN."""
    # The northern hemisphere is mirrored, so that the cold air comes from the same side in both.
    southern = (scene.station.latitude or 0) <= 0
    departures = scene.weather - ORDINARY_WEATHER
    departures[:, :, _NORTHWARD] *= 1 if southern else -1
    own, around = departures[:, 0], departures[:, 1:].transpose(0, 2, 1)
    weights = _weights(scene.neighbours, southern)
    known = ~np.isnan(around)
    around = np.where(known, around, 0)
    support = known[:, : len(_AVERAGED)].astype(np.float64) @ weights
    averages = around[:, : len(_AVERAGED)] @ weights / (support + _PRIOR_WEIGHT)
    peaked = around[:, _PEAKED_COLUMNS]
    peaks = [(peaked * weights[:, list(AREAS).index(area)]).max(axis=2, initial=0) for area in _PEAK_AREAS]
    coverage = support[:, 0] / (support[:, 0] + _PRIOR_WEIGHT)
    turn = 2 * np.pi * (scene.time % DAY_S / DAY_S + (scene.station.longitude or 0) / 360)
    clock = np.column_stack([np.sin(turn), np.cos(turn), np.sin(2 * turn), np.cos(2 * turn)])
    if scene.station.longitude is None:
        clock[:] = np.nan
    flat = averages.reshape(len(own), len(_AVERAGED) * len(AREAS))
    return np.hstack([own, scene.background, clock, flat, *peaks, coverage])


def _weights(neighbours: Sequence[Neighbour], southern: bool) -> FloatArray:
    """By neighbour and area."""
    east_km = np.array([each.east_km for each in neighbours])[:, None]
    poleward_km = np.array([each.north_km for each in neighbours])[:, None] * (-1 if southern else 1)
    centre_east_km, centre_poleward_km, width_km = _AREA_TABLE.T
    squared_km = (east_km - centre_east_km) ** 2 + (poleward_km - centre_poleward_km) ** 2
    weights: FloatArray = np.exp(-squared_km / (2 * width_km**2))
    return weights
