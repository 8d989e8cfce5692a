"""The roughness of the ground in each sector and era, from its gust factors (Gatey 3.3.2; Masters Appendix B)."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

import numpy as np

from windstream.exposure import beljaars
from windstream.exposure.eras import Era, in_order, require_sectors, sector_of
from windstream.exposure.gustiness import GustSamples
from windstream.exposure.terrain import LEAST_CLEARANCE, terrain_category
from windstream.model.series import FloatArray, IntArray

_LEAST_SAMPLES = 30  # in a sector's era (Gatey), and in each year of a trend (Masters)
# Masters's rules for a trend
_LEAST_TREND_YEARS = 10
_LEAST_TREND_PER_DECADE = 0.03
_TREND_SIGNIFICANCE = 0.05

# The logarithmic profile holds from open sea up to obstacles that the mast only just clears.
_SMOOTHEST_M = 1e-5


class Roughness(NamedTuple):
    """The roughness estimated for one sector in one era, or the `reason` why there is no estimate."""

    first_day: date  # of the era
    direction_deg: float  # the sector's centre
    samples: int
    years: tuple[int, ...]  # those with enough samples
    gust_factor: float | None = None  # the mean of the samples
    trend_per_decade: float | None = None  # of the gust factor, if it is large and significant
    roughness_m: float | None = None
    category: float | None = None
    multiplier: float | None = None  # of a measured gust
    yearly_multipliers: tuple[float, ...] = ()  # along the trend, if there is one
    reason: str | None = None

    def multiplier_in(self, year: int) -> float | None:
        """The gust multiplier for a year. A trend is not extrapolated beyond the years that show it."""
        if self.yearly_multipliers:
            return float(np.interp(year, self.years, self.yearly_multipliers))
        return self.multiplier


def roughness_by_sector(samples: GustSamples, eras: Iterable[Era], sectors: int = 16) -> list[Roughness]:
    """Estimate roughness from a station's `gust_samples`: era by era, with sectors clockwise from north."""
    require_sectors(sectors)
    ordered = in_order(eras)
    starts = np.array([era.first_day for era in ordered], "M8[D]")
    era_of = np.searchsorted(starts, samples["time"].astype("M8[s]"), side="right") - 1
    sector = np.array([sector_of(degrees, sectors) for degrees in samples["direction_deg"].tolist()], int)
    return [
        _estimate(samples[(era_of == place) & (sector == each)], era, each * 360 / sectors)
        for place, era in enumerate(ordered)
        for each in range(sectors)
    ]


def _estimate(samples: GustSamples, era: Era, direction_deg: float) -> Roughness:
    periods_s, counts = np.unique(samples["period_s"], return_counts=True)
    period_s = int(periods_s[counts.argmax()]) if len(samples) else 0
    samples = samples[samples["period_s"] == period_s]  # a longer period has a higher gust factor
    years, yearly = _yearly_gust_factors(samples)
    found = Roughness(era.first_day, direction_deg, len(samples), tuple(years.tolist()))
    if len(samples) < _LEAST_SAMPLES:
        return found._replace(reason=f"under {_LEAST_SAMPLES} periods of steady, strong wind")
    mean, slope = float(samples["gust_factor"].mean()), _trend_per_year(years, yearly)
    found = found._replace(gust_factor=mean, trend_per_decade=slope and 10 * slope)
    if era.height_m is None:
        return found._replace(reason="the height is unknown")
    if era.instrument is None:
        return found._replace(reason="the anemometer's distance constant is unknown")

    conditions = (era.height_m, float(samples["speed_ms"].mean()), era.instrument, period_s)
    along_trend = [] if slope is None else (yearly.mean() + slope * (years - years.mean())).tolist()
    limits_m = (_SMOOTHEST_M, era.height_m / LEAST_CLEARANCE)
    lowest, highest = (beljaars.gust_factor(metres, *conditions) for metres in limits_m)
    if not all(lowest <= factor <= highest for factor in (mean, *along_trend)):
        return found._replace(reason="no ground gives this gust factor: check the mast and the instrument")
    lengths_m = [beljaars.roughness_length(factor, *conditions) for factor in (mean, *along_trend)]
    multiplier, *by_year = (beljaars.gust_multiplier(metres, *conditions) for metres in lengths_m)
    return found._replace(
        roughness_m=lengths_m[0],
        category=terrain_category(lengths_m[0]),
        multiplier=multiplier,
        yearly_multipliers=tuple(by_year),
    )


def _yearly_gust_factors(samples: GustSamples) -> tuple[IntArray, FloatArray]:
    year = samples["time"].astype("M8[s]").astype("M8[Y]").astype(np.int64) + 1970
    years, places, counts = np.unique(year, return_inverse=True, return_counts=True)
    enough = counts >= _LEAST_SAMPLES
    return years[enough], (np.bincount(places, samples["gust_factor"]) / counts)[enough]


def _trend_per_year(years: IntArray, gust_factors: FloatArray) -> float | None:
    if len(years) < _LEAST_TREND_YEARS:
        return None
    from scipy.stats import linregress

    line = linregress(years, gust_factors)
    matters = abs(10 * line.slope) >= _LEAST_TREND_PER_DECADE and line.pvalue < _TREND_SIGNIFICANCE
    return float(line.slope) if matters else None
