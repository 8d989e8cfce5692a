"""Read what the watch looks at: some stations' last month, and their neighbours' last day."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple, Self

import numpy as np

from windstream.model.neighbours import Neighbour
from windstream.model.observations import MEASUREMENTS
from windstream.model.series import IntArray
from windstream.model.stations import Station
from windstream.store import neighbours, series, stations
from windstream.store.database import Connection
from windstream.store.spans import Span
from windstream.watch.features import RADIUS_KM, Scene
from windstream.watch.signals import BACKGROUND_REACH_S, WEATHER_REACH_S, Signals

_COLUMNS = (
    *(name for name in MEASUREMENTS if name not in ("peak_direction_deg", "peak_age_s")),
    "notes",
    "failed",
)
_STATION_DAYS_AT_ONCE = 20_000  # bounds the memory that a long period takes
_LEAST_DAYS_AT_ONCE = 20
_SECOND = timedelta(seconds=1)


class Region(NamedTuple):
    """The stations to forecast for, and their neighbours."""

    stations: Sequence[Station]
    neighbours: Mapping[str, Sequence[Neighbour]]

    @classmethod
    def around(cls, connection: Connection, ids: Collection[str], without: Collection[str] = ()) -> Self:
        near = neighbours.within(connection, ids, RADIUS_KM)
        return cls(
            [
                station
                for id_, station in sorted(stations.find(connection, ids).items())
                if id_ not in without
            ],
            {id_: [each for each in found if each.station not in without] for id_, found in near.items()},
        )

    def reach_s(self) -> dict[str, int]:
        """How far back each station is read."""
        around = {each.station: WEATHER_REACH_S for own in self.stations for each in self.neighbours[own.id]}
        return around | {station.id: BACKGROUND_REACH_S for station in self.stations}

    def signals(self, connection: Connection, first: datetime, last: datetime) -> Signals:
        """All that the scenes from `first` to `last` need. Nothing later is read."""
        spans = [
            Span(id_, first - timedelta(seconds=back_s), last)
            for id_, back_s in sorted(self.reach_s().items())
        ]
        return Signals.of(series.load(connection, spans, _COLUMNS), first.timestamp())

    def scene(self, signals: Signals, station: Station, times: IntArray) -> Scene:
        return Scene.at(signals, station, self.neighbours[station.id], times)


def scenes_at(connection: Connection, region: Region, time: datetime) -> Iterator[Scene]:
    """The scene of each station that is reporting at that time."""
    signals, times = region.signals(connection, time, time), np.array([int(time.timestamp())])
    for station in region.stations:
        if signals.latest(np.array([signals.tracks[station.id]]), times)[0, 0] >= 0:
            yield region.scene(signals, station, times)


def report_times(
    connection: Connection, region: Region, first: datetime, last: datetime, most_days: int = 366
) -> Iterator[tuple[Signals, Station, IntArray]]:
    """Each station's times of reports with a wind, a part of the period at a time, with the signals for them."""
    days = min(most_days, max(_STATION_DAYS_AT_ONCE // len(region.reach_s()), _LEAST_DAYS_AT_ONCE))
    while first <= last:
        end = min(last, first + timedelta(days=days) - _SECOND)
        signals = region.signals(connection, first, end)
        for station in region.stations:
            times = signals.time[signals.rows_of(signals.tracks[station.id])]
            if len(times := times[times >= first.timestamp()]):
                yield signals, station, times
        first = end + _SECOND


def period_with_reports(
    connection: Connection, ids: Collection[str], start: datetime | None, end: datetime | None
) -> tuple[datetime, datetime] | None:
    """The part of a period from these stations' first observation to their last."""
    extents = [extent for id_ in ids if (extent := stations.extent(connection, id_))]
    if not extents:
        return None
    first, last = min(each[0] for each in extents), max(each[1] for each in extents)
    first, last = max(first, start or first), min(last, end or last)
    return (first, last) if first <= last else None
