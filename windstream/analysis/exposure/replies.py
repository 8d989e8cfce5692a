"""The JSON of a station's exposure."""

from datetime import date, datetime
from typing import Annotated, Literal

from windstream.exposure.disjunct import SAMPLINGS
from windstream.model.options import one_of
from windstream.model.replies import TypedDict, noted


class SignedEra(TypedDict):
    station: str
    first_day: date
    height_m: float | None
    terrain: Annotated[list[float], noted("Categories from 1 to 5, clockwise, the first centred on north.")]
    anemometer: str | None
    distance_constant_m: float | None
    gust_s: float | None
    recorder_s: float | None
    who: str
    why: str
    decided_at: datetime


class _Sector(TypedDict):
    direction_deg: float
    category: float
    gust_factor: float
    mean_factor: float


class EraJson(SignedEra):
    last_day: date | None
    sectors: list[_Sector]


class ExposureEdit(SignedEra):
    action: Literal["set", "remove"]


class RoughnessJson(TypedDict):
    station: str
    first_day: Annotated[date, noted("Of the era.")]
    direction_deg: float
    samples: int
    years: Annotated[list[int], noted("Those with enough samples.")]
    gust_factor: float | None
    trend_per_decade: float | None
    roughness_m: float | None
    category: float | None
    multiplier: float | None
    yearly_multipliers: Annotated[list[float], noted("One for each of `years`, if there is a trend.")]
    reason: str | None


class MeanMaximumJson(TypedDict):
    station: str
    time: datetime
    days: int
    sampling: Annotated[str, one_of(SAMPLINGS)] | None
    observed_ms: float
    factor: float | None
    hourly_ms: float | None
    continuous_ms: float | None
    standardised: bool
