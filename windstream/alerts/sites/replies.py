"""Sites, as the API and the command line give them."""

from datetime import datetime
from typing import Annotated, Literal

from windstream.alerts.replies import AlertJson
from windstream.model.geometry import ShapeName
from windstream.model.replies import TypedDict, noted
from windstream.model.serialise import Json
from windstream.model.sites import SiteState


class StationInReach(TypedDict):
    station: str
    name: str | None
    distance_km: float
    bearing_deg: Annotated[float | None, noted("From the site to the station; null if it is on the site.")]
    reporting: bool
    report_time: Annotated[datetime | None, noted("Of its last usable wind, if it has been live this week.")]
    gust_ms: float | None
    estimated: bool


class SiteJson(TypedDict):
    name: str
    state: SiteState
    shape: ShapeName
    geometry: Annotated[Json, noted("A GeoJSON geometry.")]
    radius_km: float
    warning_ms: float
    severe_ms: float
    all_clear_minutes: float
    repeat_after_minutes: float
    min_stations: int
    channels: Annotated[list[str] | None, noted("Null for all.")]
    page_watches: bool
    stations_reporting: int
    stations: Annotated[list[StationInReach], noted("Those in reach, the nearest first.")]
    alerts: Annotated[list[AlertJson], noted("Its open alerts: a gust's first, and a watch last.")]
    warnings: Annotated[list[str], noted("What in its settings may leave a gust unheard.")]


class SiteEdit(TypedDict):
    id: int
    site: str
    made_at: datetime
    who: str
    why: str
    action: Literal["added", "changed", "removed"]
    changed: Annotated[list[str], noted("The settings that differ, if the site was changed.")]
    before: Json | None
    after: Json | None


class SitesImported(TypedDict):
    added: list[str]
    changed: list[str]
    unchanged: list[str]
    warnings: list[str]
