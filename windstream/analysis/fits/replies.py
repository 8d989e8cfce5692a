"""The JSON of a station's fits."""

from datetime import datetime
from typing import Annotated, NotRequired

from windstream.analysis.record.replies import StormLeftOut, Stretch
from windstream.extremes.directions import SectorJson
from windstream.extremes.fit import DonorJson, FitJson, LevelJson, StormJson
from windstream.model.replies import Scalar, TypedDict, noted
from windstream.queries.stored_fits import Favoured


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


class RegionalBeside(TypedDict):
    levels: list[LevelJson]
    reason: str | None
    supported_years: float | None
    donors: list[DonorJson]
    own_weight: float
    notes: list[str]


class ComparedWithRegional(Fit):
    regional: Annotated[
        RegionalBeside | None, noted("Beside BR-MIS: the same storm type by the regional method.")
    ]
    favoured: Annotated[
        Favoured | None, noted("Which of those two the backtest favours. Null for other methods.")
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
