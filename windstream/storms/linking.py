"""Link gales into storms: single-linkage clustering in space and time, with routine gales as border points.

As in DBSCAN (Ester et al. 1996), a border point joins a cluster but does not extend it. A gale's storm depends only
on the gales within a bounded time and distance of it, and not on the order in which they came.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, date, datetime, timedelta
from functools import cache
from hashlib import blake2b

from windstream.model.stations import EARTH_RADIUS_KM
from windstream.model.storms import Gale

LINK_KM = 150.0  # about two station spacings of a national network, so that one missed station is no break
LINK_TIME = timedelta(hours=3)  # a front at 50 km/h covers LINK_KM in this time

# A gale is routine if its station had one nearly as strong in this many of the weeks before.
ROUTINE_WEEKS, WEEKS_LOOKED_AT = 4, 8
_NEARLY = 0.85  # or the top half of a summit's everyday gales would count as unusual
_WEEK = timedelta(weeks=1)
_SAME_WEATHER = timedelta(days=1)  # a storm's own first gusts must not make its later ones routine
ROUTINE_MEMORY = _SAME_WEATHER + WEEKS_LOOKED_AT * _WEEK

# Over a continent, gales can follow each other without end. A longer or wider cluster is cut into days and tiles.
LONGEST = timedelta(hours=72)
WIDEST_KM = 3000.0
_TILE_DEG = 15

_Point = tuple[float, float, float]


def is_routine(gale: Gale, at_station: Sequence[Gale]) -> bool:
    """Whether the station often has so strong a gust. `at_station` holds its gales in order of report time."""
    until = gale.report_time - _SAME_WEATHER
    first, last = (
        bisect_right(at_station, time, key=lambda each: each.report_time)
        for time in (gale.report_time - ROUTINE_MEMORY, until)
    )
    as_strong = (each for each in at_station[first:last] if each.gust_ms >= _NEARLY * gale.gust_ms)
    return len({(until - each.report_time) // _WEEK for each in as_strong}) >= ROUTINE_WEEKS


def in_order(gales: Iterable[Gale]) -> list[Gale]:
    return sorted(gales, key=lambda gale: (gale.time, gale.key))


def storm_id(first: Gale) -> str:
    """The id of the storm that begins with this gale. Ids sort by their storms' start."""
    name = blake2b(f"{first.station} {first.report_time.timestamp():.0f}".encode(), digest_size=4)
    return f"{first.time.astimezone(UTC):%Y%m%d-%H%M}-{name.hexdigest()}"


def separation(one: Gale, other: Gale) -> float:
    """The distance in space and time, in units of the longest link. Infinite if the two cannot be linked."""
    apart = abs(one.time - other.time) / LINK_TIME
    if one.station == other.station:
        away = 0.0
    elif (here := _point(one.latitude, one.longitude)) and (there := _point(other.latitude, other.longitude)):
        away = math.dist(here, there) / LINK_KM
    else:
        return math.inf
    return math.hypot(apart, away) if apart <= 1 and away <= 1 else math.inf


class Linker:
    """Finds the storm of any gale. It reads only the days that this takes, each of them once."""

    def __init__(self, gales_on: Callable[[date], Iterable[Gale]]) -> None:
        """`gales_on` gives the gales whose gust fell on a UTC day."""
        self._gales_on = cache(lambda day: in_order(gales_on(day)))
        self._near: dict[Gale, list[Gale]] = {}
        self._storms: dict[Gale, list[Gale]] = {}
        self._oversized: set[Gale] = set()

    def near(self, gale: Gale) -> list[Gale]:
        """The gales within a link of this one, which need not exist any more."""
        if gale not in self._near:
            first, last = gale.time - LINK_TIME, gale.time + LINK_TIME
            found: list[Gale] = []
            for day in sorted({_day(first), _day(last)}):
                gales = self._gales_on(day)
                found += gales[bisect_left(gales, first, key=_time) : bisect_right(gales, last, key=_time)]
            self._near[gale] = [other for other in found if separation(gale, other) < math.inf]
        return self._near[gale]

    def storm_of(self, gale: Gale) -> list[Gale]:
        """All the gales of this one's storm, the earliest first."""
        if gale not in self._storms:
            core = self._cluster(self._host(gale) or gale)
            border = {other for each in core for other in self.near(each) if self._host(other) == each}
            storm = in_order(core | border)
            self._storms.update(dict.fromkeys(storm, storm))
        return self._storms[gale]

    def _host(self, gale: Gale) -> Gale | None:
        """For a routine gale, the nearest one that is not routine: it joins that one's storm."""
        hosts = [other for other in self.near(gale) if not other.routine] if gale.routine else []
        return min(hosts, key=lambda other: (separation(gale, other), other.key), default=None)

    def _cluster(self, start: Gale) -> set[Gale]:
        """The gales that links lead to. Routine gales with no host form clusters of their own."""
        if start not in self._oversized:
            extent = _Extent(start)
            found = set()
            for gale in self._reached(start, lambda _: True):
                found.add(gale)
                if gale in self._oversized or not extent.takes_in(gale):
                    break
            else:
                return found
            self._oversized |= found
        tile = _tile(start)
        return set(self._reached(start, lambda gale: _tile(gale) == tile))

    def _reached(self, start: Gale, is_allowed: Callable[[Gale], bool]) -> Iterable[Gale]:
        seen, waiting = {start}, [start]
        while waiting:
            yield (gale := waiting.pop())
            for other in self.near(gale):
                is_alike = other.routine == start.routine
                if other not in seen and is_alike and is_allowed(other) and not self._host(other):
                    seen.add(other)
                    waiting.append(other)


class _Extent:
    """A bounding box in time and in Earth-centred coordinates."""

    _LIMITS = (LONGEST.total_seconds(), WIDEST_KM, WIDEST_KM, WIDEST_KM)

    def __init__(self, gale: Gale) -> None:
        self._low = self._high = self._corner(gale)

    def takes_in(self, gale: Gale) -> bool:
        """Grow to hold the gale, and say whether the box is still within a storm's limits."""
        corner = self._corner(gale)
        self._low, self._high = tuple(map(min, self._low, corner)), tuple(map(max, self._high, corner))
        return all(b - a <= most for a, b, most in zip(self._low, self._high, self._LIMITS, strict=True))

    @staticmethod
    def _corner(gale: Gale) -> tuple[float, ...]:
        return gale.time.timestamp(), *(_point(gale.latitude, gale.longitude) or (0.0, 0.0, 0.0))


def _point(latitude: float | None, longitude: float | None) -> _Point | None:
    """Earth-centred coordinates in km. Over a link, the chord is within 4 m of the great circle."""
    if latitude is None or longitude is None:
        return None
    north, east = math.radians(latitude), math.radians(longitude)
    from_axis_km = EARTH_RADIUS_KM * math.cos(north)
    return from_axis_km * math.cos(east), from_axis_km * math.sin(east), EARTH_RADIUS_KM * math.sin(north)


def _tile(gale: Gale) -> tuple[date, float, float]:
    return _day(gale.time), (gale.latitude or 0) // _TILE_DEG, (gale.longitude or 0) // _TILE_DEG


def _day(time: datetime) -> date:
    return time.astimezone(UTC).date()


def _time(gale: Gale) -> datetime:
    return gale.time
