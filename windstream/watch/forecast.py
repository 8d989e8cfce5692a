"""A station's probability at one time, with the stations that drive it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from windstream.model.series import FloatArray
from windstream.model.times import from_seconds
from windstream.watch import cautions
from windstream.watch.cautions import LEAST_HISTORY_S, LEAST_NEIGHBOURS, NEAR_KM, Caution
from windstream.watch.features import ORDINARY_WEATHER, Scene, features_of
from windstream.watch.model import Model
from windstream.watch.signals import WEATHER

DISCLAIMER = "Most watches are false alarms. A watch does not replace official warnings."
WATCH_PROBABILITY = 0.2  # the default cut for a watch: docs/watch.md gives what it foresees and costs

_LEAST_EXPLAINED = 0.02  # a lower probability has no drivers worth naming
_LEAST_SHARE = 0.05  # of the probability, for a station to be named
_MOST_DRIVERS = 3


class Driver(NamedTuple):
    """A station that raises the probability, and its last hour's weather."""

    station: str
    distance_km: float
    bearing_deg: float | None  # from the forecast's station; None for that station itself
    gust_ms: float
    cooling_c: float | None
    rain_mm: float | None
    contribution: float  # how far the probability would fall if this station's weather were ordinary


@dataclass(frozen=True, eq=False)
class Forecast:
    """The probability that a station reports a gust of `threshold_ms` or more in the next three hours."""

    station: str
    time: datetime
    threshold_ms: float
    probability: float
    neighbours: int  # reporting within NEAR_KM
    _moment: "_Moment" = field(repr=False)

    def at_threshold(self, threshold_ms: float) -> Self:
        moment = self._moment
        [probability] = moment.model.probability(moment.log_odds[None], threshold_ms).tolist()
        return replace(self, threshold_ms=threshold_ms, probability=probability)

    @property
    def cautions(self) -> tuple[Caution, ...]:
        model, scene, row = self._moment.model, self._moment.scene, self._moment.row
        sensors = [
            _signal(scene.weather[row, 0], name) for name in ("cooling_1h_c", "pressure_change_1h_hpa")
        ]
        holds = {
            Caution.FEW_NEIGHBOURS: self.neighbours < LEAST_NEIGHBOURS,
            Caution.SHORT_HISTORY: scene.history_s[row] < LEAST_HISTORY_S,
            Caution.MISSING_SENSORS: None in sensors,
        }
        return (
            *(caution for caution, applies in holds.items() if applies),
            *cautions.about_place(model, scene.station),
            *cautions.about_threshold(model, self.threshold_ms),
        )

    @cached_property
    def drivers(self) -> tuple[Driver, ...]:
        """The strongest first."""
        if self.probability < _LEAST_EXPLAINED:
            return ()
        moment = self._moment
        falls = self.probability - moment.model.probability(moment.log_odds_without_each, self.threshold_ms)
        strongest = np.argsort(-falls, kind="stable")[:_MOST_DRIVERS].tolist()
        return tuple(
            moment.driver(place, round(float(falls[place]), 4))
            for place in strongest
            if falls[place] >= _LEAST_SHARE * self.probability
        )


def forecasts(model: Model, scene: Scene, threshold_ms: float) -> Iterator[Forecast]:
    """One for each time of the scene."""
    log_odds = model.log_odds(features_of(scene))
    probabilities = model.probability(log_odds, threshold_ms).tolist()
    near = scene.reporting[:, scene.distance_km <= NEAR_KM].sum(axis=1).tolist()
    for row, second in enumerate(scene.time.tolist()):
        moment = _Moment(model, scene, row, log_odds[row])
        yield Forecast(
            scene.station.id, from_seconds(second), threshold_ms, probabilities[row], near[row], moment
        )


@dataclass(frozen=True, eq=False)
class _Moment:
    """One time of a scene, which its forecasts for all thresholds share."""

    model: Model
    scene: Scene
    row: int
    log_odds: FloatArray

    @cached_property
    def log_odds_without_each(self) -> FloatArray:
        """A row for each station of the scene: the log-odds if that station had reported ordinary weather."""
        places = np.arange(self.scene.weather.shape[1])
        copies = self.scene.take(np.full(len(places), self.row))
        copies.weather[places, places] = np.where(
            np.isnan(self.scene.weather[self.row]), np.nan, ORDINARY_WEATHER
        )
        return self.model.log_odds(features_of(copies))

    def driver(self, place: int, contribution: float) -> Driver:
        weather = self.scene.weather[self.row, place]
        station, distance_km, bearing_deg = (
            self.scene.neighbours[place - 1][:3] if place else (self.scene.station.id, 0.0, None)
        )
        cooling_c, log_rain = _signal(weather, "cooling_1h_c"), _signal(weather, "log_rain_1h")
        return Driver(
            station,
            distance_km,
            bearing_deg,
            gust_ms=float(self.scene.gust_ms[self.row, place]),
            cooling_c=None if cooling_c is None else round(cooling_c, 1),
            rain_mm=None if log_rain is None else round(math.expm1(log_rain), 1),
            contribution=contribution,
        )


def _signal(weather: FloatArray, name: str) -> float | None:
    value = float(weather[WEATHER.index(name)])
    return None if math.isnan(value) else value
