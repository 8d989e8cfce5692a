"""Records for station health: made-up days, made-up history in a database, and the screened record of a series."""

from datetime import UTC, date, datetime, timedelta

import numpy as np

from windstream.analysis.record.screened_record import ScreenedRecord
from windstream.model.stations import Station
from windstream.quality import check_series
from windstream.quality.health import summarise_days
from windstream.quality.health.days import DAY, SECTORS, SLOTS, day_of
from windstream.store import stale, stations
from windstream.store.peaks import PEAK, VERDICTS
from windstream.store.spans import Span
from windstream.storms import find_events

FIRST_DAY = date(2010, 1, 1)
HISTORY_END = datetime(2024, 3, 1, tzinfo=UTC)
_ROSE = np.array([2, 4, 14, 30, 22, 8, 4, 3, 3, 3, 4, 3]) / 100


def sound_days(years=10, seed=0):
    """A station with a windy season, windy afternoons, spells of weather and an easterly trade wind."""
    random = np.random.default_rng(seed)
    days = np.zeros(round(365.25 * years), DAY)
    days["day"] = day_of(FIRST_DAY) + np.arange(len(days))
    season = 1 + 0.35 * np.sin(2 * np.pi * days["day"] / 365.25)
    weather = np.exp(np.convolve(random.normal(0, 0.15, len(days)), np.ones(4), "same"))
    cycle = 1 + 0.6 * np.sin(2 * np.pi * np.arange(SLOTS) / SLOTS)
    days["mean_cms"] = 300 * np.outer(season * weather, cycle)
    days["top_cms"] = (
        900 * season * weather * np.exp(np.random.default_rng([seed, 1]).normal(0, 0.1, len(days)))
    )
    days["reports"], days["valid_s"] = 24, 3 * 3600
    days["sector_minutes"] = 60 * random.multinomial(24, _ROSE, len(days)).reshape(-1, SECTORS)
    return days


def between(days, first, last):
    """The rows from one ISO date through another."""
    return (days["day"] >= day_of(date.fromisoformat(first))) & (
        days["day"] <= day_of(date.fromisoformat(last))
    )


def scaled(days, first, last, factor):
    days, rows = days.copy(), between(days, first, last)
    for column in ("mean_cms", "top_cms"):
        days[column][rows] = days[column][rows] * factor
    return days


def dragging(days, first, last, stall_ms=3.5):
    """The cups stand still below `stall_ms`. Friction is constant and the wind's torque goes with its square."""
    days, rows = days.copy(), between(days, first, last)
    for column in ("mean_cms", "top_cms"):
        days[column][rows] = np.sqrt(np.maximum(days[column][rows] ** 2.0 - (100 * stall_ms) ** 2, 0))
    days["calm_minutes"] = 180 * (days["mean_cms"] == 0).sum(axis=1)
    return days


def screen_series(series):
    """What the pipeline and the fitter make of a station with no neighbours, without a database."""
    checked = check_series(series)
    peaks = [
        (e.time.timestamp(), e.gust_ms, e.direction_deg, VERDICTS.index(e.judgement.verdict), -1, False)
        for e in sorted(find_events(checked), key=lambda event: event.time)
    ]
    [days] = summarise_days(checked).values()
    return ScreenedRecord(days, np.array(peaks, PEAK), [])


def add_history(database, station, years=2.5):
    """Hourly observations up to HISTORY_END and a storm every three days, written past the pipeline for speed."""
    first = HISTORY_END - timedelta(days=round(365.25 * years))
    span = Span(station, first, HISTORY_END - timedelta(hours=1))
    with database.transaction() as connection:
        stations.register(connection, [Station(station)])
        connection.execute("INSERT INTO extents VALUES (%s, %s, %s)", span)
        connection.execute(
            """INSERT INTO observations (station, time, speed_ms, direction_deg, usable,
                                         digest, notes, fingerprint, checked, failed, kind, unit, weather)
               SELECT %s, generate_series(%s::timestamptz, %s, '1 hour'), 3, 90, true, 0, 0, 0, 0, 0, 1, 1, 0""",
            span,
        )
        connection.execute(
            """INSERT INTO events (station, report_time, time, gust_ms, direction_deg, verdict, features,
                                   rule, reasons, fingerprint, rescuable, final, digest)
               SELECT %s, time, time, round((11 - 2 * ln(-ln((n * 0.618034) %% 1)))::numeric, 1), n * 50 %% 360,
                      (ARRAY['synoptic', 'non_synoptic'])[1 + n %% 2], json_build_object('thunder', n %% 3 = 0),
                      'made_up', '{}', 0, false, true, 0
               FROM generate_series(%s::timestamptz, %s, '3 days') WITH ORDINALITY AS storm (time, n)""",
            span,
        )
        stale.mark(connection, [span])
