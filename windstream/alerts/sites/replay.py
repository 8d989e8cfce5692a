"""How often a site would have been paged on past data. It writes and sends nothing."""

from dataclasses import replace
from datetime import datetime
from functools import partial

from windstream.alerts.episodes import LAPSE_AFTER, Storm, group_into_storms
from windstream.alerts.findings import assess, assess_since
from windstream.alerts.gusts import load_gusts
from windstream.alerts.operations import require_site
from windstream.alerts.replay import ReplayOptions, row_of, strong_spans
from windstream.alerts.sites.gust_alerts import new_alert
from windstream.alerts.sites.gusts import merged, thresholds_of
from windstream.alerts.sites.reach import stations_in_reach
from windstream.alerts.thresholds import by_channel, least_gust_ms
from windstream.alerts.transitions import change_since
from windstream.model.alerts import Notified, Thresholds
from windstream.model.serialise import Row
from windstream.settings import Settings
from windstream.store import stations, strong_gusts
from windstream.store.database import Connection
from windstream.store.spans import Span, joined

Period = tuple[datetime, datetime]


def replay_site(
    connection: Connection, settings: Settings, name: str, options: ReplayOptions
) -> tuple[list[Row], Period | None]:
    """A row for each of the site's storms, judged by today's verdicts, and the period that has data."""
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
    rows = []
    for period in joined(windy, LAPSE_AFTER):  # one at a time, as a site may have years of many stations
        loaded = load_gusts(connection, [period._replace(station=each.station) for each in near], least_ms)
        for storm in group_into_storms(merged(near, loaded, {}), [thresholds]):
            if storm.first_time <= last and storm.last_time >= first:
                alert = new_alert(site, storm, storm.gusts, thresholds, settings, storm.first_time)
                alert.findings = by_channel([thresholds], partial(assess, storm.gusts))
                key = alert.report_of(alert.finding)
                row = row_of(alert, storm, strong_gusts.current_reports(connection, [key])[key].raw)
                windy_stations = list(dict.fromkeys(gust.station for gust in storm.gusts))
                rows.append({**row, "stations": windy_stations, "pages": _pages(storm, thresholds)})
    return rows, (first, last)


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
