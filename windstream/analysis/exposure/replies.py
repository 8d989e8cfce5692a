"""The JSON of a station's exposure."""

from datetime import date, datetime
from typing import Annotated, Literal, NotRequired

from windstream.exposure.disjunct import SAMPLINGS
from windstream.exposure.landcover.models import MODELS
from windstream.model.options import one_of
from windstream.model.replies import TypedDict, noted


class _LandCoverSource(TypedDict):
    source: Annotated[str, noted("The raster's name.")]
    legend: str
    model: Annotated[str, one_of(MODELS)]


class SignedEra(TypedDict):
    station: str
    first_day: date
    height_m: float | None
    terrain: Annotated[list[float], noted("Categories from 1 to 5, clockwise, the first centred on north.")]
    anemometer: str | None
    distance_constant_m: float | None
    gust_s: float | None
    recorder_s: float | None
    sample_s: float | None
    height_assumed: bool | None
    land_cover: Annotated[_LandCoverSource | None, noted("It stands in place of `terrain`.")]
    who: str
    why: str
    decided_at: datetime


class EraSector(TypedDict):
    direction_deg: float
    category: Annotated[float, noted("With land cover, that of the local roughness.")]
    local_roughness_m: NotRequired[Annotated[float, noted("Only with land cover.")]]
    mesoscale_roughness_m: NotRequired[float]
    gust_factor: float
    mean_factor: float


class EraJson(SignedEra):
    last_day: date | None
    sectors: list[EraSector]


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
    direction_deg: Annotated[float | None, noted("The sector's centre. Null for all directions together.")]
    sector_frequency: Annotated[float | None, noted("The share of the record's winds from that sector.")]


class _SectorClass(TypedDict):
    code: Annotated[int | None, noted("Null for cells that are masked or outside the map.")]
    name: str
    roughness_m: Annotated[float | None, noted("Null if its cells are left out.")]
    points: Annotated[int, noted("How many of the sampled points fell on it.")]
    local_share: Annotated[float, noted("Of the footprint's weight.")]
    mesoscale_share: float


class LandCoverSector(_LandCoverSource):
    station: str
    height_m: float
    height_assumed: bool
    direction_deg: float
    local_roughness_m: float | None
    mesoscale_roughness_m: float | None
    mean_factor: Annotated[float | None, noted("From a measured mean wind to 10 m over open ground.")]
    gust_factor: Annotated[float | None, noted("The same for a gust.")]
    reason: Annotated[str | None, noted("Why there are no factors.")]
    local_coverage: Annotated[float, noted("The share of the footprint's weight that is on known ground.")]
    mesoscale_coverage: float
    classes: Annotated[list[_SectorClass], noted("The largest local share first.")]


class CoverMapJson(TypedDict):
    radius_m: Annotated[int, noted("From the mast, at the centre, to each side of the square.")]
    rows: Annotated[list[str], noted("From north to south. Each character is a `symbol` of the key.")]


class _KeyEntry(TypedDict):
    symbol: str
    name: str
    roughness_m: float | None
    colour: str


class LandCoverJson(TypedDict):
    latitude: Annotated[float, noted("Where the map was sampled.")]
    longitude: float
    sectors: list[LandCoverSector]
    maps: list[CoverMapJson]
    key: list[_KeyEntry]
    cautions: Annotated[list[str], noted("What may be wrong about the mast.")]
    omissions: Annotated[list[str], noted("A sentence for each class whose cells are left out.")]


class ComparedLandCover(LandCoverJson):
    first_day: Annotated[date, noted("Of the era.")]
    from_gust_factors: Annotated[list[RoughnessJson], noted("For the same sectors and era.")]
