"""How far a map can be trusted: each station is left out in turn, and compared with the map of the others."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from windstream.model.series import FloatArray
from windstream.regional.governing import NodeTests
from windstream.regional.sites import Site

LEAST_TRIALS = 4
CONFIDENCE = 0.95

_MOST_TRIALS = 1000  # more would take minutes, and hardly change the interval

Predictor = Callable[[Sequence[Site], Site], float]  # from these sites, the level at that one's place; or NaN


class LeaveOneOut(NamedTuple):
    """For each station that was tried, its own level and that of the map made without it."""

    stations: list[str]
    own_ms: FloatArray
    mapped_ms: FloatArray

    @property
    def bias_ms(self) -> float:
        """Positive where the map is the higher, as that of the governing stations is meant to be."""
        return float(np.mean(self.mapped_ms - self.own_ms))

    @property
    def rms_error_ms(self) -> float:
        return float(np.sqrt(np.mean((self.mapped_ms - self.own_ms) ** 2)))

    def interval(self, level_ms: float) -> tuple[float, float]:
        """The 95% prediction interval of a new station's level, where the map gives this one. NaN if trials are few.

        Errors are taken as ratios, so that calm and stormy regions can share them. The map's bias shifts the
        interval, which is then widened if need be to contain the map's own level.
        """
        from scipy.special import stdtrit  # slow to import

        count = len(self.stations)
        if count < LEAST_TRIALS:
            return math.nan, math.nan
        errors = np.log(self.own_ms / self.mapped_ms)
        margin = stdtrit(count - 1, (1 + CONFIDENCE) / 2) * errors.std(ddof=1) * math.sqrt(1 + 1 / count)
        lower, upper = min(0, errors.mean() - margin), max(0, errors.mean() + margin)
        return level_ms * math.exp(lower), level_ms * math.exp(upper)


def leave_one_out(
    sites: Sequence[Site],
    predict: Predictor,
    *,
    governing: bool,
    own_levels_ms: Mapping[str, float] | None = None,
) -> LeaveOneOut:
    """Try every site, whether or not it governs. The governing ones are chosen again each time, without it.

    A level that borrows from its neighbours agrees with their map too well. So `own_levels_ms` may give levels
    from each station's record alone to compare with, and then only those stations are tried.
    """
    if own_levels_ms is None:
        own_levels_ms = {site.station: site.gust_ms for site in sites}
    tests = NodeTests(sites) if governing else None
    places = [place for place, site in enumerate(sites) if site.station in own_levels_ms]
    mapped_ms = {}
    for place in places[:: max(1, math.ceil(len(places) / _MOST_TRIALS))]:
        others = tests.governing(without=place) if tests else [*sites[:place], *sites[place + 1 :]]
        if (level_ms := predict(others, sites[place])) > 0:  # NaN is not
            mapped_ms[sites[place].station] = level_ms
    own_ms = [own_levels_ms[station] for station in mapped_ms]
    return LeaveOneOut(list(mapped_ms), np.array(own_ms), np.array(list(mapped_ms.values())))
