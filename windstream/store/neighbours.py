"""Which stations are neighbours. Pairs are found from the positions when asked for, so any radius can be had."""

import math
from collections.abc import Collection

from windstream.model.neighbours import Neighbour, neighbours_among
from windstream.model.stations import EARTH_RADIUS_KM, Station
from windstream.store.database import Connection

_ROUNDING_KM = 0.1  # distances are rounded before they are compared with the radius


def within(connection: Connection, stations: Collection[str], radius_km: float) -> dict[str, list[Neighbour]]:
    """For each station, the stations within the radius that have reported, the nearest first."""
    found: dict[str, list[Neighbour]] = {station: [] for station in stations}
    if not found:
        return found
    rows = connection.execute(
        """SELECT here.id, here.latitude, here.longitude, here.altitude_m, near.*
           FROM stations AS here, LATERAL (
               SELECT array_agg(id), array_agg(latitude), array_agg(longitude), array_agg(altitude_m)
               FROM stations
               WHERE latitude BETWEEN here.latitude - %(arc)s AND here.latitude + %(arc)s
                 AND sind(latitude) * sind(here.latitude)
                     + cosd(latitude) * cosd(here.latitude) * cosd(longitude - here.longitude) >= cosd(%(arc)s)
                 AND (SELECT true FROM extents WHERE station = id) AND id NOT IN (SELECT alias FROM aliases)) AS near
           WHERE here.id = ANY(%(ids)b)""",
        {"ids": list(found), "arc": min(180.0, math.degrees((radius_km + _ROUNDING_KM) / EARTH_RADIUS_KM))},
        binary=True,
    )
    for row in rows:
        if row[4]:
            others = (_placed(*other) for other in zip(*row[4:], strict=True))
            found[row[0]] = neighbours_among(_placed(*row[:4]), others, radius_km)
    return found


def of(connection: Connection, station: str, radius_km: float) -> list[Neighbour]:
    """One station's neighbours, as `within` gives them."""
    return within(connection, [station], radius_km)[station]


def _placed(station: str, latitude: float, longitude: float, altitude_m: float | None) -> Station:
    return Station(station, latitude=latitude, longitude=longitude, altitude_m=altitude_m)
