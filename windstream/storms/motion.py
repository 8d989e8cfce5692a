"""A storm's motion, from the times at which its gusts reached the stations."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from windstream.model.neighbours import bearing_deg
from windstream.model.series import FloatArray
from windstream.model.stations import distance_km
from windstream.model.storms import Gale
from windstream.model.times import HOUR_S

LEAST_STATIONS = 4  # three fix a plane, and the fourth shows whether it fits
_MOST_ERROR = 0.5  # the 95% error of the slowness, as a share of it: 30 degrees in direction
_FASTEST_MS = 50.0  # gusts that spread faster rose everywhere at once, and were not carried by a front


class Motion(NamedTuple):
    towards_deg: float
    speed_ms: float


def fit_motion(gales: Sequence[Gale]) -> Motion | None:
    """Fit a straight front at constant speed to one gale a station. None if the stations do not fix it.

    The time of arrival is a plane over the map, and its gradient is the slowness, as in seismic array processing.
    So this is the motion across the front: cells may also run along it.
    """
    placed = [
        (g.latitude, g.longitude, g.time) for g in gales if g.latitude is not None and g.longitude is not None
    ]
    if len(placed) < LEAST_STATIONS:
        return None
    offsets_m = _about_the_middle([(latitude, longitude) for latitude, longitude, _ in placed])
    times_s = np.array([round((time - placed[0][2]).total_seconds()) for _, _, time in placed])
    delays_s = times_s - times_s.mean()
    slowness, _, rank, spreads_m = np.linalg.lstsq(offsets_m, delays_s, rcond=None)
    if rank < 2:
        return None

    freedom = len(placed) - 3
    scatter_s = math.sqrt(np.sum((delays_s - offsets_m @ slowness) ** 2) / freedom)
    rounding_s = math.gcd(HOUR_S, *times_s.tolist()) / math.sqrt(12)  # hourly times can fit well by chance
    error = max(stdtrit(freedom, 0.975) * scatter_s, 2 * rounding_s) / spreads_m.min()
    size = math.hypot(*slowness)
    if error > _MOST_ERROR * size or size < 1 / _FASTEST_MS:
        return None
    return Motion(round(math.degrees(math.atan2(*slowness))) % 360, round(1 / size, 1))


def _about_the_middle(places: Sequence[tuple[float, float]]) -> FloatArray:
    """Metres east and north of the places' mean, on an equidistant projection."""
    middle = sorted(places)[len(places) // 2]
    away_m = np.array([1000 * distance_km(*middle, *place) for place in places])
    bearings = np.radians([bearing_deg(*middle, *place) for place in places])
    offsets_m = np.column_stack([away_m * np.sin(bearings), away_m * np.cos(bearings)])
    centred: FloatArray = offsets_m - offsets_m.mean(axis=0)
    return centred
