"""Add to, replace and remove a station's reanalysis series."""

from collections.abc import Mapping
from datetime import datetime

from windstream.analysis.record.reanalysis import summary
from windstream.analysis.record.replies import ReferenceSummary
from windstream.model.errors import WindstreamError
from windstream.model.reference_series import ReferenceSeries
from windstream.model.stations import Station, distance_km
from windstream.store import changes, reference_series, stale, stations
from windstream.store.database import Connection

_FARTHEST_KM = 100  # the coarsest ERA grids have a node this near; further off, it is probably the wrong file
_SAME_CELL_KM = 2


def position(of: Station | ReferenceSeries) -> tuple[float, float] | None:
    return None if of.latitude is None or of.longitude is None else (of.latitude, of.longitude)


def stored(connection: Connection, station: str) -> ReferenceSeries | None:
    return reference_series.load(connection, [station]).get(station)


def add(
    connection: Connection, station: str, parts: Mapping[str, ReferenceSeries], replace: bool, now: datetime
) -> ReferenceSummary:
    """Store all the parts or none. Each is given under its name, for errors.

    They must come from one source, cell and height, as a change of any would make a step in the series.
    """
    site = stations.require(connection, station)
    reference_series.lock(connection)
    kept = None if replace else stored(connection, site.id)
    first_name, first = next(iter(parts.items()))
    for name, part in parts.items():
        if (away_km := _apart_km(site, part)) > _FARTHEST_KM:
            raise WindstreamError(
                f"{name}: it lacks a cell within {_FARTHEST_KM} km of {site.id}: the nearest,"
                f" at {part.latitude:g}, {part.longitude:g}, is {away_km:,.0f} km away"
            )
        _require_alike(kept, part, name)
        if not _are_alike(first, part):
            raise WindstreamError(f"{name} is {describe(part)}, but {first_name} is {describe(first)}")
    series = (kept or first).updated(list(parts.values()))
    reference_series.save(connection, site.id, series, now)
    _judge_again(connection, site.id)
    return summary(series)


def remove(connection: Connection, station: str) -> None:
    stations.require(connection, station)
    if not reference_series.remove(connection, station):
        raise WindstreamError(f"{station} has no reanalysis series")
    _judge_again(connection, station)


def _require_alike(kept: ReferenceSeries | None, part: ReferenceSeries, name: str) -> None:
    if kept and not _are_alike(kept, part):
        raise WindstreamError(
            f"{name} is {describe(part)}, but the station's series is {describe(kept)}."
            " Joining them would make a step: give --replace"
        )


def describe(series: ReferenceSeries) -> str:
    cell = f" over {series.latitude:.2f}, {series.longitude:.2f}" if position(series) else ""
    return f"{series.source} at {series.height_m:g} m{cell}"


def _are_alike(one: ReferenceSeries, other: ReferenceSeries) -> bool:
    same_kind = (one.source, one.height_m) == (other.source, other.height_m)
    return same_kind and _apart_km(one, other) <= _SAME_CELL_KM


def _apart_km(one: Station | ReferenceSeries, other: ReferenceSeries) -> float:
    """Zero if either position is unknown."""
    here, there = position(one), position(other)
    return distance_km(*here, *there) if here and there else 0


def _judge_again(connection: Connection, station: str) -> None:
    stale.mark_stations(connection, stations.filed_among(connection, [station]))
    changes.append(connection, "fits", {"stations": [station]})
