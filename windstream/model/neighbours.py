"""Where one station lies as seen from another. Every step that compares stations takes its neighbours from here."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from windstream.model.stations import Station, distance_km


class Neighbour(NamedTuple):
    """Another station, as seen from the one that it is a neighbour of."""

    station: str
    distance_km: float
    bearing_deg: float  # towards the neighbour, clockwise from north
    height_difference_m: float | None = None  # positive if the neighbour is higher; None if either is unknown

    @property
    def east_km(self) -> float:
        return self.distance_km * math.sin(math.radians(self.bearing_deg))

    @property
    def north_km(self) -> float:
        return self.distance_km * math.cos(math.radians(self.bearing_deg))


def bearing_deg(latitude_a: float, longitude_a: float, latitude_b: float, longitude_b: float) -> float:
    """The direction in which the great circle from a to b sets out, clockwise from north."""
    start, end, turn = map(math.radians, (latitude_a, latitude_b, longitude_b - longitude_a))
    east = math.sin(turn) * math.cos(end)
    north = math.cos(start) * math.sin(end) - math.sin(start) * math.cos(end) * math.cos(turn)
    return math.degrees(math.atan2(east, north)) % 360


def as_neighbour(here: Station, there: Station) -> Neighbour | None:
    """`there` as seen from `here`, to 0.1 km and 0.1 degree. None if either has no position."""
    if here.latitude is None or here.longitude is None or there.latitude is None or there.longitude is None:
        return None
    ends = here.latitude, here.longitude, there.latitude, there.longitude
    higher_m = (
        None if here.altitude_m is None or there.altitude_m is None else there.altitude_m - here.altitude_m
    )
    return Neighbour(there.id, round(distance_km(*ends), 1), round(bearing_deg(*ends), 1) % 360, higher_m)


def neighbours_among(here: Station, others: Iterable[Station], radius_km: float) -> list[Neighbour]:
    """The other stations within the radius, the nearest first. A station with no position has none."""
    placed = (as_neighbour(here, other) for other in others if other.id != here.id)
    near = [neighbour for neighbour in placed if neighbour and neighbour.distance_km <= radius_km]
    return sorted(near, key=lambda neighbour: (neighbour.distance_km, neighbour.station))
