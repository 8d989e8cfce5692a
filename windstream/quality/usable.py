"""Which values are trusted, given the checks and operators' decisions."""

from dataclasses import replace
from typing import Any

import numpy as np

from windstream.model.observations import Note
from windstream.model.series import BoolArray, CheckedSeries, Series
from windstream.quality.registry import Quantity, checks_invalidating

OPERATOR_APPROVED = int(Note.OPERATOR_ACCEPTED | Note.OPERATOR_CORRECTED)
REJECTED = int(Note.OPERATOR_REJECTED)
_INVALIDATING = {quantity: checks_invalidating(quantity) for quantity in Quantity}
_COLUMNS = {
    Quantity.WIND: ("speed_ms", "gust_ms", "peak_ms"),
    Quantity.DIRECTION: ("direction_deg",),
    Quantity.TEMPERATURE: ("temperature_c", "temperature_max_c", "temperature_min_c"),
    Quantity.PRESSURE: ("pressure_hpa", "pressure_max_hpa", "pressure_min_hpa"),
    Quantity.RAIN: ("rain_mm",),
}


def usable_wind(checked: CheckedSeries) -> BoolArray:
    """True for each row with a trusted mean speed or gust."""
    return _usable(checked, Quantity.WIND)


def usable_direction(checked: CheckedSeries) -> BoolArray:
    """True for each row with a trusted direction."""
    return _usable(checked, Quantity.DIRECTION)


def usable_temperature(checked: CheckedSeries) -> BoolArray:
    """True for each row with a trusted temperature."""
    return _usable(checked, Quantity.TEMPERATURE)


def usable_pressure(checked: CheckedSeries) -> BoolArray:
    """True for each row with a trusted pressure."""
    return _usable(checked, Quantity.PRESSURE)


def usable_rain(checked: CheckedSeries) -> BoolArray:
    """True for each row with a trusted rain amount."""
    return _usable(checked, Quantity.RAIN)


def usable_series(checked: CheckedSeries) -> Series:
    """The same rows, with NaN in place of every value that is not trusted."""
    series = checked.series
    blanked: dict[str, Any] = {}
    for quantity, columns in _COLUMNS.items():
        invalid = _invalid(checked, quantity)
        if invalid.any():
            blanked |= {name: np.where(invalid, np.nan, getattr(series, name)) for name in columns}
    return replace(series, **blanked) if blanked else series


def _usable(checked: CheckedSeries, quantity: Quantity) -> BoolArray:
    missing = np.isnan([getattr(checked.series, name) for name in _COLUMNS[quantity]]).all(axis=0)
    return ~missing & ~_invalid(checked, quantity)


def _invalid(checked: CheckedSeries, quantity: Quantity) -> BoolArray:
    invalid: BoolArray = checked.failed & _INVALIDATING[quantity] != 0
    notes = checked.series.notes
    if quantity is Quantity.WIND:
        invalid &= notes & OPERATOR_APPROVED == 0
    if quantity in (Quantity.WIND, Quantity.DIRECTION):
        invalid |= notes & REJECTED != 0
    return invalid
