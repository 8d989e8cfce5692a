"""Alerts and the history of their updates."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from pydantic import TypeAdapter

from windstream.model.alerts import STORM_KINDS, Alert, AlertKind
from windstream.model.serialise import Json, to_json
from windstream.store import spans
from windstream.store.database import Connection
from windstream.store.spans import FILED_SPANS, Span

_CONTENT = TypeAdapter(Alert)


def save(connection: Connection, alerts: Sequence[Alert]) -> None:
    connection.cursor().executemany(
        """INSERT INTO alerts VALUES (%(id)s, %(kind)s, %(station)s, %(first_time)s, %(last_time)s,
                                      %(opened_at)s, %(ends_at)s, %(firing)s, %(silenced)s, %(content)s,
                                      %(site)s)
           ON CONFLICT (id) DO UPDATE SET (kind, first_time, last_time, ends_at, firing, silenced, content)
               = (excluded.kind, excluded.first_time, excluded.last_time, excluded.ends_at, excluded.firing,
                  excluded.silenced, excluded.content)""",
        [
            vars(alert)
            | {
                "kind": alert.finding.kind.value,
                "firing": alert.firing,
                "content": _CONTENT.dump_json(alert).decode(),
            }
            for alert in alerts
        ],
    )


def add_updates(connection: Connection, messages: Sequence[Json]) -> None:
    connection.cursor().executemany(
        "INSERT INTO alert_updates VALUES (%s, %s, %s)",
        [(message["id"], message["update"], to_json(message)) for message in messages],
    )


def updates(connection: Connection, alert_id: str) -> list[Json]:
    rows = connection.execute(
        "SELECT message FROM alert_updates WHERE alert = %s ORDER BY number", [alert_id]
    )
    return [message for (message,) in rows]


def find(connection: Connection, ids: Collection[str]) -> dict[str, Alert]:
    return {alert.id: alert for alert in _where(connection, "id = ANY(%(ids)s)", {"ids": list(ids)})}


def firing(connection: Connection, kind: AlertKind) -> list[Alert]:
    return _where(connection, "firing AND kind = %(kind)s", {"kind": kind.value})


def of_sites(connection: Connection, names: Collection[str], since: datetime | None = None) -> list[Alert]:
    """These sites' open alerts, and those about reports since a time. The earliest come first."""
    condition = "site = ANY(%(names)s) AND (firing OR last_time >= %(since)s)"
    return _where(connection, condition, {"names": list(names), "since": since}, order="first_time, id")


def last_of_sites(connection: Connection, kinds: Sequence[str], since: datetime) -> dict[str | None, Alert]:
    """Each site's latest alert of these kinds, if it is about a report since that time."""
    condition = "site IS NOT NULL AND kind = ANY(%(kinds)s) AND last_time >= %(since)s"
    found = _where(connection, condition, {"kinds": list(kinds), "since": since}, order="last_time")
    return {alert.site: alert for alert in found}


def alerting_sites(connection: Connection, kinds: Sequence[str]) -> set[str]:
    query = "SELECT site FROM alerts WHERE firing AND site IS NOT NULL AND kind = ANY(%s)"
    return {site for (site,) in connection.execute(query, [list(kinds)])}


def of_storms(connection: Connection, ids: Collection[str]) -> dict[str, Alert]:
    """The open alerts on whole storms, and those with these ids."""
    condition = "id = ANY(%(ids)s) OR firing AND station IS NULL AND content->>'members' <> '{}'"
    return {alert.id: alert for alert in _where(connection, condition, {"ids": list(ids)})}


def due(connection: Connection, now: datetime) -> list[Alert]:
    """Firing alerts that have expired, or whose silence may have."""
    return _where(connection, "firing AND (ends_at <= %(now)s OR silenced)", {"now": now})


def about_reports(connection: Connection, wanted: Sequence[Span], margin: timedelta) -> list[Alert]:
    """Alerts on storms and withdrawn values within `margin` of these spans, or still open since before them.

    The earliest come first.
    """
    return _where(
        connection,
        f"""id IN (SELECT id FROM {FILED_SPANS} JOIN alerts ON alerts.station = filed_id
                   WHERE kind = ANY(%(kinds)s) AND (firing OR alerts.last_time >= span.first_time - %(margin)s)
                     AND alerts.first_time <= span.last_time + %(margin)s)""",
        spans.parameters(wanted)
        | {"margin": margin, "kinds": [kind.value for kind in (*STORM_KINDS, AlertKind.VALUE_WITHDRAWN)]},
        order="first_time, id",
    )


def listing(
    connection: Connection,
    *,
    firing: bool | None,
    station: str | None,
    site: str | None,
    kind: str | None,
    after: str | None,
    limit: int,
) -> list[Alert]:
    """The newest first, from after the alert with the id `after`."""
    conditions = {
        "firing" if firing else "NOT firing": firing,
        "station IN (SELECT filed_ids(%(station)s))": station,
        "site = %(site)s": site,
        "kind = %(kind)s": kind,
        "(opened_at, id) < (SELECT opened_at, id FROM alerts WHERE id = %(after)s)": after,
    }
    return _where(
        connection,
        " AND ".join(condition for condition, value in conditions.items() if value is not None) or "true",
        {"station": station, "site": site, "kind": kind, "after": after, "limit": limit},
        order="opened_at DESC, id DESC LIMIT %(limit)s",
    )


def _where(connection: Connection, condition: str, parameters: Json, order: str = "id") -> list[Alert]:
    """An alert that opened under an id that is now an alias carries on under the station's main id."""
    rows = connection.execute(
        f"SELECT content::text, main_id(station) FROM alerts WHERE {condition} ORDER BY {order}", parameters
    )
    return [replace(_CONTENT.validate_json(content), station=station) for content, station in rows]
