"""From the stations' levels to a level anywhere, by the method that a map's options choose."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from windstream.analysis.maps.options import MapOptions
from windstream.analysis.maps.station_levels import Sites
from windstream.formats.user.background import Background
from windstream.model.errors import WindstreamError
from windstream.model.series import FloatArray
from windstream.regional import Grid, Site, bratseth, map_surface
from windstream.regional.governing import NEIGHBOUR_KM, NodeTests
from windstream.regional.leave_one_out import LeaveOneOut, leave_one_out
from windstream.regional.polynomial import LEAST_SITES
from windstream.regional.sites import column, distances_km

_SITES_IN_BRATSETH_TRIAL = 60  # the nearest: solving a whole network once for each station would take minutes


class Interpolation:
    """By local polynomials, or by Bratseth's scheme if there is a background. Levels are before S3 and the minimum."""

    def __init__(self, found: Sites, options: MapOptions, background: Background | None = None) -> None:
        self._options = options
        self.background = None if background is None else Grid(*background[:3])
        self._least_sites = LEAST_SITES if background is None else 1
        if self.background is not None:
            found = _sites_on_background(found, self.background, options.station_error)
        _require_stations(found, self._least_sites)
        self.found = found
        self.used, self.notes = found.sites, list(found.notes)
        self._is_governed = False
        if options.stations == "governing" or (options.stations is None and background is None):
            self._choose_governing()
        self._background_error_ms = 0.0 if background is None else _error_of(background, options)

    def levels_ms(self, latitudes: ArrayLike, longitudes: ArrayLike) -> FloatArray:
        return self._from(self.used, latitudes, longitudes, self._options.reach)

    def leave_one_out(self) -> LeaveOneOut:
        found = self.found
        return leave_one_out(
            found.sites, self._predict, governing=self._is_governed, own_levels_ms=found.unborrowed_ms
        )

    def _choose_governing(self) -> None:
        tests = NodeTests(self.found.sites)
        governing = tests.governing()
        if len(governing) < self._least_sites:
            if self._options.stations:
                raise WindstreamError(
                    f"only {len(governing)} stations govern, and a map needs {LEAST_SITES}: use all stations"
                )
            self.notes.append(f"Fewer than {LEAST_SITES} stations govern, so all are used.")
            return
        self.used, self._is_governed = governing, True
        if untested := tests.untested():
            self.notes.append(
                f"Stations used unchecked, with too few others within {NEIGHBOUR_KM} km to compare: {untested}."
            )

    def _predict(self, others: Sequence[Site], site: Site) -> float:
        """With no limit of reach, or a sparse archive would have nothing to try."""
        if self.background is not None:
            nearest = np.argsort(distances_km(others, site.latitude, site.longitude)[0])
            others = [others[place] for place in nearest[:_SITES_IN_BRATSETH_TRIAL]]
        elif len(others) < LEAST_SITES:  # too few govern without it, so fall back as a map does
            others = [each for each in self.found.sites if each is not site]
        if len(others) < self._least_sites:
            return math.nan
        return float(self._from(others, site.latitude, site.longitude, math.inf))

    def _from(self, sites: Sequence[Site], north: ArrayLike, east: ArrayLike, reach_km: float) -> FloatArray:
        options = self._options
        if self.background is not None:
            error_ms = self._background_error_ms
            return bratseth(sites, self.background, error_ms, north, east, influence_km=options.influence)
        shape = {"power": options.weighting, "radius_km": options.radius, "reach_km": reach_km}
        return map_surface(sites, north, east, order=options.order, **shape)


def _error_of(background: Background, options: MapOptions) -> float:
    error_ms = options.background_error or background.error_ms
    if error_ms is None:
        raise WindstreamError("the background has no error_ms column: give the background error")
    return error_ms


def _sites_on_background(found: Sites, background_grid: Grid, station_error_ms: float | None) -> Sites:
    """Only the sites that lie on it, each with a standard error."""
    background_ms = background_grid.at(column(found.sites, "latitude"), column(found.sites, "longitude"))
    outside = {
        site.station for site, level in zip(found.sites, background_ms, strict=True) if np.isnan(level)
    }
    sites = [
        replace(site, error_ms=site.error_ms or station_error_ms)
        for site in found.sites
        if site.station not in outside
    ]
    if without_error := next((site for site in sites if site.error_ms is None), None):
        raise WindstreamError(
            f"the level of {without_error.station} has no standard error: give the station error"
        )
    left_out = found.left_out | dict.fromkeys(sorted(outside), "it lies outside the background")
    return found._replace(sites=sites, left_out=left_out)


def _require_stations(found: Sites, least: int) -> None:
    if len(found.sites) < least:
        commonest = (Counter(found.left_out.values()) + Counter(found.unfitted)).most_common(3)
        reasons = "; ".join(f"{count} left out: {why}" for why, count in commonest)
        raise WindstreamError(
            f"a map needs {least} or more stations with return levels, and has {len(found.sites)}"
            + (f" ({reasons})" if reasons else "")
        )
