"""Which stations are in reach of a site, and which of those are reporting."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from windstream.alerts.gusts import Gust
from windstream.alerts.intervals import is_reporting
from windstream.alerts.station_time import StationTime
from windstream.model.alerts import Alert, AlertKind, InReach
from windstream.model.clocks import FAR_AHEAD
from windstream.model.geometry import Box
from windstream.model.sites import Site
from windstream.store import alerts, strong_gusts
from windstream.store import sites as site_table
from windstream.store.database import Connection

LIVE_WITHIN = timedelta(days=7)  # a station that has been silent for longer is taken as retired
_REPORTS_LOOKED_AT = 13

Reach = Mapping[str, Sequence[InReach]]  # by site, the nearest first


class Latest(NamedTuple):
    """A live station's last usable wind."""

    gust: Gust
    is_reporting: bool


def stations_in_reach(connection: Connection, sites: Sequence[Site]) -> Reach:
    """Measured afresh each time, so a station that is new or has moved counts at once."""
    if not sites:
        return {}
    south, north, west, east = zip(*(site.box for site in sites), strict=True)
    stations = site_table.stations_in(connection, Box(min(south), max(north), min(west), max(east)))
    latitudes = np.array([station.latitude for station in stations], dtype=float)
    longitudes = np.array([station.longitude for station in stations], dtype=float)

    def of(site: Site) -> list[InReach]:
        box = site.box
        inside = (latitudes >= box.south) & (latitudes <= box.north)
        inside &= (longitudes >= box.west) & (longitudes <= box.east)
        located = (
            InReach(stations[at].id, stations[at].name, *site.shape.locate(latitudes[at], longitudes[at]))
            for at in inside.nonzero()[0]
        )
        near = (each for each in located if each.distance_km <= site.radius_km)
        return sorted(near, key=lambda each: (each.distance_km, each.station))

    return {site.name: of(site) for site in sites}


def station_ids(reach: Reach) -> set[str]:
    return {each.station for near in reach.values() for each in near}


def latest_winds(connection: Connection, stations: Collection[str], now: datetime) -> dict[str, Latest]:
    """Of the stations that have lately reported live. It reads only what is stored, so a restart changes nothing."""
    if not stations:
        return {}
    clock = StationTime(connection, now)
    period = now - LIVE_WITHIN, now + FAR_AHEAD
    found = {}
    for station, reports in strong_gusts.latest(connection, stations, _REPORTS_LOOKED_AT, *period).items():
        gusts = [
            Gust(time, round(seen.gust_ms, 2), received_at, is_estimated=not seen.is_measured)
            for time, received_at, seen in reports
        ]
        recent = clock.latest_to_arrive(station, gusts)
        found[station] = Latest(recent[-1], is_reporting(recent, now, clock.now(station) - now))
    return found


def reporting_among(near: Sequence[InReach], latest: Mapping[str, Latest]) -> list[InReach]:
    return [each for each in near if each.station in latest and latest[each.station].is_reporting]


class Survey:
    """Some sites at one moment: their stations, those stations' last winds, and their open alerts."""

    def __init__(self, connection: Connection, sites: Sequence[Site], now: datetime) -> None:
        self.sites = sites
        self.reach = stations_in_reach(connection, sites)
        self.latest = latest_winds(connection, station_ids(self.reach), now)
        self.alerts: defaultdict[str | None, list[Alert]] = defaultdict(list)
        for alert in alerts.of_sites(connection, self.reach.keys()):
            self.alerts[alert.site].append(alert)

    def live(self, site: Site) -> dict[str, Latest]:
        """Its stations that have reported live this week."""
        return {
            each.station: self.latest[each.station]
            for each in self.reach[site.name]
            if each.station in self.latest
        }

    def reporting(self, site: Site) -> list[InReach]:
        return reporting_among(self.reach[site.name], self.latest)

    def open_alert(self, site: Site, *kinds: AlertKind) -> Alert | None:
        """The latest of these kinds."""
        return next(
            (alert for alert in reversed(self.alerts[site.name]) if alert.finding.kind in kinds), None
        )
