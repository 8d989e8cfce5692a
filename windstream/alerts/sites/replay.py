"""How often a site would have been paged on past data. It writes and sends nothing."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial
from operator import itemgetter

from windstream.alerts.episodes import LAPSE_AFTER, Storm, group_into_storms
from windstream.alerts.findings import assess, assess_since
from windstream.alerts.gusts import load_gusts
from windstream.alerts.operations import require_site
from windstream.alerts.replay import ReplayOptions, row_of, strong_spans
from windstream.alerts.sites.gust_alerts import new_alert
from windstream.alerts.sites.gusts import merged, thresholds_of
from windstream.alerts.sites.reach import stations_in_reach
from windstream.alerts.sites.watches import HORIZON, summary_of
from windstream.alerts.thresholds import by_channel, least_gust_ms
from windstream.alerts.transitions import change_since
from windstream.analysis.watch.forecasts import configured_model, forecasts_over
from windstream.model.alerts import AlertKind, InReach, Notified, Severity, Thresholds
from windstream.model.serialise import Json, Row
from windstream.model.sites import Site
from windstream.settings import Settings
from windstream.store import stations, strong_gusts
from windstream.store.database import Connection
from windstream.store.spans import Span, joined
from windstream.watch.forecast import WATCH_PROBABILITY

Period = tuple[datetime, datetime]


def replay_site(
    connection: Connection, settings: Settings, name: str, options: ReplayOptions
) -> tuple[list[Row], Period | None]:
    """A row for each of the site's storms, and for each watch if it pages them. Also the period that has data."""
    site = require_site(connection, name)
    site = replace(site, warning_ms=options.warning or site.warning_ms)
    thresholds = thresholds_of(site, settings.alerts)
    near = stations_in_reach(connection, [site])[site.name]
    records = [
        Span(
            each.station, max(options.start or extent[0], extent[0]), min(options.end or extent[1], extent[1])
        )
        for each in near
        if (extent := stations.extent(connection, each.station))
    ]
    records = [span for span in records if span.first <= span.last]
    if not records:
        return [], None
    first, last = min(span.first for span in records), max(span.last for span in records)
    least_ms = least_gust_ms([thresholds])
    windy = [span._replace(station="") for span in strong_spans(connection, records, least_ms)]
    rows: list[Row] = []
    warned: list[Period] = []  # when no watch begins
    for period in joined(windy, LAPSE_AFTER):  # one at a time, as a site may have years of many stations
        loaded = load_gusts(connection, [period._replace(station=each.station) for each in near], least_ms)
        for storm in group_into_storms(merged(near, loaded, {}), [thresholds]):
            if storm.first_time <= last and storm.last_time >= first:
                alert = new_alert(site, storm, storm.gusts, thresholds, settings, storm.first_time)
                alert.findings = by_channel([thresholds], partial(assess, storm.gusts))
                key = alert.report_of(alert.finding)
                row = row_of(alert, storm, strong_gusts.current_reports(connection, [key])[key].raw)
                warned.append((storm.first_time, max(row["resolved_at"], storm.last_time + HORIZON)))
                windy_stations = list(dict.fromkeys(gust.station for gust in storm.gusts))
                rows.append({**row, "stations": windy_stations, "pages": _pages(storm, thresholds)})
    if site.page_watches:
        rows += _watches(connection, settings, site, near, (first, last), warned)
    return sorted(rows, key=itemgetter("opened_at")), (first, last)


def _watches(
    connection: Connection,
    settings: Settings,
    site: Site,
    near: Sequence[InReach],
    period: Period,
    warned: Sequence[Period],
) -> list[Row]:
    """A row for each watch. It forecasts at the stations' own reports, where the service does at any moment."""
    model = configured_model(settings)
    high = sorted(
        (forecast.time, -forecast.probability, origin.station, summary_of(forecast, origin))
        for origin in near
        for forecast in forecasts_over(connection, model, origin.station, *period, site.warning_ms)
        if forecast.probability >= WATCH_PROBABILITY
    )
    watches: list[Json] = []
    for time, _, station, summary in high:
        if any(start <= time < end for start, end in warned):
            continue
        if not watches or time > watches[-1]["resolved_at"]:
            about = {
                "site": site.name,
                "station": station,
                "kind": AlertKind.SITE_WATCH,
                "severity": Severity.WARNING,
            }
            watches.append(about | {"summary": summary, "opened_at": time, "stations": [station], "pages": 1})
        watch = watches[-1]
        watch["resolved_at"] = time + HORIZON
        watch["came_true"] = any(watch["opened_at"] < start <= time + HORIZON for start, _ in warned)
    return list(watches)


def _pages(storm: Storm, thresholds: Thresholds) -> int:
    """The first page, and one for each escalation and returning gust. Reports of one time arrive together."""
    pages, notified = 0, None
    for time in dict.fromkeys(gust.report_time for gust in storm.gusts):
        so_far = [gust for gust in storm.gusts if gust.report_time <= time]
        lull_ended = max(each for each in (storm.first_time, *storm.returns) if each <= time)
        finding = assess_since(so_far, lull_ended, [thresholds])
        if finding and change_since(notified, finding, firing=True):
            pages, notified = pages + 1, Notified(finding, firing=True)
    return pages
