"""Standard exposure: what a station would have measured at 10 m over open, level ground."""

from windstream.exposure.anemometers import ANEMOMETERS, Anemometer
from windstream.exposure.beljaars import gust_factor, gust_multiplier, roughness_length
from windstream.exposure.disjunct import continuous_ratio, disjunct_ratio
from windstream.exposure.eras import Era
from windstream.exposure.gustiness import gust_samples
from windstream.exposure.mean_winds import (
    MeanMaximum,
    WindSector,
    monthly_maxima,
    wind_sectors,
    yearly_maxima,
)
from windstream.exposure.roughness import Roughness, roughness_by_sector
from windstream.exposure.standard import Standardised, standardise_by_gustiness, standardise_by_terrain
from windstream.exposure.terrain import Factors, terrain_category, terrain_factors

__all__ = [
    "ANEMOMETERS",
    "Anemometer",
    "Era",
    "Factors",
    "MeanMaximum",
    "Roughness",
    "Standardised",
    "WindSector",
    "continuous_ratio",
    "disjunct_ratio",
    "gust_factor",
    "gust_multiplier",
    "gust_samples",
    "monthly_maxima",
    "roughness_by_sector",
    "roughness_length",
    "standardise_by_gustiness",
    "standardise_by_terrain",
    "terrain_category",
    "terrain_factors",
    "wind_sectors",
    "yearly_maxima",
]
