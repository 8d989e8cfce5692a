"""Group gusts into storms, and assess each storm against the alert thresholds. Pure functions."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

from windstream.alerts.messages import speed
from windstream.alerts.thresholds import least_gust_ms, meets
from windstream.model.alerts import AlertKind, Finding, Severity, Thresholds
from windstream.model.decisions import OPERATOR_RULE
from windstream.model.events import Verdict
from windstream.store.events import StoredEvent
from windstream.storms.peaks import GALE_MS, GALE_SEPARATION_S, SEPARATION_S

LONGEST_STORM_GAP = timedelta(seconds=SEPARATION_S)


class Gust(NamedTuple):
    """A strong gust. Only a peak has an event; the other gusts keep a long gale from splitting into several storms."""

    report_time: datetime
    gust_ms: float
    stored: StoredEvent | None = None

    @property
    def is_suspect(self) -> bool:
        return self.stored is not None and self.stored.judgement.verdict == Verdict.SUSPECT

    def counts_under(self, thresholds: Sequence[Thresholds]) -> bool:
        if not self.is_suspect:
            return any(meets(self.gust_ms, ms) for own in thresholds for ms in (own.warning_ms, own.rare_ms))
        is_rejected = self.stored is not None and _is_decided(self.stored)
        return not is_rejected and any(meets(self.gust_ms, each.suspicious_ms) for each in thresholds)


def storm_gap(thresholds: Sequence[Thresholds]) -> timedelta:
    """The time without a strong gust that ends a storm. It equals the least separation of two peaks."""
    return timedelta(seconds=GALE_SEPARATION_S) if least_gust_ms(thresholds) >= GALE_MS else LONGEST_STORM_GAP


def group_into_storms(gusts: Sequence[Gust], thresholds: Sequence[Thresholds]) -> list[list[Gust]]:
    """Split gusts, given in time order, at each storm gap. Only storms with at least one event are returned."""
    storms: list[list[Gust]] = []
    longest = storm_gap(thresholds)
    for gust in gusts:
        if gust.counts_under(thresholds):
            if not storms or gust.report_time - storms[-1][-1].report_time > longest:
                storms.append([])
            storms[-1].append(gust)
    return [storm for storm in storms if any(gust.stored for gust in storm)]


def assess(gusts: Sequence[Gust], thresholds: Sequence[Thresholds]) -> Finding | None:
    """Describe a storm by its top trusted gust, or else its top suspect one. None if no gust meets a threshold."""
    counting = [gust for gust in gusts if gust.stored and gust.counts_under(thresholds)]
    lead = max(counting, key=lambda gust: (not gust.is_suspect, gust.gust_ms), default=None)
    if lead is None or lead.stored is None:
        return None
    if lead.is_suspect:
        return of_event(lead.stored, AlertKind.SUSPICIOUS_GUST, Severity.WARNING, "suspicious gust of {}")

    is_severe = any(meets(lead.gust_ms, each.severe_ms) and lead.counts_under([each]) for each in thresholds)
    severity = Severity.SEVERE if is_severe else Severity.WARNING
    finding = of_event(lead.stored, AlertKind.HIGH_GUST, severity, "gust of {}")
    if rare := [(each.rare_years, each.rare_ms) for each in thresholds if meets(lead.gust_ms, each.rare_ms)]:
        summary = f"{finding.summary}, above the station's {max(rare)[0]:g}-year level"
        finding = replace(finding, kind=AlertKind.RARE_GUST, summary=summary)
    top_ms = max(gust.gust_ms for gust in counting)
    if top_ms > lead.gust_ms:
        summary = f"{finding.summary}, and a suspicious one of {speed(top_ms)}"
        finding = replace(finding, suspect_gust_ms=top_ms, summary=summary)
    return finding


def of_event(stored: StoredEvent, kind: AlertKind, severity: Severity, summary: str) -> Finding:
    """The finding for an event. The `{}` in `summary` is replaced by the speed."""
    event, judgement = stored.event, stored.judgement
    return Finding(
        kind=kind,
        severity=severity,
        summary=summary.format(speed(event.gust_ms)),
        time=event.time,
        reasons=judgement.reasons,
        report_time=event.report_time,
        gust_ms=event.gust_ms,
        direction_deg=event.direction_deg,
        verdict=judgement.verdict,
        final=stored.final,
        by_operator=_is_decided(stored),
    )


def _is_decided(stored: StoredEvent) -> bool:
    """An operator gave the verdict, or rejected the wind."""
    return stored.judgement.rule.startswith(OPERATOR_RULE)
