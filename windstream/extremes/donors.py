"""The neighbours that the regional method borrows from, and how much each is worth."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from windstream.extremes.curve import FloatArray
from windstream.model.neighbours import Neighbour

# A neighbour's relevance falls smoothly to zero at these. The backtest changes little from 400 to 600 km.
RADIUS_KM = 500.0
HEIGHT_LIMIT_M = 800.0
MOST_DONORS = 40  # more would add work, and no accuracy


class TopStorms(NamedTuple):
    """One station's sample of one storm type, as arrays in ascending order of gust."""

    gusts_ms: FloatArray
    times_s: FloatArray
    years: float


Donors = Mapping[Neighbour, TopStorms]


class DonorWeight(NamedTuple):
    """A neighbour's share of a regional fit's scale. What the donors leave of 1 is the station's own share."""

    station: str
    distance_km: float
    weight: float


def relevance(neighbour: Neighbour) -> float:
    """From 1 for a mast next door to 0 for one too far, too high or too low. An unknown height counts as level."""
    shares = (neighbour.distance_km / RADIUS_KM, (neighbour.height_difference_m or 0) / HEIGHT_LIMIT_M)
    across, up = (max(0.0, 1 - share**2) for share in shares)
    return across * up


def by_relevance(neighbours: Iterable[Neighbour]) -> list[Neighbour]:
    """Those that may be donors, the best first."""
    return sorted(filter(relevance, neighbours), key=lambda each: (-relevance(each), each.station))
