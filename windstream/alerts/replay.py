"""What the rules would have fired on past data. It writes and sends nothing."""

from collections.abc import Iterator, Sequence
from typing import Annotated

from windstream.alerts.episodes import group_into_storms
from windstream.alerts.gust_alerts import load_gusts, new_alert
from windstream.alerts.operations import described
from windstream.alerts.thresholds import gust_thresholds, least_gust_ms, thresholds_of
from windstream.model.alerts import RECORD, Alert
from windstream.model.errors import WindstreamError
from windstream.model.options import Speed, TimeRange, option
from windstream.model.serialise import Row
from windstream.settings import Settings
from windstream.settings.alerts import LEAST_THRESHOLD_MS, AlertSettings, Rule
from windstream.store import stations, strong_gusts
from windstream.store.database import Connection, Database
from windstream.store.spans import Span

_ALERT_FIELDS = ("id", "station", "kind", "severity", "summary", "time", "report_time", "gust_ms", "verdict")


class ReplayOptions(TimeRange):
    rule: Annotated[str | None, option("Only this rule.")] = None
    warning: Annotated[
        Speed | None,
        option("Try this warning level in place of the rules' own, such as 35kt.", ge=LEAST_THRESHOLD_MS),
    ] = None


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
    gusts = load_gusts(connection, [span], least_gust_ms(thresholds))[station]
    found = [
        new_alert(station, storm, thresholds, settings, storm[0].report_time)
        for storm in group_into_storms(gusts, thresholds)
    ]
    keys = [(station, alert.finding.report_time or alert.first_time) for alert in found]
    reports = strong_gusts.current_reports(connection, keys)
    return [_row(alert, reports[key].raw) for alert, key in zip(found, keys, strict=True)]


def _row(alert: Alert, raw: str | None) -> Row:
    fields: Row = described(alert)
    row = {name: fields[name] for name in (*_ALERT_FIELDS, "reasons", "link", "opened_at")}
    channels = [
        name for name, found in alert.findings.items() if name != RECORD and alert.is_for(name, found)
    ]
    return row | {"resolved_at": alert.ends_at, "channels": channels, "raw": raw}
