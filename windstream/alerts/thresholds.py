"""Resolve the alert rules in the settings to thresholds for each station."""

from collections.abc import Callable, Collection, Sequence

from windstream.extremes import return_level
from windstream.model.alerts import RECORD, AlertKind, Finding, Severity, Thresholds
from windstream.model.stations import Station
from windstream.queries import stored_fits
from windstream.settings.alerts import AlertSettings, Rule
from windstream.store import stations
from windstream.store.database import Connection

LEAST_RARE_MS = 15.0  # a weaker gust does no harm, however seldom it comes
LEAST_FIT_YEARS = 3  # a shorter record would call an ordinary year's top gust rare
ROUNDING_MS = 0.011  # gusts are stored to 0.01 m/s, and a report of 39 kt must meet a threshold of 39 kt


def meets(gust_ms: float, threshold_ms: float | None) -> bool:
    return threshold_ms is not None and gust_ms >= threshold_ms - ROUNDING_MS


def least_gust_ms(thresholds: Sequence[Thresholds]) -> float:
    """A speed below which no gust meets any of these thresholds."""
    speeds = [ms for each in thresholds for ms in (each.warning_ms, each.suspicious_ms, each.rare_ms) if ms]
    return min(speeds, default=float("inf")) - ROUNDING_MS


def least_gust_anywhere_ms(settings: AlertSettings) -> float:
    return least_gust_ms([thresholds_of(rule, settings, LEAST_RARE_MS) for rule in settings.rules])


def thresholds_of(rule: Rule, settings: AlertSettings, rare_ms: float | None = None) -> Thresholds:
    def if_wanted(kind: AlertKind, threshold_ms: float | None) -> float | None:
        return threshold_ms if kind in rule.kinds else None

    return Thresholds(
        rule=rule.name,
        channels=chosen_channels(settings, rule.channels),
        severe_ms=rule.severe_ms,
        warning_ms=if_wanted(AlertKind.HIGH_GUST, rule.warning),
        suspicious_ms=if_wanted(AlertKind.SUSPICIOUS_GUST, rule.suspicious or rule.warning),
        rare_ms=if_wanted(AlertKind.RARE_GUST, rare_ms),
        rare_years=rule.rare_years,
        all_clear_minutes=rule.all_clear_minutes,
        repeat_after_minutes=rule.repeat_after_minutes,
        per_storm=tuple(name for name, channel in settings.all_channels.items() if channel.per == "storm"),
    )


def chosen_channels(settings: AlertSettings, names: Collection[str] | None) -> dict[str, Severity]:
    """These channels, or all, each with the least severity that it wants."""
    channels = settings.all_channels.items()
    return {name: channel.min_severity for name, channel in channels if names is None or name in names}


def rules_for(settings: AlertSettings, kind: AlertKind, station: Station | None) -> list[Rule]:
    return [
        rule for rule in settings.rules if kind in rule.kinds and (station is None or rule.covers(station))
    ]


def gust_thresholds(
    connection: Connection, settings: AlertSettings, ids: Sequence[str]
) -> dict[str, list[Thresholds]]:
    """The thresholds of every rule that covers each of these stations."""
    if not ids:
        return {}
    fitted = stored_fits.best_mixed(connection, ids)
    return {
        station.id: [
            thresholds_of(rule, settings, _rare_ms(fitted.get(station.id), rule.rare_years))
            for rule in settings.rules
            if rule.covers(station)
        ]
        for station in stations.find(connection, ids).values()
    }


def by_channel(
    thresholds: Sequence[Thresholds], find: Callable[[Sequence[Thresholds]], Finding | None]
) -> dict[str, Finding]:
    """The finding under all rules (key RECORD), and for each channel under only the rules that name it."""
    channels = sorted({channel for each in thresholds for channel in each.channels})
    named = {name: [each for each in thresholds if name in each.channels] for name in channels}
    whole = find(thresholds)
    found = {name: whole if len(own) == len(thresholds) else find(own) for name, own in named.items()}
    return {name: finding for name, finding in {RECORD: whole, **found}.items() if finding}


def _rare_ms(fit: stored_fits.StoredFit | None, years: float) -> float | None:
    level_ms = return_level(fit, years) if fit and fit["years"] >= LEAST_FIT_YEARS else None
    return level_ms and max(round(level_ms, 2), LEAST_RARE_MS)
