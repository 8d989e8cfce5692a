"""Alerts, silences and deliveries, as the API and the command line give them."""

from datetime import datetime
from typing import Annotated, Literal

from windstream.model.alerts import AlertKind, Change, Severity
from windstream.model.events import Verdict
from windstream.model.replies import Scalar, TypedDict, noted

State = Literal["firing", "resolved"]


class AlertJson(TypedDict):
    id: str
    state: State
    station: str | None
    feed: str | None
    site: Annotated[str | None, noted("Set if the alert is about a site. `station` then had the gust.")]
    storm: Annotated[str | None, noted("In the alert on a whole storm, its id, once it has a gale.")]
    stations: Annotated[
        list[str] | None, noted("Set if the alert is on a whole storm. `station` then had the top gust.")
    ]
    kind: AlertKind
    severity: Severity
    summary: str
    time: datetime
    reasons: list[str]
    report_time: datetime | None
    gust_ms: float | None
    estimated: Annotated[bool, noted("No gust was reported: this is the equivalent gust of the mean wind.")]
    direction_deg: float | None
    distance_km: Annotated[float | None, noted("From the site to the station.")]
    bearing_deg: Annotated[float | None, noted("From the site to the station; null if it is on the site.")]
    verdict: Verdict | None
    final: bool | None
    probability: Annotated[
        float | None, noted("In a watch, of a gust over the site's threshold within 3 hours.")
    ]
    suspect_gust_ms: Annotated[float | None, noted("A higher gust of the same storm, which is not trusted.")]
    returned_at: Annotated[datetime | None, noted("When the gust came back after a lull.")]
    wind_unknown_since: Annotated[
        datetime | None,
        noted("The last usable report of a station that has stopped. If set, `resolved` is no all-clear."),
    ]
    raw: str | None
    rules: list[str]
    link: str
    opened_at: datetime
    updated_at: datetime | None
    resolved_at: datetime | None
    update: int
    silenced: bool
    acknowledged_at: datetime | None
    acknowledged_by: str | None
    acknowledged_why: str | None


class AlertMessage(AlertJson):
    message_id: str
    change: Change
    title: str
    station_name: str | None
    previous: dict[str, Scalar] | None
    simulated: bool


class Delivery(TypedDict):
    id: int
    channel: str
    alert: str | None
    message_id: str | None
    title: str | None
    state: Literal["waiting", "delivered", "failed"]
    queued_at: datetime
    attempted_at: datetime | None
    attempts: int
    held_until: Annotated[
        datetime | None, noted("The receiver has asked the whole channel to wait until then.")
    ]
    error: str | None


class AlertInFull(AlertJson):
    updates: list[AlertMessage]
    deliveries: list[Delivery]


class Silence(TypedDict):
    id: int
    station: str | None
    feed: str | None
    site: str | None
    kind: AlertKind | None
    starts_at: datetime
    ends_at: datetime
    who: str
    why: str


class CheckedSilence(Silence):
    warning: Annotated[str | None, noted("Set if the silence can match nothing, or hides too much.")]
