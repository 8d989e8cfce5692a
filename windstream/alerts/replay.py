"""What the rules would have fired on past data. It writes and sends nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Annotated

from windstream.alerts.episodes import LAPSE_AFTER, Storm, group_into_storms
from windstream.alerts.findings import assess
from windstream.alerts.gust_alerts import new_alert
from windstream.alerts.gusts import load_gusts
from windstream.alerts.operations import described
from windstream.alerts.thresholds import by_channel, gust_thresholds, least_gust_ms, thresholds_of
from windstream.model.alerts import RECORD, Alert, Thresholds
from windstream.model.errors import WindstreamError
from windstream.model.options import Speed, Text, TimeRange, option
from windstream.model.serialise import Row
from windstream.settings import Settings
from windstream.settings.alerts import LEAST_THRESHOLD_MS, AlertSettings, Rule
from windstream.store import events, stations, strong_gusts
from windstream.store.database import Connection, Database
from windstream.store.spans import Span

_ALERT_FIELDS = (
    "id",
    "station",
    "kind",
    "severity",
    "summary",
    "time",
    "report_time",
    "gust_ms",
    "estimated",
    "verdict",
)
_SITE_FIELDS = ("site", "distance_km", "bearing_deg")


class ReplayOptions(TimeRange):
    rule: Annotated[str | None, option("Only this rule.")] = None
    site: Annotated[Text | None, option("This site, in place of the rules.")] = None
    warning: Annotated[
        Speed | None,
        option("Try this warning level in place of the present one, such as 35kt.", ge=LEAST_THRESHOLD_MS),
    ] = None

    def ignored(self) -> dict[str, str]:
        return {"rule": "a site has its own thresholds"} if self.site else {}


def replay(
    database: Database, settings: Settings, ids: Sequence[str], options: ReplayOptions
) -> Iterator[Row]:
    """A row for each storm, by station and time, judged by today's verdicts and fits."""
    rules = tuple(
        _with_warning(rule, options.warning) for rule in _chosen_rules(settings.alerts, options.rule)
    )
    settings = settings.model_copy(update={"alerts": settings.alerts.model_copy(update={"rules": rules})})
    for station in ids or database.run(stations.with_reports):
        yield from database.run(_at_station, settings, station, options)


def uses_warning(settings: AlertSettings, options: ReplayOptions) -> bool:
    """Whether the warning level sets any threshold of the chosen rules. One for rare gusts alone may not use it."""
    return any(
        rule.warning == options.warning
        or thresholds_of(rule, settings) != thresholds_of(_with_warning(rule, options.warning), settings)
        for rule in _chosen_rules(settings, options.rule)
    )


def _chosen_rules(settings: AlertSettings, name: str | None) -> list[Rule]:
    rules = [rule for rule in settings.rules if name in (None, rule.name)]
    if name is not None and not rules:
        names = ", ".join(rule.name for rule in settings.rules)
        raise WindstreamError(f"there is no rule {name!r}: choose from {names}")
    return rules


def _with_warning(rule: Rule, warning_ms: float | None) -> Rule:
    return rule.model_copy(update={"warning": warning_ms or rule.warning})


def _at_station(connection: Connection, settings: Settings, station: str, period: TimeRange) -> list[Row]:
    stations.require(connection, station)
    thresholds = gust_thresholds(connection, settings.alerts, [station])[station]
    extent = stations.extent(connection, station)
    if extent is None or not thresholds:
        return []
    span = Span(station, period.start or extent[0], period.end or extent[1])
    least_ms = least_gust_ms(thresholds)
    around = strong_spans(connection, [span], least_ms)
    gusts = load_gusts(connection, around, least_ms)[station] if around else []
    found = [
        (storm, _alert_on(station, storm, thresholds, settings))
        for storm in group_into_storms(gusts, thresholds)
        if storm.first_time <= span.last and storm.last_time >= span.first
    ]
    keys = [(station, alert.finding.report_time or alert.first_time) for _, alert in found]
    reports = strong_gusts.current_reports(connection, keys)
    return [row_of(alert, storm, reports[key].raw) for (storm, alert), key in zip(found, keys, strict=True)]


def strong_spans(connection: Connection, within: Sequence[Span], least_ms: float) -> list[Span]:
    """The reports that bear on the gusts of at least this speed."""
    strong = {*strong_gusts.observed(connection, within, least_ms)}
    strong |= {stored.key for stored in events.in_spans(connection, within, least_ms)}
    return [Span(station, time, time).widened(LAPSE_AFTER, LAPSE_AFTER) for station, time in strong]


def _alert_on(station: str, storm: Storm, thresholds: list[Thresholds], settings: Settings) -> Alert:
    alert = new_alert(station, storm, storm.gusts, thresholds, settings, storm.first_time)
    return replace(alert, findings=by_channel(thresholds, partial(assess, storm.gusts)))


def row_of(alert: Alert, storm: Storm, raw: str | None) -> Row:
    fields: Row = described(alert)
    row = {name: fields[name] for name in (*_ALERT_FIELDS, "reasons", "link", "opened_at", *_SITE_FIELDS)}
    channels = [
        name for name, found in alert.findings.items() if name != RECORD and alert.is_for(name, found)
    ]
    resolved_at = storm.cleared_at or storm.last_time + LAPSE_AFTER
    return row | {"resolved_at": resolved_at, "returns": len(storm.returns), "channels": channels, "raw": raw}
