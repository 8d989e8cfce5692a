"""A regional map of the wind that comes with so much rain (Masters 2022, Appendix C)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Annotated, NamedTuple

from windstream.analysis.exposure.estimates import UnknownExposureError
from windstream.analysis.maps.options import GridOptions, MapOptions
from windstream.analysis.maps.regional_map import RegionalMap, make_map
from windstream.analysis.maps.replies import FeatureCollection, MapSummary, Properties
from windstream.analysis.maps.station_levels import Sites
from windstream.analysis.rain.metar_check import aerodrome_of
from windstream.analysis.rain.rain import (
    HOURLY_NOTE,
    THRESHOLDS_MM,
    UNITS,
    Method,
    Resolution,
    default_fits,
    wet_winds,
)
from windstream.analysis.rain.wet_record import (
    RESOLUTIONS,
    NoRainRecordError,
    RainRecord,
    rain_record,
    standardised,
)
from windstream.extremes import RainOptions, joint_curves, wind_with_rain
from windstream.extremes.estimate import CannotFitError
from windstream.model.errors import WindstreamError
from windstream.model.options import one_of, option
from windstream.model.stations import Station
from windstream.regional import Site
from windstream.store import rain, stations
from windstream.store.database import Connection

OnlyResolution = Annotated[str | None, one_of(UNITS), option("Map only the stations with this kind of data.")]


class Selection(NamedTuple):
    """Which stations, and which of their levels."""

    stations: Sequence[str] = ()  # all, if none is named
    resolution: str | None = None  # needed only where the stations are of both
    rain_mm: float | None = None  # by default, any measurable rain
    end: datetime | None = None
    standardise: str | None = None


class _Summary(MapSummary):
    resolution: Resolution
    rain_mm: float
    fit_method: Method


class RainMapJson(FeatureCollection):
    summary: _Summary


class RainMap(NamedTuple):
    regional: RegionalMap
    summary: _Summary

    @property
    def title(self) -> str:
        years, resolution = self.summary["return_period"], self.summary["resolution"]
        amount = f"{self.summary['rain_mm']:g} {UNITS[resolution]}"
        return f"{years:g}-year gust with rain of at least {amount} ({resolution} data)"

    def as_geojson(self) -> RainMapJson:
        """Each feature says which rain it is for, as a GIS drops the summary."""
        collection, summary = self.regional.as_geojson(), self.summary
        for feature in collection["features"]:
            feature["properties"] |= {"resolution": summary["resolution"], "rain_mm": summary["rain_mm"]}
        return {**collection, "summary": summary}


class _Level(NamedTuple):
    gust_ms: float
    source: str  # fit or curve
    bias: str | None = None  # of a fit


def rain_map(
    connection: Connection, selection: Selection, options: RainOptions, grid: GridOptions
) -> RainMap:
    """Every station with a level is used. A standardised map gives each station's gain, as `difference_ms`."""
    resolution, candidates = _candidates(connection, selection)
    rain_mm = selection.rain_mm or THRESHOLDS_MM[resolution][0]
    options = replace(options, return_periods=(grid.return_period,))
    places = stations.find(connection, [*candidates, *map(aerodrome_of, candidates)])
    sites = []
    facts: dict[str, Properties] = {}
    left_out = {id_: f"it has no {resolution} data" for id_ in selection.stations if id_ not in candidates}
    for station in candidates:
        try:
            position = _position(station, places)
            record = rain_record(connection, station, selection.end)
            level = _level(standardised(connection, record, selection.standardise), rain_mm, options)
            measured = _level(record, rain_mm, options) if selection.standardise else None
        except (NoRainRecordError, UnknownExposureError) as error:
            left_out[station] = error.cause
        except CannotFitError as error:
            left_out[station] = str(error)
        else:
            sites.append(Site(station, *position, level.gust_ms, record.years))
            facts[station] = level._asdict() | {
                "difference_ms": measured and round(level.gust_ms - measured.gust_ms, 3)
            }
    notes = [HOURLY_NOTE] * (resolution == "hourly")
    if from_curves := sum(each["source"] == "curve" for each in facts.values()):
        notes.append(
            f"Stations with too few such events, whose level is read from the joint curve: {from_curves}."
        )
    if biased := sum(each["bias"] is not None for each in facts.values()):
        notes.append(f"Stations whose strongest gusts belie their level: {biased}.")
    found = Sites(sites, left_out, selection.standardise is not None, tuple(notes))
    regional = make_map(found, MapOptions(**vars(grid), stations="all"))
    return RainMap(
        regional._replace(stations=[each | facts[str(each["station"])] for each in regional.stations]),
        {**regional.summary, "resolution": resolution, "rain_mm": rain_mm, "fit_method": options.method},
    )


def _candidates(connection: Connection, selection: Selection) -> tuple[str, list[str]]:
    for station in selection.stations:
        stations.require(connection, station)
    kinds = rain.kinds(connection, selection.stations or None)
    by_station = {station: RESOLUTIONS[kind] for station, kind in kinds.items() if kind in RESOLUTIONS}
    present = {selection.resolution} if selection.resolution else set(by_station.values())
    if not present:
        raise WindstreamError("no station has one-minute or hourly automatic data")
    if len(present) > 1:
        raise WindstreamError("one-minute and hourly rain cannot share a map: choose the resolution")
    [resolution] = present
    return resolution, [station for station, own in by_station.items() if own == resolution]


def _position(station: str, places: Mapping[str, Station]) -> tuple[float, float]:
    """NCEI's one-minute files give no position, so fall back on the aerodrome's."""
    for place in filter(None, map(places.get, (station, aerodrome_of(station)))):
        if place.latitude is not None and place.longitude is not None:
            return place.latitude, place.longitude
    raise CannotFitError("its position is unknown")


def _level(record: RainRecord, rain_mm: float, options: RainOptions) -> _Level:
    """From the threshold's own fit, or else from the joint curve."""
    wet = wet_winds(record)
    fit = wind_with_rain(wet, rain_mm, options)
    if fit.levels:
        return _Level(fit.levels[0].gust_ms, "fit", fit.bias)
    try:
        [curve] = joint_curves(wet, default_fits(wet, record.resolution, options), options)
    except CannotFitError:
        raise CannotFitError(fit.reason) from None
    if not (gust_ms := curve.gust_with(rain_mm)):
        raise CannotFitError("such rain is rarer than the return period, whatever the wind")
    return _Level(gust_ms, "curve")
