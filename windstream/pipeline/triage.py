"""Sort live reports by how soon they need the whole pipeline: first, in their turn, or at the next recheck."""

import math
from collections.abc import Sequence
from datetime import timedelta

from windstream.alerts.thresholds import LEAST_RARE_MS, ROUNDING_MS, least_gust_anywhere_ms
from windstream.decode import attempt
from windstream.model.observations import Weather
from windstream.model.reports import RawReport
from windstream.quality.gusts import OPEN_TERRAIN_GUST_FACTOR
from windstream.settings import Settings
from windstream.store import neighbours, quiet_stations, sites
from windstream.store.database import Connection
from windstream.store.pending import RECHECK_EVERY, Run
from windstream.store.spans import joined
from windstream.storms import NEIGHBOUR_RADIUS_KM

_BACKLOG_AGE = timedelta(hours=8)  # the largest alerts.max_age_hours


def top_wind_ms(report: RawReport) -> float | None:
    """The highest gust that a report can turn out to hold. None for an old report, which is not worth decoding twice.

    An ambiguous wind has no bound until it is checked, and thunder can confirm any gust nearby.
    """
    if report.fetched_at - report.time > _BACKLOG_AGE:
        return None
    seen = attempt(report).observation
    if seen is None:
        return None
    if seen.weather & Weather.THUNDER.value or (seen.detail and seen.detail.candidates):
        return math.inf
    mean_ms = (seen.speed_ms or 0) * (OPEN_TERRAIN_GUST_FACTOR if seen.gust_ms is None else 1)
    return max(mean_ms, seen.gust_ms or 0, seen.peak_ms or 0)


def urgent_from_ms(connection: Connection, settings: Settings) -> float:
    """The least gust that could raise an alert, under any rule or at any site."""
    at_sites_ms = min(sites.least_warning_ms(connection) or math.inf, LEAST_RARE_MS) - ROUNDING_MS
    return min(least_gust_anywhere_ms(settings.alerts), at_sites_ms)


def quiet_among(connection: Connection, runs: Sequence[Run], urgent_ms: float) -> set[str]:
    """The stations whose runs can neither raise nor end an alert, and would be costly to check one by one."""
    loud = {run.span.station for run in runs if run.top_ms is None or run.top_ms >= urgent_ms}
    whole = joined([run.span for run in runs if run.span.station not in loud], timedelta.max)
    short = [span for span in whole if span.last - span.first < RECHECK_EVERY]
    quiet = quiet_stations.frequent_and_calm(connection, short, urgent_ms) if short else set()
    if not quiet:
        return quiet
    doubted = quiet_stations.awaiting_support(connection, urgent_ms)
    witnesses = neighbours.within(connection, doubted, NEIGHBOUR_RADIUS_KM)
    quiet -= {other.station for near in witnesses.values() for other in near}
    return quiet - quiet_stations.in_a_storm(connection, urgent_ms)
