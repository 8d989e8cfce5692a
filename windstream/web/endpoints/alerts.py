"""Alerts, their acknowledgement, and the deliveries that failed."""

from operator import itemgetter
from typing import Annotated

from pydantic import Field

from windstream.alerts import operations
from windstream.model.alerts import AlertKind, Change, Severity
from windstream.model.events import Verdict
from windstream.model.serialise import Json
from windstream.web import paging, parameters
from windstream.web.bodies import Body, Name, read_body, schema_of
from windstream.web.routing import API, Call, Route
from windstream.web.schema import (
    BOOLEAN,
    INTEGER,
    NUMBER,
    SCALAR,
    TEXT,
    TIME,
    array,
    enum,
    mapping,
    noted,
    nullable,
    page,
    record,
)

ALERT = record(
    "Alert",
    id=TEXT,
    state=enum(operations.STATES),
    station=nullable(TEXT),
    feed=nullable(TEXT),
    kind=enum(AlertKind),
    severity=enum(Severity),
    summary=TEXT,
    time=TIME,
    reasons=array(TEXT),
    report_time=nullable(TIME),
    gust_ms=nullable(NUMBER),
    direction_deg=nullable(NUMBER),
    verdict=nullable(enum(Verdict)),
    final=nullable(BOOLEAN),
    suspect_gust_ms=noted(nullable(NUMBER), "A higher gust of the same storm, which is not trusted."),
    raw=nullable(TEXT),
    rules=array(TEXT),
    link=TEXT,
    opened_at=TIME,
    updated_at=nullable(TIME),
    resolved_at=nullable(TIME),
    update=INTEGER,
    silenced=BOOLEAN,
    acknowledged_at=nullable(TIME),
    acknowledged_by=nullable(TEXT),
    acknowledged_why=nullable(TEXT),
)
_MESSAGE = record(
    "AlertMessage",
    ALERT,
    message_id=TEXT,
    change=enum(Change),
    title=TEXT,
    station_name=nullable(TEXT),
    previous=nullable(mapping(SCALAR)),
    simulated=BOOLEAN,
)
_DELIVERY = record(
    "Delivery",
    id=INTEGER,
    channel=TEXT,
    alert=nullable(TEXT),
    message_id=nullable(TEXT),
    title=nullable(TEXT),
    state=enum(("waiting", "delivered", "failed")),
    queued_at=TIME,
    attempted_at=nullable(TIME),
    attempts=INTEGER,
    error=nullable(TEXT),
)
_ALERT_ID = parameters.text("id", "The alert's id.")
LIMIT = parameters.limit(100, operations.MAX_PAGE // 2)


class _Acknowledgement(Body):
    who: Name
    why: str = Field("", max_length=2000)


class _Resend(Body):
    ids: list[Annotated[int, Field(ge=1, lt=2**63)]] | None = Field(None, description="By default, all.")
    channel: Name | None = None


def list_alerts(call: Call) -> Json:
    """Alerts, the newest first."""
    filters = {name: call[name] for name in ("state", "station", "kind")}
    rows = call.database.run(operations.page, **filters, after=call["cursor"], limit=call["limit"] + 1)
    return paging.paged(rows, call["limit"], itemgetter("id"))


def get_alert(call: Call) -> Json:
    """One alert, with each of its updates and their deliveries."""
    return call.database.run(operations.one, call["id"])


def acknowledge_alert(call: Call) -> Json:
    """Say that someone is on it. Channels then hear only if it gets worse, and when it ends."""
    asked = read_body(_Acknowledgement, call.body)
    return call.database.run(operations.acknowledge, call["id"], asked.who, asked.why, call.now)


def list_failed_deliveries(call: Call) -> Json:
    """Deliveries whose last attempt failed, the newest first."""
    rows = call.database.run(operations.failed_deliveries, after=call["cursor"], limit=call["limit"] + 1)
    return paging.paged(rows, call["limit"], itemgetter("id"))


def resend_deliveries(call: Call) -> Json:
    """Try failed deliveries again at once, under their old message ids."""
    asked = read_body(_Resend, call.body)
    return {"queued": call.database.run(operations.resend, asked.ids, channel=asked.channel)}


ROUTES = (
    Route(
        f"{API}/alerts",
        list_alerts,
        page(ALERT),
        [
            parameters.choice("state", "Only alerts in this state.", operations.STATES),
            parameters.choice("kind", "Only this kind.", AlertKind),
            parameters.STATION,
            LIMIT,
            paging.cursor(_ALERT_ID.parse),
        ],
    ),
    Route(
        f"{API}/alerts/{{id}}",
        get_alert,
        record("AlertInFull", ALERT, updates=array(_MESSAGE), deliveries=array(_DELIVERY)),
        [_ALERT_ID],
    ),
    Route(
        f"{API}/alerts/{{id}}/acknowledge",
        acknowledge_alert,
        ALERT,
        [_ALERT_ID],
        method="POST",
        accepts=schema_of(_Acknowledgement),
    ),
    Route(f"{API}/deliveries/failed", list_failed_deliveries, page(_DELIVERY), [LIMIT, paging.NUMBER_CURSOR]),
    Route(
        f"{API}/deliveries/resend",
        resend_deliveries,
        record(queued=INTEGER),
        method="POST",
        accepts=schema_of(_Resend),
    ),
)
