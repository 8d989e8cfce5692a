"""Alerts, their acknowledgement, and the deliveries that failed."""

from operator import itemgetter
from typing import Annotated

from pydantic import Field

from windstream.alerts import operations
from windstream.alerts.options import AlertFilter, Limit
from windstream.alerts.replies import AlertInFull, AlertJson, Delivery
from windstream.model.options import Text, option
from windstream.model.replies import TypedDict
from windstream.web.bodies import Body, Name
from windstream.web.paging import NumberCursor, Page, cursor_of, page_of
from windstream.web.routing import API, Call, Route

_AlertId = Annotated[Text, option("The alert's id.", "id")]
_AlertCursor = Annotated[str | None, cursor_of(Text)]


class _Acknowledgement(Body):
    who: Name
    why: str = Field("", max_length=2000)


class _Resend(Body):
    ids: list[Annotated[int, Field(ge=1, lt=2**63)]] | None = Field(None, description="By default, all.")
    channel: Name | None = None


class _Resent(TypedDict):
    queued: int


def list_alerts(
    call: Call, only: AlertFilter, limit: Limit = 100, cursor: _AlertCursor = None
) -> Page[AlertJson]:
    """Alerts, the newest first."""
    rows = call.database.run(operations.list_alerts, only, cursor, limit + 1)
    return page_of(rows, limit, itemgetter("id"))


def get_alert(call: Call, alert: _AlertId) -> AlertInFull:
    """One alert, with each of its updates and their deliveries."""
    return call.database.run(operations.get_alert, alert)


def acknowledge_alert(call: Call, alert: _AlertId, body: _Acknowledgement) -> AlertJson:
    """Record who is handling an alert. Channels are then notified only if it gets worse, and when it ends."""
    return call.database.run(operations.acknowledge, alert, body.who, body.why, call.now)


def list_failed_deliveries(call: Call, limit: Limit = 100, cursor: NumberCursor = None) -> Page[Delivery]:
    """Deliveries whose last attempt failed or whose channel is held, the newest first."""
    rows = call.database.run(operations.failed_deliveries, after=cursor, limit=limit + 1)
    return page_of(rows, limit, itemgetter("id"))


def resend_deliveries(call: Call, body: _Resend) -> _Resent:
    """Try failed deliveries again at once, under their old message ids, and lift their channel's hold."""
    return {"queued": call.database.run(operations.resend, body.ids, channel=body.channel)}


ROUTES = (
    Route(f"{API}/alerts", list_alerts),
    Route(f"{API}/alerts/{{id}}", get_alert),
    Route(f"{API}/alerts/{{id}}/acknowledge", acknowledge_alert, method="POST"),
    Route(f"{API}/deliveries/failed", list_failed_deliveries),
    Route(f"{API}/deliveries/resend", resend_deliveries, method="POST"),
)
