"""The records that fits are made from: a station's own, and those of the neighbours that it may borrow from."""

from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from windstream.analysis.exposure.eras import standardised
from windstream.analysis.exposure.estimates import UnknownExposureError
from windstream.analysis.record.replies import StormLeftOut
from windstream.analysis.record.screened_record import RecordColumns, screen_stations
from windstream.exposure import Standardised
from windstream.extremes import FitOptions
from windstream.extremes.donors import MOST_DONORS, RADIUS_KM, by_relevance
from windstream.extremes.inputs import Inputs, draw_inputs
from windstream.extremes.samples import valid_years
from windstream.extremes.station import LEAST_YEARS
from windstream.model.neighbours import Neighbour
from windstream.model.record import Record
from windstream.queries import daily_summaries
from windstream.store import neighbours, regional_fits, stations
from windstream.store.database import Connection

_STATIONS_AT_ONCE = 50


class Neighbourhood(NamedTuple):
    donors: tuple[Neighbour, ...] = ()
    notes: tuple[str, ...] = ()  # on the neighbours that were left out


class Records:
    """Reads each station once, all up to the same time and at the same exposure.

    It keeps arrays and samples, and builds a Record on demand, as a whole network's would fill the memory.
    """

    def __init__(
        self,
        connection: Connection,
        end: datetime | None = None,
        standardise: str | None = None,
        *,
        thunder: bool = False,
    ) -> None:
        self._connection = connection
        self._end = end
        self._standardise = standardise
        self._thunder = thunder
        self._read: dict[str, tuple[RecordColumns, StormLeftOut | None]] = {}
        self._samples: dict[tuple[str, FitOptions], Inputs] = {}
        self.of = lru_cache(_STATIONS_AT_ONCE)(self._standardised)

    def read(self, ids: Iterable[str]) -> None:
        """Screening stations together is quicker, as they have neighbours in common."""
        unread = [station for station in ids if station not in self._read]
        for first in range(0, len(unread), _STATIONS_AT_ONCE):
            days = daily_summaries.current(self._connection, unread[first : first + _STATIONS_AT_ONCE])
            for station, screened in screen_stations(self._connection, days, thunder=self._thunder).items():
                self._read[station] = screened.counted(self._end), screened.strongest_left_out(self._end)

    def measured(self, station: str) -> Record:
        return self._screened(station)[0].record()

    def strongest_left_out(self, station: str) -> StormLeftOut | None:
        return self._screened(station)[1]

    def is_long_enough(self, station: str) -> bool:
        return valid_years(self._screened(station)[0].hours.tolist()) >= LEAST_YEARS

    def samples(self, station: str, options: FitOptions) -> Inputs:
        if (station, options) not in self._samples:
            self._samples[station, options] = draw_inputs(self.of(station).record, options)
        return self._samples[station, options]

    def of_donors(self, around: Neighbourhood) -> dict[Neighbour, Record]:
        return {each: self.of(each.station).record for each in around.donors}

    def around(self, *members: str) -> Neighbourhood:
        """The possible donors of one station, or of a pool. Each is seen from the member that it suits best."""
        near = neighbours.within(self._connection, members, RADIUS_KM)
        ranked = by_relevance(each for own in near.values() for each in own if each.station not in members)
        ranked = list(self._old_enough(ranked))
        self.read(each.station for each in ranked[:MOST_DONORS])
        donors, unknown = [], []
        for neighbour in (each for each in ranked if self.is_long_enough(each.station)):
            try:
                if self._standardise:
                    self.of(neighbour.station)
                donors.append(neighbour)
            except UnknownExposureError:
                unknown.append(neighbour.station)
            if len(donors) == MOST_DONORS:
                break
        note = f"Neighbours that cannot be standardised are left out: {', '.join(sorted(unknown))}."
        return Neighbourhood(tuple(donors), (note,) if unknown else ())

    def _standardised(self, station: str) -> Standardised:
        """The record, with notes if it is standardised."""
        return standardised(self._connection, station, self.measured(station), self._standardise)

    def _screened(self, station: str) -> tuple[RecordColumns, StormLeftOut | None]:
        if station not in self._read:
            stations.require(self._connection, station)
            self.read([station])
        return self._read[station]

    def _old_enough(self, ranked: list[Neighbour]) -> Iterable[Neighbour]:
        """Each station once, and none whose reports span too little time to be worth reading."""
        left = set(regional_fits.spanning(self._connection, LEAST_YEARS, [each.station for each in ranked]))
        for neighbour in ranked:
            if neighbour.station in left:
                left.remove(neighbour.station)
                yield neighbour
