"""Return levels of wind with rain (Masters 2022, Appendix C).

A return period here is the mean time between events, so there is a 1-year level.
"""

import math
from typing import Annotated, Literal, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from windstream.extremes import summary
from windstream.extremes.curve import Curve, FloatArray, variate_of
from windstream.extremes.estimate import LEAST_STORMS, CannotFitError, Estimate, require, storm_count
from windstream.extremes.estimator_options import ReturnPeriods
from windstream.extremes.fit import Goodness, GoodnessJson, Level, LevelJson
from windstream.extremes.methods import br_mis
from windstream.extremes.methods.l_moments import gumbel_l_moments
from windstream.extremes.options import FitOptions
from windstream.extremes.pivot import estimate_from_maxima
from windstream.extremes.station import LEAST_YEARS
from windstream.model.errors import WindstreamError
from windstream.model.options import WHOLE_AS_INT, Number, Options, one_of, option
from windstream.model.replies import TypedDict, noted
from windstream.model.times import DAY_S

RAIN_METHODS = ("l-moments", "br-mis")  # Masters's fit of all events, or Vallis's of the strongest
SEPARATION_S = 4 * DAY_S  # half of Masters's 8-day window
STORED_TO_MM = 0.005  # 0.01 in is 0.254 mm, and is stored as 0.25

Bias = Literal["high", "low"]

_LEAST_EVENTS_A_PERIOD = 2  # a level that most events reach is no extreme
_UNLIKELY = 0.025


class RainOptions(Options):
    """How to fit wind with rain. Return periods are in years. A wrong value raises WindstreamError."""

    method: Annotated[
        str, one_of(RAIN_METHODS), option("Fit all events, as Masters does, or only the strongest.")
    ] = "l-moments"
    return_periods: ReturnPeriods = (1, 5, 10, 25, 50, 100, 500)
    least_events: Annotated[  # Masters found 50 too few
        Number, option("The fewest events that a fit needs.", ge=LEAST_STORMS), WHOLE_AS_INT
    ] = 100


class WetWinds(NamedTuple):
    """The minutes or hours in which rain fell, each with its top gust."""

    time_s: FloatArray  # rising
    gust_ms: FloatArray
    rain_mm: FloatArray
    years: float  # of valid time, wet or dry

    @classmethod
    def of(cls, time_s: ArrayLike, gust_ms: ArrayLike, rain_mm: ArrayLike, years: float) -> "WetWinds":
        """Build it from observations in any order. The dry ones, and those that lack a value (NaN), are dropped."""
        try:
            columns = np.array([time_s, gust_ms, rain_mm], dtype=float).reshape(3, -1)
        except (TypeError, ValueError):
            raise WindstreamError(
                "times, gusts and rain must be three lists of numbers, of one length"
            ) from None
        if (columns[1:] < 0).any() or np.isinf(columns).any() or not 0 <= years < np.inf:
            raise WindstreamError("gusts, rain and years cannot be negative or infinite")
        wet = columns[:, ~np.isnan(columns).any(axis=0) & (columns[2] > 0)]
        times, gusts, rains = wet[:, np.argsort(wet[0], kind="stable")]
        return cls(times, gusts, rains, years)


class RainFitJson(TypedDict):
    rain_mm: float
    events: int
    top_gust_ms: float | None
    levels: Annotated[list[LevelJson], noted("With 95% intervals. Empty when there is a `reason`.")]
    goodness: GoodnessJson | None
    bias: Annotated[Bias | None, noted("Set if the levels disagree with the record's strongest gusts.")]
    reason: str | None


class RainFit(NamedTuple):
    """A fit of the gusts that come with at least `rain_mm`. It has `levels`, or the `reason` why it has none."""

    rain_mm: float
    events: int
    top_gust_ms: float | None
    levels: tuple[Level, ...] = ()
    goodness: Goodness | None = None
    bias: Bias | None = None  # if the levels disagree with the record's strongest gusts
    reason: str | None = None

    def as_json(self) -> RainFitJson:
        levels = [level._asdict() for level in self.levels]
        goodness = self.goodness and self.goodness._asdict()
        return cast(RainFitJson, self._asdict() | {"levels": levels, "goodness": goodness})


def wind_with_rain(wet: WetWinds, rain_mm: float, options: RainOptions | None = None) -> RainFit:
    """Fit Gumbel's law to the independent gusts that came with at least `rain_mm`. Levels are in m/s."""
    if not 0 < rain_mm < np.inf:
        raise WindstreamError(f"a rain threshold must be above 0, not {rain_mm:g}")
    options = options or RainOptions()
    enough = wet.rain_mm >= rain_mm - STORED_TO_MM
    gusts_ms = independent_peaks(wet.time_s[enough], wet.gust_ms[enough])
    result = RainFit(rain_mm, len(gusts_ms), float(gusts_ms[-1]) if len(gusts_ms) else None)
    try:
        estimate, variates = _estimate(gusts_ms, wet.years, options)
    except CannotFitError as error:
        return result._replace(reason=str(error))
    rows = np.array([estimate.curve.gust(variates), *estimate.interval(variates)]).T.round(3).tolist()
    return result._replace(
        levels=tuple(Level(period, *row) for period, row in zip(options.return_periods, rows, strict=True)),
        goodness=summary.goodness(estimate.curve, gusts_ms, estimate.positions[estimate.unfitted :]),
        bias=_bias(estimate.curve, gusts_ms, wet.years),
    )


def rain_with_wind(wet: WetWinds, gust_ms: float, options: RainOptions) -> FloatArray:
    """The same the other way round: each return period's rain in mm, with a gust of at least `gust_ms`."""
    enough = wet.gust_ms >= gust_ms
    rains_mm = independent_peaks(wet.time_s[enough], wet.rain_mm[enough])
    estimate, variates = _estimate(rains_mm, wet.years, options)
    return estimate.curve.gust(variates)


def independent_peaks(time_s: FloatArray, values: FloatArray) -> FloatArray:
    """Keep the largest value, drop all within four days of it, and repeat. The result is ascending.

    These are the storms of `independent_storms`, found without making an object of every wet minute.
    """
    firsts = time_s.searchsorted(time_s - SEPARATION_S, "right")
    stops = time_s.searchsorted(time_s + SEPARATION_S, "left")
    dropped = np.zeros(len(values), np.bool_)
    kept = []
    for row in np.argsort(-values, kind="stable").tolist():
        if not dropped[row]:
            kept.append(row)
            dropped[firsts[row] : stops[row]] = True
    return values[kept[::-1]]


def _estimate(peaks: FloatArray, years: float, options: RainOptions) -> tuple[Estimate, FloatArray]:
    """Gumbel's law for the ascending peaks, and where each return period lies on it."""
    if years < LEAST_YEARS:
        raise CannotFitError(f"too few valid years: {years:g}, and at least {LEAST_YEARS} are needed")
    require(peaks, math.ceil(options.least_events), "independent events")
    events = np.array(options.return_periods) * len(peaks) / years
    if events[0] < _LEAST_EVENTS_A_PERIOD:
        raise CannotFitError(
            f"only {len(peaks) / years:.1f} events a year, too few for a {options.return_periods[0]:g}-year level"
        )
    usual = FitOptions()
    if options.method == "br-mis":
        strongest = peaks[-storm_count(years, usual.storms_per_year) :]
        return br_mis.estimate(strongest, years, usual), variate_of(options.return_periods, annual=False)
    # Each event is taken for a block of its own, and a period holds `events` of them.
    estimate = estimate_from_maxima(gumbel_l_moments, peaks, years, usual)
    return estimate, variate_of(events, annual=True) - np.log(len(peaks) / years)


def _bias(curve: Curve, gusts_ms: FloatArray, years: float) -> Bias | None:
    """A distribution fitted to all events can miss the strongest, and its interval does not allow for that."""
    exceedances = int((gusts_ms > curve.gust(0)).sum())  # the 1-year level, so `years` times if it is right
    deviations = (exceedances - years) / np.sqrt(years)
    above_top = years * np.exp(-curve.variate(gusts_ms[-1]))  # the events that the law expects there
    if deviations < -2 or above_top > -np.log(_UNLIKELY):
        return "high"
    return "low" if deviations > 2 or above_top < _UNLIKELY else None
