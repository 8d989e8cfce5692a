"""An alert, and what each channel was last sent about it. The field names are stored as JSON keys."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from hashlib import blake2b

from windstream.model.events import Verdict
from windstream.model.units import KNOT_MS

RECORD = ""  # the pseudo-channel of the alert's own history, which records every change
WARNING_MS = 20.0  # Beaufort's strong gale, at which damage begins, is 20.8 m/s
SEVERE_MS = 50 * KNOT_MS  # the gust of a severe thunderstorm
ALL_CLEAR_MINUTES = 180.0  # as long as separates two events of gale force
REPEAT_AFTER_MINUTES = 60.0


class AlertKind(StrEnum):
    HIGH_GUST = "high_gust"
    SUSPICIOUS_GUST = "suspicious_gust"
    RARE_GUST = "rare_gust"
    VALUE_WITHDRAWN = "value_withdrawn"
    STATION_SILENT = "station_silent"
    STATION_UNHEALTHY = "station_unhealthy"
    FEED_DOWN = "feed_down"
    SITE_WATCH = "site_watch"
    SITE_BLIND = "site_blind"


# One storm may be each of these in turn. An alert of any other kind keeps its kind.
STORM_KINDS = (AlertKind.HIGH_GUST, AlertKind.SUSPICIOUS_GUST, AlertKind.RARE_GUST)
SITE_ONLY_KINDS = (AlertKind.SITE_WATCH, AlertKind.SITE_BLIND)  # no rule raises these


class Severity(StrEnum):
    INFO = "info"
    WARNING = "warning"
    SEVERE = "severe"

    @property
    def rank(self) -> int:
        return list(Severity).index(self)


class Change(StrEnum):
    FIRED = "fired"
    ESCALATED = "escalated"
    VERDICT_CHANGED = "verdict_changed"
    CORRECTED = "corrected"
    RESUMED = "resumed"
    RESOLVED = "resolved"


@dataclass(frozen=True)
class Thresholds:
    """One rule as it applies to one station, or a site's settings. A kind that the rule leaves out has no threshold."""

    rule: str
    channels: dict[str, Severity]  # with the least severity that each wants
    severe_ms: float
    warning_ms: float | None = None
    suspicious_ms: float | None = None
    rare_ms: float | None = None
    rare_years: float | None = None
    all_clear_minutes: float = ALL_CLEAR_MINUTES
    repeat_after_minutes: float = REPEAT_AFTER_MINUTES
    min_stations: int = 1  # that must be reporting for calm to count
    per_storm: tuple[str, ...] = ()  # the channels that want one alert a storm


@dataclass(frozen=True)
class InReach:
    """A station as seen from the nearest point of a site."""

    station: str
    name: str | None
    distance_km: float
    bearing_deg: float | None  # None at or inside the site


@dataclass(frozen=True)
class Finding:
    """An alert's current description: its kind, its severity, and the gust or condition behind it."""

    kind: AlertKind
    severity: Severity
    summary: str
    time: datetime
    reasons: tuple[str, ...] = ()
    report_time: datetime | None = None
    gust_ms: float | None = None
    direction_deg: float | None = None
    verdict: Verdict | None = None
    final: bool | None = None
    by_operator: bool = False  # a person gave the verdict
    suspect_gust_ms: float | None = None  # a higher gust of the same storm, which we do not trust
    raw: str | None = None
    stands: bool = True  # false once a correction or a verdict has taken away the cause
    cleared: bool = False  # calm has been observed for the all-clear time
    returned_at: datetime | None = None  # the gust came back after a lull, and this describes the time since
    wind_unknown_since: datetime | None = None  # the last usable report of a station that has stopped
    estimated: bool = False  # no gust was reported: `gust_ms` is the equivalent gust of the mean wind
    probability: float | None = None  # of a gust, in a watch
    origin: InReach | None = None  # in a site's or a whole storm's alert, the station that had the gust
    stamped_at: datetime | None = (
        None  # the report's own time, if `report_time` is corrected for a wrong clock
    )

    @property
    def is_active(self) -> bool:
        return self.stands and not self.cleared

    @property
    def is_suspicious(self) -> bool:
        return self.kind == AlertKind.SUSPICIOUS_GUST or self.verdict == Verdict.SUSPECT


@dataclass(frozen=True)
class Notified:
    finding: Finding
    firing: bool


@dataclass
class Alert:
    """It stores the thresholds (`terms`) and URL that it opened with, so any process can update it."""

    id: str
    station: str | None
    feed: str | None
    first_time: datetime  # of the reports that it is about
    last_time: datetime
    opened_at: datetime
    terms: list[Thresholds]
    base_url: str
    ends_at: datetime | None = None  # when it ends if nothing more is reported
    resolved_at: datetime | None = None
    findings: dict[str, Finding] = field(default_factory=dict)  # by channel, as their rules differ
    told: dict[str, Notified] = field(default_factory=dict)  # what each channel was last sent
    updates: int = 0
    updated_at: datetime | None = None
    silenced: bool = False  # a silence is withholding a message from a channel
    acknowledged_at: datetime | None = None
    acknowledged_by: str | None = None
    acknowledged_why: str | None = None
    site: str | None = None  # an alert about a site has no `station` of its own
    clock_offsets_s: dict[str, float] = field(default_factory=dict)  # of a site's stations, as when it opened
    storm_alerts: tuple[
        str, ...
    ] = ()  # the whole storms' alerts that this station's feeds, the current one last
    # Only in a whole storm's alert, which has no `station` of its own:
    storm: str | None = None
    members: dict[str, dict[str, Notified]] = field(default_factory=dict)  # by channel and station's alert

    @property
    def finding(self) -> Finding:
        return self.findings[RECORD]

    @property
    def firing(self) -> bool:
        return self.resolved_at is None

    def station_of(self, finding: Finding) -> str | None:
        return finding.origin.station if finding.origin else self.station

    def report_of(self, finding: Finding) -> tuple[str, datetime]:
        """The station and time of the report behind a finding, if it has one."""
        return self.station_of(finding) or "", finding.stamped_at or finding.report_time or finding.time

    def is_for(self, channel: str, finding: Finding) -> bool:
        """Whether the finding is severe enough for the channel."""
        wanted = (rule.channels[channel] for rule in self.terms if channel in rule.channels)
        return finding.severity.rank >= next(wanted, Severity.INFO).rank


def alert_id(topic: str, place: str, since: datetime) -> str:
    """A deterministic id, so that every process that finds the same problem opens the same alert."""
    return blake2b(f"{topic} {place} {since.timestamp():.0f}".encode(), digest_size=8).hexdigest()
