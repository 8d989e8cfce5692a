"""A site: a place that operators are warned about, such as a crane, a power line or a port."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from windstream.model.alerts import ALL_CLEAR_MINUTES, REPEAT_AFTER_MINUTES, SEVERE_MS, WARNING_MS
from windstream.model.geometry import Box, Shape
from windstream.model.serialise import Json


class SiteState(StrEnum):
    """The worst first."""

    WARNING = "warning"
    BLIND = "blind"
    WATCH = "watch"
    CLEAR = "clear"


@dataclass(frozen=True)
class Site:
    """The field names are stored as JSON keys. Not to be confused with `regional.Site`, a station on a map."""

    name: str
    geometry: Json
    radius_km: float = 30.0
    warning_ms: float = WARNING_MS
    severe_ms: float | None = None  # by default as for a rule
    all_clear_minutes: float = ALL_CLEAR_MINUTES
    repeat_after_minutes: float = REPEAT_AFTER_MINUTES
    min_stations: int = 1  # with fewer reporting, the site is blind
    channels: tuple[str, ...] | None = None  # by default, all
    page_watches: bool = False

    @property
    def severe_from_ms(self) -> float:
        return self.severe_ms or max(SEVERE_MS, self.warning_ms)

    @cached_property
    def shape(self) -> Shape:
        return Shape(self.geometry)

    @cached_property
    def box(self) -> Box:
        """It holds every station in reach."""
        return self.shape.box(self.radius_km)
