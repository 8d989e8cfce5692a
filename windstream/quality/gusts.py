"""The one gust that stands for a report."""

import numpy as np

from windstream.model.observations import Kind
from windstream.model.series import BoolArray, FloatArray, Series
from windstream.model.units import KNOT_MS

OPEN_TERRAIN_GUST_FACTOR = 1.45  # NBR 6123
REPORTABLE_EXCESS_MS = 10 * KNOT_MS  # an aerodrome must report a gust this far above the mean
# Below this a false value changes no design speed, and light winds are too erratic to judge by their shape.
STRONG_GUST_MS = 15.0


def gusts_ms(series: Series) -> FloatArray:
    """Each row's gust in m/s: the higher of its gust and its peak wind, or else its equivalent gust.

    The equivalent gust is the highest that can have gone unreported with that mean wind (Vallis equation 6.5).
    """
    mean_ms = series.speed_ms
    equivalent_ms = np.minimum(OPEN_TERRAIN_GUST_FACTOR * mean_ms, mean_ms + REPORTABLE_EXCESS_MS).round(2)
    return np.where(has_measured_gust(series), np.fmax(series.gust_ms, series.peak_ms), equivalent_ms)


def has_measured_gust(series: Series) -> BoolArray:
    """A peak wind weaker than the present mean is out of date, and is not used as the report's gust."""
    return ~np.isnan(series.gust_ms) | (~np.isnan(series.peak_ms) & ~(series.peak_ms < series.speed_ms))


def is_coded(series: Series) -> BoolArray:
    """Mark reports that a person may have typed, and whose gust covers the same minutes as the mean."""
    return np.asarray((series.kind == int(Kind.METAR)) | (series.kind == int(Kind.SYNOP)))
