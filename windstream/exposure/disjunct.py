"""How much of the top mean wind a station misses between its reports (Gatey 2011, 3.4).

Gusts need no such correction: a station measures them continuously between reports.
"""

import math

import numpy as np

from windstream.exposure.terrain import require_between
from windstream.model.errors import WindstreamError

# Gatey Table 3.6, from 74,273 European station-months: cubics in the observed speed, highest power first
_CUBICS = {
    "hourly": (0, 0, 0, 1),
    "2-hourly": (7.02e-6, -5.13e-4, 1.31e-2, 0.866),
    "3-hourly": (1.55e-5, -1.12e-3, 2.79e-2, 0.735),
    "4-hourly": (1.08e-5, -8.01e-4, 2.17e-2, 0.759),
    "6-hourly": (1.48e-5, -1.12e-3, 3.11e-2, 0.658),
    "daytime": (-2.93e-6, 1.71e-4, -1.56e-3, 0.970),
}
SAMPLINGS = tuple(_CUBICS)
_FASTEST_FITTED_MS = 35
RAREST_SECTOR = 0.01  # the sector form is a parabola, which must not be followed to zero


def disjunct_ratio(speed_ms: float, sampling: str) -> float:
    """A month's highest reported mean wind (`speed_ms`), divided by what hourly reports would have given.

    `sampling` is hourly, 2-hourly, 3-hourly, 4-hourly, 6-hourly or daytime.
    """
    if sampling not in _CUBICS:
        raise WindstreamError(f"the sampling cannot be {sampling!r}: choose from {', '.join(_CUBICS)}")
    require_between("the mean speed in m/s", speed_ms, 0, 200)
    return min(1.0, float(np.polyval(_CUBICS[sampling], min(speed_ms, _FASTEST_FITTED_MS))))


def continuous_ratio(interval_h: float, sector_frequency: float = 1.0) -> float:
    """The mean annual maximum of reports `interval_h` hours apart, divided by that of continuous 10-minute means.

    This is Larsén and Mann's rule (Gatey equations 3.36 and 3.37). For the maxima of one sector, give the share
    of the time that the wind blows from it: reports miss more of a rare sector's peaks.
    """
    require_between("the interval in hours", interval_h, 1 / 6, 6)
    require_between("the sector's frequency", sector_frequency, RAREST_SECTOR, 1)
    gap_h = interval_h - 1 / 6
    return float(1 - 0.0342 * gap_h**0.5346 - 0.0209 * gap_h**0.4627 * math.log10(sector_frequency) ** 2)
