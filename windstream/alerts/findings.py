"""Describe a storm against the alert thresholds. Pure functions."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from windstream.alerts.gusts import Gust, is_decided
from windstream.alerts.messages import speed, whereabouts
from windstream.alerts.thresholds import meets
from windstream.model.alerts import AlertKind, Finding, InReach, Severity, Thresholds
from windstream.model.times import format_time
from windstream.store.events import StoredEvent

_NO_VERDICT = "it has no verdict of its own, as a higher gust within hours of it is the event"


def assess(gusts: Sequence[Gust], thresholds: Sequence[Thresholds]) -> Finding | None:
    """Describe a storm by its top trusted gust, or else its top suspect one. None if no gust meets a threshold."""
    counting = [gust for gust in gusts if gust.counts_under(thresholds)]
    if not counting:
        return None
    lead = max(counting, key=lambda gust: (not gust.is_suspect, round(gust.gust_ms, 1), bool(gust.stored)))
    if lead.is_suspect:
        return _of_gust(lead, AlertKind.SUSPICIOUS_GUST, Severity.WARNING, "suspicious gust of {}")

    is_severe = any(meets(lead.gust_ms, each.severe_ms) and lead.counts_under([each]) for each in thresholds)
    severity = Severity.SEVERE if is_severe else Severity.WARNING
    finding = _of_gust(lead, AlertKind.HIGH_GUST, severity, "gust of {}")
    if rare := [(each.rare_years, each.rare_ms) for each in thresholds if meets(lead.gust_ms, each.rare_ms)]:
        summary = f"{finding.summary}, above the station's {max(rare)[0]:g}-year level"
        finding = replace(finding, kind=AlertKind.RARE_GUST, summary=summary)
    top_ms = max((gust.gust_ms for gust in counting if gust.is_suspect), default=0)
    if top_ms > lead.gust_ms:
        summary = f"{finding.summary}, and a suspicious one of {speed(top_ms)}"
        finding = replace(finding, suspect_gust_ms=top_ms, summary=summary)
    return finding


def assess_since(
    gusts: Sequence[Gust], returned_at: datetime, thresholds: Sequence[Thresholds]
) -> Finding | None:
    """Describe a storm by the gusts since its last lull, so that an earlier, higher gust does not hide them."""
    before = assess([gust for gust in gusts if gust.report_time < returned_at], thresholds)
    since = assess([gust for gust in gusts if gust.report_time >= returned_at], thresholds)
    if before is None or since is None or (before.is_suspicious and not since.is_suspicious):
        return assess(gusts, thresholds)
    summary = f"{since.summary}, after a lull; the earlier peak was {before.gust_ms:.1f} m/s"
    return replace(since, summary=summary, returned_at=returned_at)


def with_wind_unknown(finding: Finding, since: datetime) -> Finding:
    summary = (
        f"no usable report since {format_time(since)}, so the wind is unknown; last alert: {finding.summary}"
    )
    return replace(finding, summary=summary, wind_unknown_since=since)


def of_event(
    stored: StoredEvent, kind: AlertKind, severity: Severity, summary: str, origin: InReach | None = None
) -> Finding:
    """The finding for an event. The `{}` in `summary` is replaced by the speed."""
    event, judgement = stored.event, stored.judgement
    estimated = event.features.get("peak_kind") == "equivalent"
    return Finding(
        kind=kind,
        severity=severity,
        summary=summary.format(_gust_text(event.gust_ms, origin, estimated=estimated)),
        time=event.time,
        reasons=judgement.reasons,
        report_time=event.report_time,
        gust_ms=event.gust_ms,
        direction_deg=event.direction_deg,
        verdict=judgement.verdict,
        final=stored.final,
        by_operator=is_decided(stored),
        estimated=estimated,
        origin=origin,
    )


def _of_gust(gust: Gust, kind: AlertKind, severity: Severity, summary: str) -> Finding:
    if gust.stored:
        finding = of_event(gust.stored, kind, severity, summary, gust.origin)
    else:
        summary = summary.format(_gust_text(gust.gust_ms, gust.origin, estimated=gust.is_estimated))
        finding = Finding(kind, severity, summary, gust.stamped_at or gust.report_time, (_NO_VERDICT,))
        finding = replace(finding, gust_ms=gust.gust_ms, estimated=gust.is_estimated, origin=gust.origin)
    return replace(finding, report_time=gust.report_time, stamped_at=gust.stamped_at)


def _gust_text(gust_ms: float, origin: InReach | None, *, estimated: bool) -> str:
    return speed(gust_ms) + (", estimated from the mean wind" if estimated else "") + whereabouts(origin)
