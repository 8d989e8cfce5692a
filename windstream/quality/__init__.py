"""Quality control: settle doubtful winds, and flag values that cannot be trusted. Nothing is deleted."""

from windstream.quality.checking import check_series
from windstream.quality.registry import CHECKS, WIND_CHECKS, check_names
from windstream.quality.usable import (
    usable_direction,
    usable_pressure,
    usable_rain,
    usable_series,
    usable_temperature,
    usable_wind,
)

__all__ = [
    "CHECKS",
    "WIND_CHECKS",
    "check_names",
    "check_series",
    "usable_direction",
    "usable_pressure",
    "usable_rain",
    "usable_series",
    "usable_temperature",
    "usable_wind",
]
