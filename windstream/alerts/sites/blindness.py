"""The alert that a site is blind: too few of its stations report."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from functools import cache

from windstream.alerts.conditions import Condition, States
from windstream.alerts.sites.reach import Latest, Survey
from windstream.alerts.usual_hours import DAYS_FOR_CLOSURES, is_usually_closed
from windstream.model.alerts import STORM_KINDS, AlertKind
from windstream.model.sites import Site
from windstream.model.times import HOUR_S, format_time
from windstream.store import last_seen
from windstream.store.database import Connection
from windstream.store.spans import Span

_CATCH_UP = timedelta(minutes=5)  # for feeds to fetch what they missed while we were down
_STATIONS_NAMED = 8


def find_blind(connection: Connection, survey: Survey, now: datetime, watching_since: datetime) -> States:
    """Each site that has gone blind, and each that was blind and is no longer.

    No alert is due for a site that never had enough live stations, or whose stations are usually closed at this hour.
    Nor is one due while the site's gust alert says that the wind is unknown.
    """

    @cache
    def is_excused(station: str) -> bool:
        gust, is_reporting = survey.latest[station]
        if is_reporting:
            return True
        span = Span(station, gust.report_time - timedelta(days=DAYS_FOR_CLOSURES), gust.report_time)
        hours = last_seen.hours_reported(connection, [span])[0]
        hour = int(now.timestamp()) // HOUR_S  # the report of the hour in which it opens may be yet to come
        return any(is_usually_closed(hours, each) for each in (hour, hour - 1))

    states: States = {}
    for site in survey.sites:
        is_open, storm = survey.open_alert(site, AlertKind.SITE_BLIND), survey.open_alert(site, *STORM_KINDS)
        reporting, live = len(survey.reporting(site)), survey.live(site)
        if reporting >= site.min_stations:
            if is_open:
                states[site.name] = f"stations reporting again: {reporting} of {len(survey.reach[site.name])}"
        elif (
            not (is_open or (storm and storm.finding.wind_unknown_since))
            and now - watching_since >= _CATCH_UP
            and sum(map(is_excused, live)) < site.min_stations <= len(live)
        ):
            states[site.name] = _condition(site, live)
    return states


def _condition(site: Site, own: Mapping[str, Latest]) -> Condition:
    silent = {station: each.gust.report_time for station, each in own.items() if not each.is_reporting}
    reporting = len(own) - len(silent)
    summary = (
        f"too few stations are reporting: {reporting} of the {site.min_stations} that it needs"
        if reporting
        else f"no station in reach has reported since {format_time(max(silent.values()))}, so the wind is unknown"
    )
    reasons = (
        f"{station} has sent no usable wind since {format_time(time)}" for station, time in silent.items()
    )
    return Condition(max(silent.values()), summary, tuple(reasons)[:_STATIONS_NAMED])
