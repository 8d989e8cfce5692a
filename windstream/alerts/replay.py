"""What the rules would have fired on past data. It writes and sends nothing."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from windstream.alerts.episodes import group_into_storms
from windstream.alerts.gust_alerts import load_gusts, new_alert
from windstream.alerts.operations import described
from windstream.alerts.thresholds import gust_thresholds, least_gust_ms
from windstream.model.alerts import RECORD, Alert
from windstream.model.serialise import Json
from windstream.settings import Settings
from windstream.store import stations, strong_gusts
from windstream.store.database import Connection, Database
from windstream.store.spans import Span

_SHOWN = (
    "id",
    "station",
    "kind",
    "severity",
    "summary",
    "time",
    "report_time",
    "gust_ms",
    "verdict",
    "reasons",
    "link",
)


def replay(
    database: Database, settings: Settings, ids: Sequence[str], start: datetime | None, end: datetime | None
) -> Iterator[Json]:
    """A row for each storm, by station and time, judged by today's verdicts and fits."""
    for station in ids or database.run(stations.with_reports):
        yield from database.run(_at_station, settings, station, start, end)


def _at_station(
    connection: Connection, settings: Settings, station: str, start: datetime | None, end: datetime | None
) -> list[Json]:
    stations.require(connection, station)
    terms = gust_thresholds(connection, settings.alerts, [station])[station]
    extent = stations.extent(connection, station)
    if extent is None or not terms:
        return []
    span = Span(station, start or extent[0], end or extent[1])
    gusts = load_gusts(connection, [span], least_gust_ms(terms))[station]
    found = [
        new_alert(station, storm, terms, settings, storm[0].report_time)
        for storm in group_into_storms(gusts, terms)
    ]
    keys = [(station, alert.finding.report_time or alert.first_time) for alert in found]
    reports = strong_gusts.current_reports(connection, keys)
    return [_row(alert) | {"raw": reports[key].raw} for alert, key in zip(found, keys, strict=True)]


def _row(alert: Alert) -> Json:
    fields = described(alert)
    return {name: fields[name] for name in _SHOWN} | {
        "opened_at": alert.opened_at,
        "resolved_at": alert.ends_at,
        "channels": [
            name for name, finding in alert.findings.items() if name != RECORD and alert.is_for(name, finding)
        ],
    }
