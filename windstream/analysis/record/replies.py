"""The JSON of a station's health, and of the network's."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Annotated, Literal

from windstream.extremes.fit import StormJson
from windstream.model.replies import Scalar, TypedDict, noted
from windstream.quality.health import Fault, LeftOut, OverrideAction
from windstream.quality.health.periods import Excludes


class Stretch(TypedDict):
    first_day: date
    last_day: date


class StormLeftOut(StormJson):
    why: LeftOut


class FaultyPeriod(Stretch):
    station: str
    fault: Fault
    running: bool
    reason: str
    evidence: Mapping[str, Scalar]
    excludes: Annotated[Excludes, noted("Only `speeds` takes storms and time out of the fits.")]


class BadPeriod(FaultyPeriod):
    state: Literal["in_force", "partly_kept", "kept"]
    top_gust_ms: float | None


class OverrideJson(TypedDict):
    station: str
    action: OverrideAction
    first_day: date
    last_day: Annotated[date | None, noted("Null means until further notice.")]
    who: str
    why: str
    decided_at: datetime


class MonthCoverage(TypedDict):
    month: str
    reports: int
    flagged: int
    valid_hours: float
    excluded_hours: float
    coverage: float


class ChangePointJson(TypedDict):
    month: str
    ratio: float
    neighbours: int
    reason: str


class ReferenceSummary(TypedDict):
    source: str
    latitude: Annotated[float | None, noted("Of the grid cell. Null if the file did not give it.")]
    longitude: float | None
    height_m: float
    first_day: date
    last_day: date
    values: int
    mean_ms: float


class ReferenceMonth(TypedDict):
    month: str
    station_ms: float
    reference_ms: Annotated[float, noted("The reanalysis's mean wind on the days that the station measured.")]
    valid_hours: float
    excluded: Annotated[bool, noted("Part or all of the month is left out of the differences.")]


class ReferenceStep(TypedDict):
    month: str
    ratio: float


class ReferenceComparison(ReferenceSummary):
    months: list[ReferenceMonth]
    difference_total: Annotated[float | None, noted("The mean of station / reference - 1, by valid time.")]
    difference_absolute: Annotated[float | None, noted("The same, with each month's sign dropped.")]
    steps: Annotated[
        list[ReferenceStep], noted("The reanalysis's own steps. The station is not blamed for them.")
    ]


class HealthHistory(TypedDict):
    months: list[MonthCoverage]
    periods: list[BadPeriod]
    excluded: Annotated[list[Stretch], noted("What the fits leave out.")]
    change_points: list[ChangePointJson]
    overrides: list[OverrideJson]


class Health(HealthHistory):
    station: str
    first_day: date | None
    last_day: date | None
    valid_years: float
    excluded_years: float
    reference: Annotated[ReferenceComparison | None, noted("Null if the station has no reanalysis series.")]


class Diagnosis(TypedDict):
    station: str
    fault: Annotated[Fault | Literal["no_wind"], noted("`no_wind`: the station reports, but no usable wind.")]
    excludes: Excludes
    since: date
    reason: str
    evidence: Mapping[str, Scalar]


class Failure(Diagnosis):
    name: str | None
    last_report: datetime
    reporting: Annotated[bool, noted("The station has reported in the last two days.")]


class NetworkHealth(TypedDict):
    stations: Annotated[int, noted("How many have observations.")]
    reporting: Annotated[int, noted("How many have reported in the last two days.")]
    failing: Annotated[int, noted("How many have a fault.")]
    waiting: Annotated[int, noted("How many have changes that the fitter has yet to judge.")]
    failures: list[Failure]
