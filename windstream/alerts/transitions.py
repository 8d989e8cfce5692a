"""Decide whether an alert has changed enough since its last message to send another."""

from windstream.model.alerts import AlertKind, Change, Finding, Notified
from windstream.model.events import Verdict

ESCALATION_MS = 5.0  # about 10 kt; a storm that creeps up by less only changes the dashboard


def change_since(notified: Notified | None, found: Finding, *, firing: bool) -> Change | None:
    if firing and (notified is None or not notified.firing):
        return Change.FIRED
    if notified is None or not (notified.finding.stands or found.stands):
        return None
    was = notified.finding
    if notified.firing and not firing and found.stands:
        return Change.RESOLVED

    if firing and _has_gone_silent(was, found):
        return Change.ESCALATED
    if firing and _has_returned(was, found):
        return Change.FIRED
    if firing and was.returned_at and (found.report_time or found.time) < was.returned_at:
        return Change.CORRECTED  # the gust that returned no longer counts

    same_report = found.report_time == was.report_time and _station(found) == _station(was)
    is_new_verdict = _is_new_verdict(was, found)
    if firing and is_worse(was, found):
        only_the_verdict = same_report and found.gust_ms == was.gust_ms and is_new_verdict
        return Change.VERDICT_CHANGED if only_the_verdict else Change.ESCALATED
    if _top_ms(found) < _top_ms(was) or (same_report and found.gust_ms != was.gust_ms):
        return Change.CORRECTED
    if is_new_verdict:
        return Change.VERDICT_CHANGED
    return Change.RESUMED if firing and was.wind_unknown_since and not found.wind_unknown_since else None


def is_worse(was: Finding, found: Finding) -> bool:
    """Whether the alert has escalated, which also cancels an acknowledgement."""
    return (
        found.severity.rank > was.severity.rank
        or (found.kind == AlertKind.RARE_GUST and was.kind != AlertKind.RARE_GUST)
        or (was.is_suspicious and not found.is_suspicious)
        or _has_returned(was, found)
        or _has_gone_silent(was, found)
        or (found.gust_ms or 0) >= (was.gust_ms or 0) + ESCALATION_MS
        or _top_ms(found) >= _top_ms(was) + ESCALATION_MS
    )


def _has_returned(was: Finding, found: Finding) -> bool:
    return found.returned_at is not None and found.returned_at > (was.report_time or was.time)


def _has_gone_silent(was: Finding, found: Finding) -> bool:
    return found.wind_unknown_since not in (None, was.wind_unknown_since)


def _is_new_verdict(was: Finding, found: Finding) -> bool:
    """A change to or from suspect is sent at once. A change of storm type waits until the verdict is final."""
    lead_is_now_suspect = (found.gust_ms or 0) < (was.gust_ms or 0) <= (found.suspect_gust_ms or 0)
    if found.stands != was.stands or lead_is_now_suspect:
        return True
    if (
        found.verdict is None or found.origin
    ):  # the gust is no peak, or a site's, whose stations differ in type
        return found.is_suspicious != was.is_suspicious
    return found.verdict != was.verdict and (
        Verdict.SUSPECT in (was.verdict, found.verdict)
        or was.verdict == Verdict.UNDETERMINED
        or found.by_operator
        or was.by_operator
        or bool(found.final)
    )


def _station(finding: Finding) -> str | None:
    return finding.origin.station if finding.origin else None


def _top_ms(finding: Finding) -> float:
    return finding.suspect_gust_ms or finding.gust_ms or 0
