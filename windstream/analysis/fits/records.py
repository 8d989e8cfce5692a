"""The records that fits are made from: a station's own, and those of the neighbours that it may borrow from."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from windstream.analysis.exposure.eras import standardised
from windstream.analysis.exposure.estimates import UnknownExposureError
from windstream.analysis.record.replies import StormLeftOut
from windstream.analysis.record.screened_record import screen_stations
from windstream.exposure import Standardised
from windstream.extremes.donors import MOST_DONORS, RADIUS_KM, by_relevance
from windstream.extremes.samples import valid_years
from windstream.extremes.station import LEAST_YEARS
from windstream.model.neighbours import Neighbour
from windstream.model.record import Record
from windstream.queries import daily_summaries
from windstream.store import neighbours, regional_fits, stations
from windstream.store.database import Connection


class Neighbourhood(NamedTuple):
    records: dict[Neighbour, Record]
    notes: tuple[str, ...] = ()


class Records:
    """Reads each station once, all up to the same time and at the same exposure."""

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
        self._measured: dict[str, Record] = {}
        self._left_out: dict[str, StormLeftOut | None] = {}
        self._standardised: dict[str, Standardised] = {}

    def measured(self, station: str) -> Record:
        if station not in self._measured:
            stations.require(self._connection, station)
            self.read([station])
        return self._measured[station]

    def strongest_left_out(self, station: str) -> StormLeftOut | None:
        self.measured(station)
        return self._left_out[station]

    def read(self, ids: Iterable[str]) -> None:
        """Screening stations together is quicker, as they have neighbours in common."""
        if unread := [station for station in ids if station not in self._measured]:
            days = daily_summaries.current(self._connection, unread)
            for station, screened in screen_stations(self._connection, days, thunder=self._thunder).items():
                self._measured[station] = screened.counted(self._end).record()
                self._left_out[station] = screened.strongest_left_out(self._end)

    def of(self, station: str) -> Standardised:
        """The record, with notes if it is standardised."""
        if station not in self._standardised:
            record = self.measured(station)
            self._standardised[station] = standardised(self._connection, station, record, self._standardise)
        return self._standardised[station]

    def is_long_enough(self, station: str) -> bool:
        return valid_years(self.measured(station).valid_hours.values()) >= LEAST_YEARS

    def around(self, *members: str) -> Neighbourhood:
        """The possible donors of one station, or of a pool. Each is seen from the member that it suits best."""
        near = neighbours.within(self._connection, members, RADIUS_KM)
        ranked = by_relevance(each for own in near.values() for each in own if each.station not in members)
        records, unknown = {}, []
        ranked = list(self._old_enough(ranked))
        self.read(each.station for each in ranked[:MOST_DONORS])
        for neighbour in ranked:
            if len(records) == MOST_DONORS:
                break
            try:
                if self.is_long_enough(neighbour.station):
                    records[neighbour] = self.of(neighbour.station).record
            except UnknownExposureError:
                unknown.append(neighbour.station)
        note = f"Neighbours that cannot be standardised are left out: {', '.join(sorted(unknown))}."
        return Neighbourhood(records, (note,) if unknown else ())

    def _old_enough(self, ranked: list[Neighbour]) -> Iterable[Neighbour]:
        """Each station once, and none whose reports span too little time to be worth reading."""
        left = set(regional_fits.spanning(self._connection, LEAST_YEARS, [each.station for each in ranked]))
        for neighbour in ranked:
            if neighbour.station in left:
                left.remove(neighbour.station)
                yield neighbour
