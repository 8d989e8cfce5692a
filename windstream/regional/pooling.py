"""Several stations of one climate, fitted as one long record (Sanabria and Cechet 2007, 7).

A storm that several stations saw counts once, at its strongest. The years shrink in proportion: stations that see
the same storms are one record, not several, and adding their years would make those storms seem rarer.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from windstream.extremes import METHODS, Fit, FitOptions, StormType, fit_record, independent_storms
from windstream.extremes.estimate import storm_count
from windstream.extremes.fit import FitSummaryJson, FittedPeakJson
from windstream.extremes.inputs import draw_inputs
from windstream.extremes.samples import valid_years
from windstream.model.errors import WindstreamError
from windstream.model.neighbours import Neighbour
from windstream.model.record import Record

_CANDIDATES_PER_YEAR = 50  # of each station: the windiest may give most of the pool's top storms


class _PooledPeak(FittedPeakJson):
    station: str


class PoolJson(FitSummaryJson):
    sample: list[_PooledPeak]
    station_years: float
    shared_storms: int


class PooledFit(NamedTuple):
    """One storm type's fit of several stations together."""

    fit: Fit  # its `years` are the pool's effective record length
    station_years: float
    shared_storms: int  # of the stations' top storms, those that repeat a stronger one at another station
    sample_stations: tuple[str, ...]  # where each storm of the sample was strongest

    def as_json(self) -> PoolJson:
        fit = self.fit.as_json()
        storms = zip(fit["sample"], self.sample_stations, strict=True)
        return {
            **fit,
            "station_years": self.station_years,
            "shared_storms": self.shared_storms,
            "sample": [{**storm, "station": station} for storm, station in storms],
        }


def fit_pool(
    records: Mapping[str, Record],
    options: FitOptions | None = None,
    *,
    sum_years: bool = False,
    neighbours: Mapping[Neighbour, Record] | None = None,
) -> list[PooledFit]:
    """The synoptic, non-synoptic and mixed fits of several stations as one record. Levels are in m/s.

    Shared storms count once and reduce the years. `sum_years` just adds the years, as Sanabria and Cechet do.
    The method `regional` borrows from the `neighbours`, which are stations outside the pool.
    """
    options = options or FitOptions()
    if len(records) < 2:
        raise WindstreamError("a pool needs at least two stations")
    if METHODS[options.method].annual:
        fitting = ", ".join(name for name, method in METHODS.items() if not method.annual)
        raise WindstreamError(f"{options.method} fits annual maxima, and a pool has storms: use {fitting}")
    station_of = {peak: station for station in sorted(records) for peak in records[station].peaks}
    peaks = tuple(sorted(station_of, key=lambda peak: (peak.time, station_of[peak])))
    hours: defaultdict[date, float] = defaultdict(float)
    for record in records.values():
        for day, valid in record.valid_hours.items():
            hours[day] += valid
    station_years = valid_years(hours.values())
    many_storms = replace(options, storms_per_year=_CANDIDATES_PER_YEAR, threshold_ms=None, mixing="pooled")
    samples = [draw_inputs(record, many_storms).samples for record in records.values()]
    most = storm_count(station_years, options.storms_per_year)

    pooled = []
    for place, kind in enumerate(StormType):
        seen = [storm for own in samples for storm in own[kind].peaks]
        top = sorted(seen, key=lambda storm: (-storm.gust_ms, storm.time))[:most]
        distinct = len(independent_storms(top, options.independence_hours))
        distinct_share = 1 if sum_years or not top else distinct / len(top)
        fit = fit_record(
            Record(peaks, {day: distinct_share * valid for day, valid in hours.items()}),
            options,
            neighbours=neighbours,
        )[place]
        stations = tuple(station_of[storm] for storm in fit.sample)
        pooled.append(
            PooledFit(replace(fit, station_class=None), station_years, len(top) - distinct, stations)
        )
    return pooled
