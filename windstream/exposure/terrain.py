"""Height and terrain factors for the five terrain categories of NBR 6123 (Vallis 2019, 6.3)."""

import re
from typing import NamedTuple

import numpy as np

from windstream.model.errors import WindstreamError

STANDARD_HEIGHT_M = 10.0
STANDARD_ROUGHNESS_M = 0.07  # category II
HEIGHTS_M = (1, 250)  # the profiles end at the gradient height, which is 250 m over water
LEAST_CLEARANCE = 3  # height over roughness length: below it, the mast stands among the obstacles

_NUMERALS = ("I", "II", "III", "IV", "V")
_CATEGORIES = (1, 2, 3, 4, 5)
# Vallis Tables 2.1 and F.1, by category
_ROUGHNESS_M = (0.005, STANDARD_ROUGHNESS_M, 0.30, 1.0, 2.5)
_GUST_SCALE = (1.10, 1.00, 0.94, 0.86, 0.74)
_GUST_EXPONENT = (0.06, 0.085, 0.10, 0.12, 0.15)
_MEAN_EXPONENT = (0.095, 0.15, 0.185, 0.23, 0.31)


class Factors(NamedTuple):
    """The multipliers that convert a measured gust and mean wind to 10 m over open terrain (category II)."""

    gust: float
    mean: float


def terrain_factors(height_m: float, category: float) -> Factors:
    """The factors for a height in metres and a category from 1 to 5, such as 2.5 (Vallis equations 6.1 and 6.2).

    Both use the gust's scale parameter, so that a corrected mean does not exceed its corrected gust.

    >>> round(terrain_factors(height_m=10, category=4).gust, 2)
    1.16
    """
    require_between("the height in metres", height_m, *HEIGHTS_M)
    require_category(category)
    scale, gust_exponent, mean_exponent = (
        float(np.interp(category, _CATEGORIES, table))
        for table in (_GUST_SCALE, _GUST_EXPONENT, _MEAN_EXPONENT)
    )
    height = height_m / STANDARD_HEIGHT_M
    return Factors(1 / (scale * height**gust_exponent), 1 / (scale * height**mean_exponent))


def terrain_category(roughness_m: float) -> float:
    """The terrain category, from 1 to 5, of a roughness length in metres, by logarithmic interpolation."""
    if not roughness_m > 0:
        raise WindstreamError(f"a roughness length must be above 0 m, not {roughness_m}")
    return float(np.interp(np.log(roughness_m), np.log(_ROUGHNESS_M), _CATEGORIES))


def parse_terrain(text: str) -> tuple[float, ...]:
    """Read categories such as `II,II.5,IV` or `2 2.5 4`."""
    categories = []
    for part in re.split(r"\s*[,;]\s*|\s+", text.strip().upper().replace(" ½", "½").replace("½", ".5")):
        whole, point, fraction = part.partition(".")
        spelled = f"{_NUMERALS.index(whole) + 1}{point}{fraction}" if whole in _NUMERALS else part
        if not re.fullmatch(r"[1-4](\.[0-9]+)?|5(\.0+)?", spelled):
            raise WindstreamError(f"{part!r} is no terrain category: write I to V, or 1 to 5, or II.5")
        categories.append(float(spelled))
    return tuple(categories)


def require_category(category: float) -> None:
    require_between("a terrain category", category, _CATEGORIES[0], _CATEGORIES[-1])


def require_between(name: str, value: float, lowest: float, highest: float) -> None:
    if not lowest <= value <= highest:
        raise WindstreamError(f"{name} must be from {lowest:g} to {highest:g}, not {value:g}")
