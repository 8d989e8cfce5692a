"""The [feeds] table of windstream.toml. Every `url` is a base, to which the collector adds its routes."""

import re
from pathlib import Path
from typing import Annotated, Self
from urllib.parse import urlsplit

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    SecretStr,
    ValidationInfo,
    field_validator,
    model_validator,
)

from windstream.settings.section import Section, split_commas

LIVE_FEEDS = ("awc", "awc-cache", "noaa", "redemet", "inmet-api", "inmet-wis2", "own")


def _base_url(*schemes: str) -> AfterValidator:
    def check(url: str) -> str:
        parts = urlsplit(url.strip())
        if parts.scheme not in schemes or not parts.hostname or parts.port == 0 or parts.query:
            raise ValueError(f"write {' or '.join(f'{scheme}://HOST' for scheme in schemes)}")
        return url.strip().rstrip("/")

    return AfterValidator(check)


def _station_id(text: str) -> str:
    if not re.fullmatch(r"[\w-]+", text, re.ASCII):
        raise ValueError(f"{text!r} is not a station id")
    return text.upper()


def _trimmed(secret: SecretStr | None) -> SecretStr | None:
    text = secret.get_secret_value().strip() if secret else ""
    return SecretStr(text) if text else None


HttpUrl = Annotated[str, _base_url("https", "http")]
MqttUrl = Annotated[str, _base_url("mqtts", "mqtt")]
Seconds = Annotated[float, Field(gt=0, le=86400)]
Pause = Annotated[float, Field(ge=0, le=3600)]
Key = Annotated[SecretStr | None, AfterValidator(_trimmed)]
UserAgent = Annotated[str, Field(pattern=r"^[!-~]([ -~]{0,298}[!-~])?$")]
Names = Annotated[tuple[str, ...] | None, BeforeValidator(split_commas)]
StationIds = Annotated[
    tuple[Annotated[str, AfterValidator(_station_id)], ...] | None, BeforeValidator(split_commas)
]


class HttpSource(Section):
    url: HttpUrl
    timeout_s: Seconds = 30  # of silence; a whole reply may take ten times this
    request_gap_s: Pause = 1.0
    max_reply_mb: float = Field(default=64, gt=0)
    user_agent: UserAgent | None = None  # by default, that of [feeds]


class LiveFeed(Section):
    enabled: bool = True
    stations: StationIds = None  # keep only these

    def missing(self) -> str | None:
        """The name of the setting without which this feed cannot run."""
        return None


class PolledFeed(HttpSource, LiveFeed):
    interval_s: Seconds = 60
    first_start_hours: float = Field(default=24, ge=0, le=720)  # so that the first verdicts have a past


class AwcSettings(PolledFeed):
    url: HttpUrl = "https://aviationweather.gov"
    request_gap_s: Pause = 0.75  # the limit is 100 requests a minute
    bbox: tuple[float, float, float, float] = (-56, -92, 13, -32)  # South America; `stations` replaces it

    @field_validator("bbox")
    @classmethod
    def _on_the_globe(cls, bbox: tuple[float, ...]) -> tuple[float, ...]:
        south, west, north, east = bbox
        if not (-90 <= south < north <= 90 and -180 <= west < east <= 180):
            raise ValueError("write [south, west, north, east] in degrees")
        return bbox


class AwcCacheSettings(PolledFeed):
    url: HttpUrl = "https://aviationweather.gov"
    enabled: bool = False


class NoaaSettings(PolledFeed):
    url: HttpUrl = "https://tgftp.nws.noaa.gov"
    enabled: bool = False
    interval_s: Seconds = 300


class RedemetSettings(PolledFeed):
    url: HttpUrl = "https://api-redemet.decea.mil.br"
    api_key: Key = None

    def missing(self) -> str | None:
        return None if self.api_key else "api_key"


class InmetApiSettings(PolledFeed):
    url: HttpUrl = "https://apitempo.inmet.gov.br"
    token: Key = None
    interval_s: Seconds = 300
    request_gap_s: Pause = 2.0

    def missing(self) -> str | None:
        return None if self.token else "token"


class PushedFeed(LiveFeed):
    url: MqttUrl | None = None
    topic: str
    username: str | None = None
    password: SecretStr | None = None
    client_id: str | None = None  # by default one is made up, and kept in the feed's cursor
    ca_file: Path | None = None

    def missing(self) -> str | None:
        return None if self.url else "url"

    @field_validator("url")
    @classmethod
    def _no_login(cls, url: str | None) -> str | None:
        if url and "@" in url:
            raise ValueError("give the login as username and password, not in the URL")
        return url

    @field_validator("topic")
    @classmethod
    def _topic_filter(cls, topic: str) -> str:
        if not topic or not re.fullmatch(r"((\+|[^/+#]*)/)*(\+|#|[^/+#]*)", topic):
            raise ValueError("+ must be a whole level of the topic, and # the whole last one")
        return topic


class InmetWis2Settings(PushedFeed):
    url: MqttUrl | None = "mqtts://globalbroker.meteo.fr:8883"
    topic: str = "cache/a/wis2/br-inmet/data/core/weather/surface-based-observations/synop"
    username: str | None = "everyone"  # WMO's published public login
    password: SecretStr | None = SecretStr("everyone")
    link_hosts: Names = ("wis2bra.inmet.gov.br", "wis2.dwd.de")  # where a notification's link may lead


class OwnSettings(PushedFeed):
    topic: str = "windstream/reports/#"


class IemSettings(HttpSource):
    url: HttpUrl = "https://mesonet.agron.iastate.edu"
    timeout_s: Seconds = 120
    request_gap_s: Pause = 1.1  # the limit is one request a second


class InmetPortalSettings(HttpSource):
    url: HttpUrl = "https://portal.inmet.gov.br"
    timeout_s: Seconds = 300
    max_reply_mb: float = Field(default=512, gt=0)  # a year is about 100 MB


class InmetNodeSettings(HttpSource):
    url: HttpUrl = "https://wis2bra.inmet.gov.br"
    timeout_s: Seconds = 60


class GhcnhSettings(HttpSource):
    url: HttpUrl = "https://www.ncei.noaa.gov"
    timeout_s: Seconds = 120
    max_reply_mb: float = Field(default=256, gt=0)  # an aerodrome's year is about 10 MB


class FeedSettings(Section):
    model_config = ConfigDict(validate_default=True)

    only: Names = None  # run exactly these feeds, whatever their `enabled` says
    user_agent: UserAgent | None = None
    awc: AwcSettings = AwcSettings()
    awc_cache: AwcCacheSettings = AwcCacheSettings()
    noaa: NoaaSettings = NoaaSettings()
    redemet: RedemetSettings = RedemetSettings()
    inmet_api: InmetApiSettings = InmetApiSettings()
    inmet_wis2: InmetWis2Settings = InmetWis2Settings()
    own: OwnSettings = OwnSettings()
    iem: IemSettings = IemSettings()
    inmet_portal: InmetPortalSettings = InmetPortalSettings()
    inmet_node: InmetNodeSettings = InmetNodeSettings()
    ghcnh: GhcnhSettings = GhcnhSettings()

    def live(self, name: str) -> LiveFeed:
        """The table of the feed with this source name."""
        feed: LiveFeed = getattr(self, name.replace("-", "_"))
        return feed

    def is_on(self, name: str) -> bool:
        if self.only is not None:
            return name in self.only
        return self.live(name).enabled and not self.live(name).missing()

    @field_validator("only")
    @classmethod
    def _known_feeds(cls, names: tuple[str, ...] | None) -> tuple[str, ...] | None:
        if names is None:
            return None
        names = tuple(name.lower().replace("_", "-") for name in names)
        for name in names:
            if name not in LIVE_FEEDS:
                raise ValueError(f"there is no feed {name!r}: choose from {', '.join(LIVE_FEEDS)}")
        return names

    @field_validator("*")
    @classmethod
    def _hand_down_user_agent(cls, table: object, info: ValidationInfo) -> object:
        shared = info.data.get("user_agent")
        if isinstance(table, HttpSource) and shared and not table.user_agent:
            return table.model_copy(update={"user_agent": shared})
        return table

    @model_validator(mode="after")
    def _chosen_feeds_can_run(self) -> Self:
        for name in self.only or ():
            if missing := self.live(name).missing():
                raise ValueError(f"only names {name}, which needs feeds.{name.replace('-', '_')}.{missing}")
        return self
