"""The state of a storm's alert, given its station's gusts: its extent, its findings, and whether it is over."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from datetime import datetime, timedelta

from windstream.alerts.episodes import LAPSE_AFTER, Storm, group_into_storms
from windstream.alerts.findings import assess, assess_since, with_wind_unknown
from windstream.alerts.gusts import Gust
from windstream.alerts.intervals import arrival
from windstream.alerts.thresholds import by_channel
from windstream.model.alerts import RECORD, Alert, Finding, Thresholds

_LEAST_OPEN = timedelta(minutes=30)  # for someone to see a gust that arrived together with the calm after it


def updated(
    old: Alert,
    gusts: Sequence[Gust],
    now: datetime,
    retracted: Callable[[Finding], Finding],
    *,
    before: datetime | None = None,
    reopen_since: datetime | None = None,
    stopped: bool = False,
) -> Alert:
    """The alert as these gusts leave it. It never shrinks, so it keeps its id.

    It takes no gust from `before` on, where the next alert begins. If resolved, it reopens only for a gust since
    `reopen_since`. `stopped` says that the station has just been found to have stopped reporting.
    """
    alert, lapsed_after = copy(old), None
    for storm in group_into_storms(gusts, alert.terms):
        if storm.first_time <= old.last_time and storm.last_time >= old.first_time:
            lapsed_after = storm.lapsed_after
            times = [gust.report_time for gust in storm.gusts if before is None or gust.report_time < before]
            alert.first_time, alert.last_time = (
                min([alert.first_time, *times]),
                max([alert.last_time, *times]),
            )
    last_seen = lapsed_after or (gusts[-1].report_time if gusts else alert.last_time)
    unknown_since = old.findings[RECORD].wind_unknown_since if old.findings else None
    was_unknown = unknown_since is not None and last_seen <= unknown_since
    lapses_at = (arrival(gusts[-1], now) if gusts else last_seen) + LAPSE_AFTER
    has_lapsed = lapsed_after is not None or (stopped and now >= lapses_at)
    is_unknown = was_unknown or (old.firing and (stopped or has_lapsed))
    is_recent = reopen_since is not None and alert.last_time >= reopen_since
    may_fire = (old.firing or is_recent) and not has_lapsed

    def find(thresholds: Sequence[Thresholds]) -> Finding | None:
        own = [gust for gust in gusts if alert.first_time <= gust.report_time <= alert.last_time]
        whole = assess(own, thresholds)
        if whole is None:
            return None
        storm = [each for each in group_into_storms(gusts, thresholds) if each.first_time <= alert.last_time][
            -1
        ]
        if _is_over(storm, thresholds, alert.opened_at, now):
            return replace(whole, cleared=True)
        lull_ended = max(time for time in (storm.first_time, *storm.returns) if time <= alert.last_time)
        finding = (may_fire and assess_since(own, lull_ended, thresholds)) or whole
        return with_wind_unknown(finding, last_seen) if is_unknown else finding

    alert.findings = by_channel(alert.terms, find)
    for channel in old.findings.keys() - alert.findings.keys():
        alert.findings[channel] = retracted(old.findings[channel])
    if may_fire and alert.finding.is_active:
        alert.resolved_at, alert.ends_at = None, lapses_at
    else:
        alert.resolved_at = old.resolved_at or now
    return alert


def _is_over(storm: Storm, thresholds: Sequence[Thresholds], opened_at: datetime, now: datetime) -> bool:
    if storm.cleared_at is None:
        return False
    least_open = min(_LEAST_OPEN, *(timedelta(minutes=each.all_clear_minutes) for each in thresholds))
    # A time in the future was taken from a clock that has since been put back.
    known_since = [time for time in (storm.gusts[-1].received_at, opened_at) if time <= now]
    return all(now - time >= least_open for time in known_since)
