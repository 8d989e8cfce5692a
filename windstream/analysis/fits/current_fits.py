"""A station's fits from what the fitter stored, or computed afresh if that could differ."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from typing import cast

from windstream.analysis.fits import fits as fresh
from windstream.analysis.fits.replies import ComparedWithRegional, Fit
from windstream.analysis.fits.stored_samples import inputs_from_json, regional_digest
from windstream.analysis.record.current_health import settled_neighbours
from windstream.analysis.record.replies import StormLeftOut
from windstream.extremes import METHODS, FitOptions
from windstream.extremes.donors import MOST_DONORS, RADIUS_KM, by_relevance
from windstream.extremes.station import StationFits
from windstream.model.neighbours import Neighbour
from windstream.quality.health import LeftOut
from windstream.quality.health.reference import REFERENCE_RADIUS_KM
from windstream.store import fits, regional_fits
from windstream.store.database import Connection


def compute(
    connection: Connection,
    station: str,
    options: FitOptions,
    end: datetime | None = None,
    standardise: str | None = None,
) -> list[Fit]:
    """The same as `fits.compute`, without reading any record if the fitter is up to date."""
    if not (end or standardise) and (
        stored := _Stored.find(connection, station, options, options.is_regional)
    ):
        return stored.fits(options)
    return fresh.compute(connection, station, options, end, standardise)


def with_regional(
    connection: Connection,
    station: str,
    options: FitOptions,
    end: datetime | None = None,
    standardise: str | None = None,
) -> list[ComparedWithRegional]:
    """The same as `fits.with_regional`, without reading any record if the fitter is up to date."""
    borrows = options.method in ("br-mis", "regional")
    if not (end or standardise) and (stored := _Stored.find(connection, station, options, borrows)):
        return fresh.compared(connection, options, stored.fits(options), lambda: stored.regional(options))
    return fresh.with_regional(connection, station, options, end, standardise)


class _Stored:
    """The fitter's results for a station. Fits that it did not make are made from the samples that it drew."""

    def __init__(self, connection: Connection, station: str, options: FitOptions, own: list[Fit]) -> None:
        self._connection = connection
        self._station = station
        self._options = options  # the fitter's
        self._own = own
        self._donors: list[Neighbour] = []
        self._digests: Mapping[str, int] = {}

    @classmethod
    def find(cls, connection: Connection, station: str, asked: FitOptions, borrows: bool) -> "_Stored | None":
        # A donor's storms depend on its health, and so on its own neighbours.
        near = settled_neighbours(connection, station, REFERENCE_RADIUS_KM + (RADIUS_KM if borrows else 0))
        if near is None or not (row := fits.whole(connection, station)):
            return None
        stored = cls(connection, station, FitOptions(**row[0]), cast(list[Fit], row[1]))
        possible = [each for each in near if borrows and each.distance_km <= RADIUS_KM]
        stored._digests = regional_fits.sample_digests(connection, [station, *(n.station for n in possible)])
        stored._donors = by_relevance(n for n in possible if n.station in stored._digests)[:MOST_DONORS]
        return stored if stored._can_answer(asked, borrows) else None

    def fits(self, options: FitOptions) -> list[Fit]:
        if options == self._options and not options.is_regional:
            return [{**fit, "strongest_left_out": self._left_out()} for fit in self._own]
        return self._from_samples(options)

    def regional(self, options: FitOptions) -> list[Fit]:
        """The regional fits that stand beside those with these options. They may lack their samples."""
        if options == self._options:
            wanted = regional_digest(options, self._station, self._donors, self._digests)
            if found := regional_fits.with_digest(self._connection, self._station, wanted):
                return cast(list[Fit], found)
        return self._from_samples(replace(options, method="regional"))

    def _can_answer(self, asked: FitOptions, borrows: bool) -> bool:
        if asked == self._options and not borrows:
            return True
        # The stored samples are the top storms, which neither the estimator nor the return periods change.
        has_same_samples = METHODS[asked.method].sampling is METHODS[
            "regional"
        ].sampling and asked == replace(
            self._options, method=asked.method, return_periods=asked.return_periods
        )
        return has_same_samples and self._station in self._digests

    def _from_samples(self, options: FitOptions) -> list[Fit]:
        donors = self._donors if options.is_regional else []
        stored = regional_fits.whole_samples(self._connection, [self._station, *(n.station for n in donors)])
        if len(stored) <= len(donors):  # the fitter has just removed some
            return fresh.compute(self._connection, self._station, options)
        inputs = {name: inputs_from_json(own) for name, own in stored.items()}
        found = StationFits(inputs[self._station], options, {n: inputs[n.station] for n in donors}).fits()
        return fresh.as_replies(self._station, found, self._left_out())

    def _left_out(self) -> StormLeftOut | None:
        storm = self._own[-1]["strongest_left_out"]
        return storm and {**storm, "why": LeftOut(storm["why"])}
