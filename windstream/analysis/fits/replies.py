"""The JSON of a station's fits."""

from datetime import datetime
from typing import Annotated, NotRequired

from windstream.analysis.record.replies import StormLeftOut, Stretch
from windstream.extremes.directions import SectorJson
from windstream.extremes.fit import FitJson, StormJson
from windstream.model.replies import Scalar, TypedDict, noted


class Fit(FitJson):
    station: str
    standardised: bool
    strongest_left_out: NotRequired[
        Annotated[
            StormLeftOut | None,
            noted(
                "The station's strongest storm, as measured, that no fit uses. Older stored fits lack the field."
            ),
        ]
    ]


class DirectionalFactor(SectorJson):
    station: str
    method: str
    standardised: bool


class StoredRevision(TypedDict):
    station: str
    made_at: datetime
    options: dict[str, Scalar | list[float]]
    excluded: list[Stretch]
    fits: list[Fit]


class FitRevision(StoredRevision):
    years: float
    gust_50_ms: float | None
    moved_ms: Annotated[float | None, noted("How far the mixed 50-year gust moved from the fit before.")]
    changes: list[str]
    storms_added: list[StormJson]
    storms_removed: list[StormJson]
