"""The JSON of a map."""

from typing import Annotated, Any, Literal

from windstream.analysis.maps.options import STORM_TYPES
from windstream.model.options import one_of
from windstream.model.replies import Scalar, TypedDict, noted

Properties = dict[str, Scalar]  # of a feature: a GIS shows them as the columns of a table
Shape = Literal["MultiPolygon", "Point"]


class S3Factor(TypedDict):
    lifetime: float
    probability: float
    s3: float


class _LeftOut(TypedDict):
    station: str
    reason: str


class _Neighbour(TypedDict):
    station: str
    distance_km: float
    years: float
    gust_ms: float
    underperforms: bool


class MapError(TypedDict):
    stations: Annotated[int, noted("Each was left out in turn, and predicted from the others.")]
    bias_ms: Annotated[
        float, noted("The mean of the map less the station's level, before S3 and the minimum.")
    ]
    rms_error_ms: float


class MapPoint(TypedDict):
    latitude: float
    longitude: float
    gust_ms: float | None
    lower_ms: Annotated[
        float | None, noted("Of the 95% interval for the level that a station here would give.")
    ]
    upper_ms: float | None
    leave_one_out: Annotated[MapError | None, noted("Null if the stations are too few for an interval.")]
    nearest_mean_ms: float
    nearest: list[_Neighbour]


class MapSummary(TypedDict):
    method: Literal["local_polynomial", "bratseth"]
    storm_type: Annotated[str, one_of(STORM_TYPES)]
    return_period: float
    lifetime: float | None
    probability: float | None
    s3: float | None
    minimum_ms: float | None
    interval_ms: float
    standardised: Annotated[bool | None, noted("Null if the table of levels does not say.")]
    stations: int
    stations_used: int
    left_out: list[_LeftOut]
    at: MapPoint | None
    notes: list[str]


class _Geometry(TypedDict):
    type: Shape
    coordinates: list[Any]


class MapFeature(TypedDict):
    type: Literal["Feature"]
    geometry: _Geometry
    properties: Annotated[Properties, noted("`kind` is `band` or `station`.")]


class _Grid(TypedDict):
    latitudes: list[float]
    longitudes: list[float]
    gust_ms: list[list[float | None]]


class FeatureCollection(TypedDict):
    type: Literal["FeatureCollection"]
    bbox: list[float]
    features: list[MapFeature]
    grid: _Grid


class RegionalMapJson(FeatureCollection):
    summary: MapSummary
