"""The stations that a map is drawn from: those of the archive, or those of a user's table."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from windstream.analysis.exposure.eras import assumed_height_notes
from windstream.analysis.exposure.estimates import UnknownExposureError
from windstream.analysis.fits import fits
from windstream.analysis.maps.options import MapOptions
from windstream.extremes import FitOptions
from windstream.extremes.station import LEAST_YEARS
from windstream.formats.user.station_levels import INTERVAL_IN_ERRORS, StationLevel, read_station_levels
from windstream.model.errors import WindstreamError
from windstream.model.serialise import Row
from windstream.model.stations import Station, catalogue
from windstream.queries import stored_fits
from windstream.regional import Site
from windstream.store import stale, stations
from windstream.store.database import Connection
from windstream.store.fits import with_other_options

_ON_REQUEST = "left out on request"
_NO_POSITION = "its position is unknown"
_TOO_SHORT = f"it has under {LEAST_YEARS} valid years"
_NOT_FITTED = "it has not been fitted yet"


class Sites(NamedTuple):
    sites: list[Site]
    left_out: dict[str, str]  # the reason, by station
    standardised: bool | None  # None if a user's table does not say
    notes: tuple[str, ...] = ()
    unfitted: tuple[str, ...] = ()  # a reason for each station that is not worth listing in `left_out`
    unborrowed_ms: Mapping[str, float] | None = None  # by BR-MIS, if the sites' levels borrow from each other


def of_archive(
    connection: Connection,
    options: MapOptions,
    fit_options: FitOptions,
    end: datetime | None = None,
    standardise: str | None = None,
) -> Sites:
    """The stations that have a level, and why the others have none."""
    for station in options.without:
        stations.require(connection, station)
    found = _fitted(connection, options, fit_options, end, standardise)
    if standardise:
        assumed = assumed_height_notes(connection, [site.station for site in found.sites])
        found = found._replace(notes=found.notes + assumed)
    if not (options.at and fit_options.is_regional):
        return found
    alone = _fitted(connection, options, replace(fit_options, method="br-mis"), end, standardise)
    return found._replace(unborrowed_ms={site.station: site.gust_ms for site in alone.sites})


def _fitted(
    connection: Connection,
    options: MapOptions,
    fit_options: FitOptions,
    end: datetime | None,
    standardise: str | None,
) -> Sites:
    """Use a station's stored fit if it was made with these options, and otherwise fit it now."""
    stored = stored_fits.latest(connection)
    is_stored = end is None and standardise is None and options.return_period in fit_options.return_periods
    outdated = set(with_other_options(connection, fit_options.as_json(), None) if is_stored else stored)
    fit_options = replace(fit_options, return_periods=(options.return_period,))
    records = fits.records_for(connection, fit_options, end, standardise)

    def site_of(station: Station, by_type: Mapping[str, Row]) -> Site | str:
        if station.id in options.without:
            return _ON_REQUEST
        if station.latitude is None or station.longitude is None:
            return _NO_POSITION
        if station.id in outdated:
            try:
                fresh = fits.from_records(records, station.id, fit_options)
            except UnknownExposureError as error:
                return error.cause
            by_type = {fit["storm_type"]: fit for fit in fresh}
        return _fitted_site(Site(station.id, station.latitude, station.longitude, 1), by_type, options)

    # Most stations of a worldwide feed have too short a record to be worth listing as left out.
    eligible = [station for station, by_type in stored.items() if by_type["mixed"]["years"] >= LEAST_YEARS]
    places = stations.find(connection, eligible)
    found = _partition({id_: site_of(places[id_], stored[id_]) for id_ in eligible}, standardise is not None)
    waiting = {id_ for id_, days in stale.waiting(connection).items() if days >= 365 * LEAST_YEARS}
    unfitted = [
        _NOT_FITTED if id_ in waiting and id_ not in stored else _TOO_SHORT
        for id_ in stations.with_reports(connection)
        if id_ not in places
    ]
    return found._replace(unfitted=tuple(unfitted))


def of_table(data: bytes, options: MapOptions, column: str | None = None) -> Sites:
    """Of a station's rows the longest record counts, and then the highest level. The catalogue has positions."""
    levels = read_station_levels(data, options.storm_type, options.return_period, column)
    if unknown := set(options.without).difference(*map(_names, levels)):
        raise WindstreamError(f"it has no {', '.join(sorted(unknown))} to leave out")
    marks = {level.standardised for level in levels}
    if len(marks) > 1:
        raise WindstreamError("only some of its levels are standardised")
    wanted = [level for level in levels if not _names(level) & set(options.without)]
    ranked = sorted(wanted, key=lambda level: (bool(level.gust_ms), level.years or 0, level.gust_ms or 0))
    best = {level.station: level for level in ranked}
    is_weighted = any(level.years is not None for level in levels)
    found: dict[str, Site | str] = {level.station: _ON_REQUEST for level in levels}
    found |= {station: _listed_site(level, is_weighted) for station, level in best.items()}
    notes = []
    if len(best) < len(wanted):
        notes.append("Where a station has several rows, its longest record is used.")
    if not is_weighted:
        notes.append("The table gives no years, so all stations weigh the same.")
    return _partition(found, marks.pop())._replace(notes=tuple(notes))


def _fitted_site(place: Site, by_type: Mapping[str, Row], options: MapOptions) -> Site | str:
    """The site with its level, or why it has none."""
    own = by_type.get(options.storm_type, by_type["mixed"])
    candidates = by_type.values() if options.storm_type == "envelope" else [own]
    levels = [
        each for fit in candidates for each in fit["levels"] if each["return_period"] == options.return_period
    ]
    if not levels:
        return str(own["reason"])
    if own["station_class"] not in options.classes:
        return f"it is of class {own['station_class']}"
    level = max(levels, key=lambda level: level["gust_ms"])
    error_ms = (level["upper_ms"] - level["lower_ms"]) / INTERVAL_IN_ERRORS
    return replace(place, gust_ms=level["gust_ms"], years=own["years"], error_ms=error_ms or None)


def _listed_site(level: StationLevel, is_weighted: bool) -> Site | str:
    place = catalogue().get(level.station, level) if level.latitude is level.longitude is None else level
    if level.gust_ms is None:
        return "it has no level"
    if place.latitude is None or place.longitude is None:
        return _NO_POSITION
    if is_weighted and not level.years:
        return "it has no years"
    return Site(
        level.station, place.latitude, place.longitude, level.gust_ms, level.years or 1, level.error_ms
    )


def _names(level: StationLevel) -> set[str]:
    return {level.station, f"{level.station}/{level.dataset}"}


def _partition(found: Mapping[str, Site | str], standardised: bool | None) -> Sites:
    sites = [site for _, site in sorted(found.items()) if isinstance(site, Site)]
    return Sites(
        sites, {id_: why for id_, why in sorted(found.items()) if isinstance(why, str)}, standardised
    )
