"""Locks on regions of the globe. A region's holder may write the events and alerts of the stations in it.

A batch locks every region within reach of its stations. So of two batches that can affect the same event, the later
sees all that the earlier wrote, and batches that are far apart do not wait for each other.
"""

import math
from collections.abc import Collection
from zlib import crc32

from windstream.model.stations import EARTH_RADIUS_KM
from windstream.store.database import Connection
from windstream.store.locks import LockSet, hold_each

# Coarse, because PostgreSQL has room for only a few thousand locks.
_REGION_DEG = 10
_COLUMNS = 360 // _REGION_DEG
_UNPLACED_REGIONS = 64  # a station with no position has no neighbours, so any region will do
_FINGERPRINT_LOCKS = 256


def lock_fingerprints(connection: Connection, fingerprints: Collection[int]) -> None:
    """Copies of one report affect each other at any distance. Lock their fingerprints before any region."""
    hold_each(connection, LockSet.FINGERPRINTS, {each % _FINGERPRINT_LOCKS for each in fingerprints})


def lock_around(connection: Connection, stations: Collection[str], radius_km: float) -> None:
    """Lock the regions within the radius of these stations. The caller shares Lock.ALL_REGIONS."""
    query = "SELECT id, latitude, longitude FROM stations WHERE id = ANY(%b)"
    regions: set[int] = set()
    for station, latitude, longitude in connection.execute(query, [list(stations)], binary=True):
        if latitude is None or longitude is None:
            regions.add(-1 - crc32(station.encode()) % _UNPLACED_REGIONS)
        else:
            regions |= regions_around(latitude, longitude, radius_km)
    hold_each(connection, LockSet.REGIONS, regions)


def regions_around(latitude: float, longitude: float, radius_km: float) -> set[int]:
    """The regions that a circle's bounding box touches."""
    arc = radius_km / EARTH_RADIUS_KM
    height = math.degrees(arc)
    if abs(latitude) + height >= 90:
        width = 180.0
    else:
        width = math.degrees(math.asin(math.sin(arc) / math.cos(math.radians(latitude))))
    return {
        row * _COLUMNS + column % _COLUMNS
        for row in _steps(max(0, latitude + 90 - height), min(180, latitude + 90 + height))
        for column in _steps(longitude - width, longitude + width)
    }


def _steps(first_deg: float, last_deg: float) -> range:
    return range(int(first_deg // _REGION_DEG), int(last_deg // _REGION_DEG) + 1)
