"""The pairs of gust and rain that are reached together once in a return period (Masters 2022, Appendix C)."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, cast

import numpy as np
from numpy.polynomial import Polynomial

from windstream.extremes.curve import FloatArray
from windstream.extremes.estimate import CannotFitError
from windstream.extremes.rain import RainFit, RainOptions, WetWinds, rain_with_wind
from windstream.model.replies import TypedDict

_GUST_THRESHOLDS_MS = range(120)  # beyond any gust on record
_LEAST_THRESHOLDS = 3  # of each kind: the two kinds lie at opposite ends, and a cubic must be held at both
_NEIGHBOUR_RADIUS = 0.1  # points within this share of the chart's size share one weight
_STEPS = 40
_ROTATION = np.array(
    [[1.0, -1.0], [1.0, 1.0]]
)  # from (gust, rain) to (along the diagonal, away from the origin)


class Point(NamedTuple):
    gust_ms: float
    rain_mm: float


class JointPointJson(TypedDict):
    gust_ms: float
    rain_mm: float


class JointCurveJson(TypedDict):
    return_period: float
    line: list[JointPointJson]
    gust_levels: list[JointPointJson]
    rain_levels: list[JointPointJson]
    misfit: float


class JointCurve(NamedTuple):
    """The pairs of gust and rain that are reached together once in a return period, in years."""

    return_period: float
    # From a calm to the lightest rain; the gust never falls, and the rain never rises.
    line: tuple[Point, ...]
    gust_levels: tuple[Point, ...]  # fitted points: the gust at each threshold of rain
    rain_levels: tuple[Point, ...]  # fitted points: the rain at each threshold of gust
    misfit: float  # the points' root-mean-square distance from the cubic, as a share of the chart's size

    def gust_with(self, rain_mm: float) -> float | None:
        """The strongest gust in m/s that comes with this much rain, or None if the rain alone is rarer."""
        gusts_ms, rains_mm = np.array(self.line[::-1]).T
        return None if rain_mm >= rains_mm[-1] else round(float(np.interp(rain_mm, rains_mm, gusts_ms)), 3)

    def as_json(self) -> JointCurveJson:
        lists = ("line", "gust_levels", "rain_levels")
        points = {name: [point._asdict() for point in getattr(self, name)] for name in lists}
        return cast(JointCurveJson, self._asdict() | points)


def joint_curves(
    wet: WetWinds, fits: Sequence[RainFit], options: RainOptions | None = None
) -> list[JointCurve]:
    """A curve for each return period, from the `wind_with_rain` fits of several thresholds with these options.

    Heavy rain is too rare for those fits, so that end comes from return levels of rain at gust thresholds.
    """
    options = options or RainOptions()
    fitted = [fit for fit in fits if fit.levels]
    rains_mm = {}
    with suppress(CannotFitError):  # the thresholds rise until the events run out
        for gust_ms in _GUST_THRESHOLDS_MS:
            rains_mm[gust_ms] = rain_with_wind(wet, gust_ms, options).round(3).tolist()
    if min(len(fitted), len(rains_mm)) < _LEAST_THRESHOLDS:
        raise CannotFitError(
            f"joint curves need fits at {_LEAST_THRESHOLDS} thresholds of rain and {_LEAST_THRESHOLDS} of gust,"
            f" and there are {len(fitted)} and {len(rains_mm)}"
        )
    return [
        _curve(
            period,
            tuple(Point(fit.levels[place].gust_ms, fit.rain_mm) for fit in fitted),
            tuple(Point(gust_ms, levels_mm[place]) for gust_ms, levels_mm in rains_mm.items()),
        )
        for place, period in enumerate(options.return_periods)
    ]


def _curve(period: float, gust_levels: tuple[Point, ...], rain_levels: tuple[Point, ...]) -> JointCurve:
    """A cubic through the points, made monotonic, and kept within the highest of them.

    Masters fits it along an axis. Here it runs along the chart's diagonal, since a curve that is flat at one
    end and upright at the other is no cubic of either the gust or the rain.
    """
    points = np.array(gust_levels + rain_levels)
    tops, lightest_mm = points.max(axis=0), min(point.rain_mm for point in gust_levels)
    along, outward = _ROTATION @ (points / tops).T
    cubic = Polynomial.fit(along, outward, 3, w=_neighbour_counts(points / tops) ** -0.5)
    steps = np.linspace(along.min(), along.max(), _STEPS)
    traced = np.clip(
        np.linalg.solve(_ROTATION, [steps, cubic(steps)]).T * tops, (0, lightest_mm), tops
    ).round(3)
    gusts_ms = np.maximum.accumulate(traced[:, 0]).tolist()
    rains_mm = np.maximum.accumulate(traced[::-1, 1])[::-1].tolist()
    line = [Point(0, rains_mm[0]), *map(Point, gusts_ms, rains_mm), Point(gusts_ms[-1], lightest_mm)]
    misfit = float(np.sqrt(np.mean((outward - cubic(along)) ** 2) / 2))
    return JointCurve(period, tuple(dict.fromkeys(line)), gust_levels, rain_levels, round(misfit, 4))


def _neighbour_counts(scaled: FloatArray) -> FloatArray:
    """How many points lie near each, itself included."""
    return np.asarray(
        (np.linalg.norm(scaled[:, None] - scaled, axis=2) <= _NEIGHBOUR_RADIUS).sum(axis=1), dtype=float
    )
