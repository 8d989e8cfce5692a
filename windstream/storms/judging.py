"""Give each chosen gust its verdict, and make it an Event."""

import numpy as np

from windstream.model.events import Event, Judgement, Verdict
from windstream.model.series import CheckedSeries, IntArray, Series
from windstream.model.times import DAY_S, from_seconds
from windstream.quality import CHECKS, WIND_CHECKS
from windstream.quality.registry import check_bits
from windstream.quality.usable import REJECTED
from windstream.storms.evidence import as_mappings, evidence
from windstream.storms.features import describe
from windstream.storms.rules import Rule, doubts, storm_types

# These checks fail only when nothing corroborates the gust, so a neighbour may overturn them.
_RESCUABLE_CHECKS = check_bits(
    "excessive_variability", "implausible_gust_factor", "minute_gust_unreported", "repeated_report"
)


def judge(checked: CheckedSeries, passed: Series, trusted: Series, rows: IntArray) -> list[Event]:
    """The events of `rows`, each judged against the trusted values around it."""
    series = checked.series
    features = describe(series, passed, trusted, rows)
    is_peak_wind = features.peak_kind == "peak_wind"
    ages_s = np.where(is_peak_wind, np.fmin(np.fmax(series.peak_age_s[rows], 0), DAY_S), 0).tolist()
    directions = np.where(is_peak_wind, series.peak_direction_deg[rows], trusted.direction_deg[rows]).tolist()
    failed = np.where(features.operator_accepted, 0, checked.failed[rows] & WIND_CHECKS).tolist()
    rejected = (series.notes[rows] & REJECTED != 0).tolist()
    tracks, seconds, gusts_ms = (
        series.track[rows].tolist(),
        series.time[rows].tolist(),
        features.peak_ms.tolist(),
    )
    fingerprints, doubted, if_real = (
        series.fingerprint[rows].tolist(),
        doubts(features),
        storm_types(features),
    )

    events = []
    for at, values in enumerate(as_mappings(features)):
        values["rule_if_real"] = if_real[at].name
        judgement, rescuable = _judgement(
            rejected[at], failed[at], doubted[at] or if_real[at], evidence(values)
        )
        report_time = from_seconds(seconds[at])
        events.append(
            Event(
                station=series.stations[tracks[at]],
                report_time=report_time,
                time=from_seconds(seconds[at] - ages_s[at]) if ages_s[at] else report_time,
                gust_ms=gusts_ms[at],
                direction_deg=directions[at] if 0 <= directions[at] <= 360 else None,
                judgement=judgement,
                features=values,
                fingerprint=fingerprints[at],
                rescuable=rescuable,
            )
        )
    return events


def _judgement(rejected: bool, failed: int, rule: Rule, seen: list[str]) -> tuple[Judgement, bool]:
    """The judgement, and whether a neighbour could overturn it."""
    if rejected:
        return Judgement(
            Verdict.SUSPECT, "operator_rejected", ("an operator rejected this wind", *seen)
        ), False
    if failed:
        faults = [check.description for check in CHECKS if failed & check.mask]
        return Judgement(Verdict.SUSPECT, "failed_check", (*faults, *seen)), not failed & ~_RESCUABLE_CHECKS
    return Judgement(rule.verdict, rule.name, (rule.reason, *seen)), rule.verdict is Verdict.SUSPECT
