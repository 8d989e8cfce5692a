"""The [alerts] table of windstream.toml."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from windstream.model.alerts import (
    ALL_CLEAR_MINUTES,
    REPEAT_AFTER_MINUTES,
    SEVERE_MS,
    SITE_ONLY_KINDS,
    WARNING_MS,
    AlertKind,
)
from windstream.model.errors import WindstreamError
from windstream.model.stations import Station, distance_km
from windstream.model.units import parse_speed
from windstream.settings.channels import ChannelName, ChannelSettings, SigningSecret, WebhookSettings, WebUrl
from windstream.settings.feeds import Names, StationIds
from windstream.settings.section import Section

LEAST_THRESHOLD_MS = 8.0  # weaker gusts make no event
SHORTHAND_CHANNEL = "webhook"
_HEARTBEAT_INTERVAL_S = 60


def _speed(value: object) -> float:
    try:
        speed_ms = parse_speed(str(value))
    except WindstreamError as error:
        raise ValueError(str(error)) from None
    if not LEAST_THRESHOLD_MS <= speed_ms <= 120:
        raise ValueError(f"{value!r} is not from {LEAST_THRESHOLD_MS:g} to 120 m/s: is its unit missing?")
    return speed_ms


Speed = Annotated[float, BeforeValidator(_speed)]


class Circle(Section):
    latitude: float = Field(ge=-90, le=90)
    longitude: float = Field(ge=-180, le=180)
    radius_km: float = Field(gt=0)

    def holds(self, station: Station) -> bool:
        if station.latitude is None or station.longitude is None:
            return False
        return (
            distance_km(self.latitude, self.longitude, station.latitude, station.longitude) <= self.radius_km
        )


class Rule(Section):
    """Speeds are in m/s once read."""

    name: str = Field(default="default", min_length=1)
    stations: StationIds = None
    states: Names = None
    near: Circle | None = None
    except_stations: StationIds = None
    kinds: frozenset[AlertKind] = frozenset(AlertKind).difference(SITE_ONLY_KINDS)
    warning: Speed = WARNING_MS
    severe: Speed | None = None
    suspicious: Speed | None = None  # by default, `warning`
    rare_years: float = Field(default=10, gt=1, le=10_000)
    all_clear_minutes: float = Field(default=ALL_CLEAR_MINUTES, ge=5, le=720)  # of observed calm
    repeat_after_minutes: float = Field(
        default=REPEAT_AFTER_MINUTES, ge=5, le=720
    )  # the lull before a new page
    channels: Names = None  # by default, all

    @property
    def severe_ms(self) -> float:
        return self.severe or max(SEVERE_MS, self.warning)

    @property
    def is_selective(self) -> bool:
        return (self.stations, self.states, self.near) != (None, None, None)

    def covers(self, station: Station) -> bool:
        ids = {station.id, *(station.aliases or ())}
        if ids.intersection(self.except_stations or ()):
            return False
        return (
            not self.is_selective
            or not ids.isdisjoint(self.stations or ())
            or (station.state or "").upper() in {state.upper() for state in self.states or ()}
            or (self.near is not None and self.near.holds(station))
        )

    @model_validator(mode="before")
    @classmethod
    def _warning_follows_a_low_severe(cls, values: Any) -> Any:
        if isinstance(values, dict) and values.get("severe") and "warning" not in values:
            return values | {"warning": min(_speed(values["severe"]), cls.model_fields["warning"].default)}
        return values

    @model_validator(mode="after")
    def _kinds_are_for_stations(self) -> Self:
        if misplaced := self.kinds.intersection(SITE_ONLY_KINDS):
            raise ValueError(f"{min(misplaced)} is raised by a site, not by a rule: see `windstream sites`")
        return self

    @model_validator(mode="after")
    def _levels_in_order(self) -> Self:
        if self.severe_ms < self.warning:
            raise ValueError(f"severe, {self.severe_ms:.1f} m/s, is below warning, {self.warning:.1f} m/s")
        return self


class AlertSettings(Section):
    webhook_url: WebUrl | None = None  # the short way to one channel, named "webhook"
    webhook_secret: SigningSecret | None = None
    channels: dict[ChannelName, ChannelSettings] = Field(default_factory=dict)
    rules: tuple[Rule, ...] = (Rule(),)
    max_age_hours: float = Field(default=3, gt=0, le=8)  # a storm that ended longer ago opens no alert
    silent_hours: int = Field(default=6, ge=1, le=72)
    feed_down_minutes: float = Field(default=10, gt=0, le=1440)
    heartbeat_url: WebUrl | None = None
    heartbeat_interval_s: float = Field(default=_HEARTBEAT_INTERVAL_S, ge=5, le=86_400)

    @property
    def all_channels(self) -> dict[str, ChannelSettings]:
        if self.webhook_url is None:
            return self.channels
        webhook = WebhookSettings(url=self.webhook_url, secret=self.webhook_secret)
        return {SHORTHAND_CHANNEL: webhook, **self.channels}

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        if self.webhook_secret and not self.webhook_url:
            raise ValueError("webhook_secret needs webhook_url")
        if self.heartbeat_interval_s != _HEARTBEAT_INTERVAL_S and not self.heartbeat_url:
            raise ValueError("heartbeat_interval_s needs heartbeat_url")
        if self.webhook_url and SHORTHAND_CHANNEL in self.channels:
            raise ValueError(f"webhook_url makes a channel named {SHORTHAND_CHANNEL}: rename the other one")
        names = [rule.name for rule in self.rules]
        for rule in self.rules:
            if names.count(rule.name) > 1:
                raise ValueError(f"two rules are named {rule.name!r}: give each its own name")
            for channel in rule.channels or ():
                if channel not in self.all_channels:
                    raise ValueError(
                        f"the rule {rule.name!r} names a channel {channel!r}, which is not set up"
                    )
        return self
