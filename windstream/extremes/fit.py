"""A finished fit, and its JSON form."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Annotated, NamedTuple, NotRequired, cast

from windstream.extremes.donors import DonorWeight
from windstream.extremes.methods import METHODS
from windstream.model.events import Verdict
from windstream.model.record import Peak
from windstream.model.replies import TimeText, TypedDict, noted
from windstream.model.times import format_time


class StormType(StrEnum):
    """The storms that a fit covers. `MIXED` is all of them."""

    SYNOPTIC = "synoptic"
    NON_SYNOPTIC = "non_synoptic"
    MIXED = "mixed"


class Level(NamedTuple):
    """A return level: the gust in m/s for a return period in years, with its 95% interval."""

    return_period: float
    gust_ms: float
    lower_ms: float
    upper_ms: float


class Goodness(NamedTuple):
    """How closely the fitted storms follow the curve at their plotting positions."""

    r_squared: float
    rmse_ms: float


class LevelJson(TypedDict):
    return_period: float
    gust_ms: float
    lower_ms: float
    upper_ms: float


class GoodnessJson(TypedDict):
    r_squared: float
    rmse_ms: float


class StormJson(TypedDict):
    time: TimeText
    gust_ms: float
    verdict: Verdict


class PeakJson(StormJson):
    direction_deg: float | None


class FittedPeakJson(PeakJson):
    return_period: float | None


class DonorJson(TypedDict):
    station: str
    distance_km: float
    weight: Annotated[float, noted("Its share of the scale.")]


class FitSummaryJson(TypedDict):
    storm_type: StormType
    method: str
    years: Annotated[float, noted("Of valid time.")]
    storms: int
    levels: Annotated[list[LevelJson], noted("With 95% intervals. Empty when there is a `reason`.")]
    reason: str | None
    station_class: str | None
    goodness: GoodnessJson | None
    annual: Annotated[bool, noted("The sample is of annual maxima.")]
    parameters: dict[str, float]
    mixing: str | None
    components: dict[str, dict[str, float]]
    notes: list[str]
    supported_years: NotRequired[
        Annotated[float, noted("The record is too short for longer return periods.")]
    ]
    donors: NotRequired[Annotated[list[DonorJson], noted("Of a regional fit, the heaviest first.")]]
    own_weight: NotRequired[
        Annotated[float, noted("Of a regional fit: the station's own share of the scale.")]
    ]


class FitJson(FitSummaryJson):
    sample: list[FittedPeakJson]


@dataclass(frozen=True, kw_only=True)
class Fit:
    """An extreme-value fit of one storm type. It has either return `levels`, or the `reason` why it has none."""

    storm_type: StormType
    method: str
    years: float  # of valid time, rounded to 0.01
    storms: int
    sample: tuple[Peak, ...] = ()  # largest first; empty for a fit of plain numbers
    sample_return_periods: tuple[float, ...] = ()  # where each storm plots; empty without levels
    parameters: Mapping[str, float] = field(default_factory=dict)  # a Curve's fields, and the method's own
    levels: tuple[Level, ...] = ()
    goodness: Goodness | None = None
    station_class: str | None = None  # A, B or C
    mixing: str | None = None  # of a mixed fit
    components: Mapping[str, Mapping[str, float]] = field(default_factory=dict)  # if combined or envelope
    notes: tuple[str, ...] = ()
    reason: str | None = None
    supported_years: float | None = None  # the record is too short for longer return periods
    donors: tuple[DonorWeight, ...] = ()  # of a regional fit, the heaviest first

    def as_json(self) -> FitJson:
        """Only dicts, lists, strings, finite numbers, booleans and None."""
        periods = self.sample_return_periods[: len(self.sample)] or (None,) * len(self.sample)
        fit: FitJson = {
            "storm_type": cast(StormType, str(self.storm_type)),
            "method": self.method,
            "years": self.years,
            "storms": self.storms,
            "levels": [cast(LevelJson, level._asdict()) for level in self.levels],
            "reason": self.reason,
            "station_class": self.station_class,
            "goodness": cast(GoodnessJson, self.goodness._asdict()) if self.goodness else None,
            "annual": METHODS[self.method].annual,
            "parameters": dict(self.parameters),
            "mixing": self.mixing,
            "components": {name: dict(parameters) for name, parameters in self.components.items()},
            "notes": list(self.notes),
            "sample": [
                {**peak_as_json(peak), "return_period": period}
                for peak, period in zip(self.sample, periods, strict=True)
            ],
        }
        if self.supported_years is not None:
            fit["supported_years"] = self.supported_years
        if self.method == "regional":
            fit["donors"] = [cast(DonorJson, donor._asdict()) for donor in self.donors]
            fit["own_weight"] = round(1 - sum(donor.weight for donor in self.donors), 4)
        return fit


def peak_as_json(peak: Peak) -> PeakJson:
    return {
        "time": format_time(peak.time),
        "gust_ms": float(peak.gust_ms),
        "verdict": cast(Verdict, str(peak.verdict)),
        "direction_deg": None if peak.direction_deg is None else float(peak.direction_deg),
    }
