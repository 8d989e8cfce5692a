"""A station's dated metadata: its mast, its instrument and the ground around it."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from windstream.exposure.anemometers import STANDARD_GUST_S, Anemometer, known_distance_constant_m
from windstream.exposure.landcover.sectors import sector_exposures
from windstream.exposure.landcover.survey import LandCover
from windstream.exposure.terrain import HEIGHTS_M, Factors, require_between, require_category, terrain_factors
from windstream.model.errors import WindstreamError

# Any other count is more likely a typing error than intended.
_SECTOR_COUNTS = (1, 4, 8, 12, 16, 36)


@dataclass(frozen=True)
class Era:
    """A station's exposure from one UTC day until its next era. Unknown values are None or empty."""

    first_day: date
    height_m: float | None = None
    # The category upwind in equal sectors, clockwise, the first centred on north.
    terrain: tuple[float, ...] = ()
    anemometer: str | None = None
    distance_constant_m: float | None = None  # not needed for a model in ANEMOMETERS
    gust_s: float = STANDARD_GUST_S
    recorder_s: float = 0.0
    sample_s: float = 0.0
    height_assumed: bool = False
    land_cover: LandCover | None = None  # in place of `terrain`

    def __post_init__(self) -> None:
        object.__setattr__(self, "terrain", tuple(self.terrain))
        if self.height_m is not None:
            require_between("the height in metres", self.height_m, *HEIGHTS_M)
        if self.terrain:
            require_sectors(len(self.terrain))
            if self.land_cover:
                raise WindstreamError("an era has terrain categories or land cover, not both")
        for category in self.terrain:
            require_category(category)
        Anemometer(self.distance_constant_m or 0, self.gust_s, self.recorder_s, self.sample_s)  # checks them

    @property
    def factors(self) -> tuple[Factors, ...]:
        """The factors of each sector. Empty unless the height and all of the ground are known."""
        if self.height_m is None:
            return ()
        if self.land_cover:
            sectors = sector_exposures(self.land_cover, self.height_m)
            known = tuple(sector.factors for sector in sectors if sector.factors)
            return known if len(known) == len(sectors) else ()
        return tuple(terrain_factors(self.height_m, category) for category in self.terrain)

    @property
    def instrument(self) -> Anemometer | None:
        """The anemometer's response, or None if its distance constant is unknown."""
        metres = self.distance_constant_m
        if metres is None:
            metres = known_distance_constant_m(self.anemometer or "")
        return None if metres is None else Anemometer(metres, self.gust_s, self.recorder_s, self.sample_s)


def in_order(eras: Iterable[Era]) -> list[Era]:
    ordered = sorted(eras, key=lambda era: era.first_day)
    for era, following in pairwise(ordered):
        if era.first_day == following.first_day:
            raise WindstreamError(f"two eras begin on {era.first_day}")
    return ordered


def era_on(ordered: Sequence[Era], day: date) -> Era | None:
    place = bisect_right(ordered, day, key=lambda era: era.first_day)
    return ordered[place - 1] if place else None


def sector_of(direction_deg: float, sectors: int) -> int:
    """A direction on a boundary belongs to the sector clockwise of it."""
    return int(direction_deg * sectors / 360 + 0.5) % sectors


def require_sectors(sectors: int) -> None:
    if sectors not in _SECTOR_COUNTS:
        counts = ", ".join(map(str, _SECTOR_COUNTS))
        raise WindstreamError(f"the number of sectors must be one of {counts}, not {sectors}")
