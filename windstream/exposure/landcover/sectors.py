"""Each sector's roughness, and its factors to 10 m over open ground."""

from functools import lru_cache
from typing import NamedTuple

from windstream.exposure import beljaars
from windstream.exposure.landcover.footprints import (
    LOCAL_M,
    MESOSCALE_M,
    Fetch,
    coverage,
    effective_roughness_m,
)
from windstream.exposure.landcover.models import LEAST_KNOWN, STANDARD_SPEED_MS, mean_factor
from windstream.exposure.landcover.survey import LandCover
from windstream.exposure.terrain import LEAST_CLEARANCE, STANDARD_HEIGHT_M, STANDARD_ROUGHNESS_M, Factors


class SectorExposure(NamedTuple):
    """One sector's factors, or the `reason` why it has none."""

    direction_deg: float
    local_coverage: float  # the share of the footprint's weight that is on known ground
    mesoscale_coverage: float
    local_roughness_m: float | None = None
    mesoscale_roughness_m: float | None = None
    factors: Factors | None = None
    reason: str | None = None


@lru_cache(maxsize=32)  # standardising asks for each year of a record
def sector_exposures(cover: LandCover, height_m: float) -> tuple[SectorExposure, ...]:
    return tuple(
        _exposure(cover, fetch, height_m, 360 * place / len(cover.fetches))
        for place, fetch in enumerate(cover.fetches)
    )


def _exposure(cover: LandCover, fetch: Fetch, height_m: float, direction_deg: float) -> SectorExposure:
    found = SectorExposure(direction_deg, coverage(fetch, LOCAL_M), coverage(fetch, MESOSCALE_M))
    if min(found.local_coverage, found.mesoscale_coverage) < LEAST_KNOWN:
        return found._replace(reason="under half of the ground upwind is known")
    local_m, mesoscale_m = (effective_roughness_m(fetch, scale_m) for scale_m in (LOCAL_M, MESOSCALE_M))
    found = found._replace(local_roughness_m=local_m, mesoscale_roughness_m=mesoscale_m)
    if height_m < LEAST_CLEARANCE * local_m:
        return found._replace(reason="the mast is too low for ground this rough")
    mean = mean_factor(cover.model, fetch, height_m, cover.latitude)
    # Gatey corrects only means. Rough ground slows the mean but makes it gustier, so a gust needs less.
    standard = beljaars.gust_factor(STANDARD_ROUGHNESS_M, STANDARD_HEIGHT_M, STANDARD_SPEED_MS)
    measured = beljaars.gust_factor(local_m, height_m, STANDARD_SPEED_MS / mean)
    return found._replace(factors=Factors(mean * standard / measured, mean))
