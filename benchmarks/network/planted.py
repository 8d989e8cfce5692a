"""Item 3: plant false winds in the stored network, one at a time, and judge each as the pipeline does.

Each is rolled back before the next, so none is caught for following another. Station health is not used.
"""

from datetime import UTC, datetime, timedelta

import numpy as np

from benchmarks.network.stations import share
from windstream.model.events import Verdict
from windstream.model.times import HOUR_S, from_seconds
from windstream.model.units import KNOT_MS
from windstream.pipeline.verdicts import judge_again
from windstream.quality import check_series
from windstream.store import events, series, stations
from windstream.store.spans import Span
from windstream.storms import find_events
from windstream.storms.peaks import GALE_MS

TRIALS_A_STATION_YEAR = 1
SEVERE_MS = 25.0
_CONTEXT = timedelta(days=3)
_LONGEST_H = 36
_HOURS_A_YEAR = 8766


def gale(wind, start, random):
    """Gusts of 22 to 40 m/s for 8 to 24 hours. They build and fade over 4 hours, so no edge gives them away."""
    ramp = np.arange(1, 5) / 5
    weights = np.concatenate([ramp, np.ones(random.integers(8, 25)), ramp[::-1]])
    return _blend(wind, start, weights, random.uniform(22, 40), random)


def burst(wind, start, random):
    """Gusts of 20 to 35 m/s for 2 to 7 hours, which start and end at once."""
    return _blend(wind, start, np.ones(random.integers(2, 8)), random.uniform(20, 35), random)


def doubled(wind, start, random):
    """One hour's knots taken for metres a second."""
    for column in wind.speed_ms, wind.gust_ms:
        column[start] = round(column[start] / KNOT_MS, 1)
    return slice(start, start + 1)


def figures(database, only=None):
    outcomes = {gale: [], burst: [], doubled: []}
    for station in only or database.run(stations.with_reports):
        random = np.random.default_rng(list(station.encode()))
        for fault, time in database.run(_chosen_times, station, random):
            outcomes[fault].append((station, _is_caught(database, station, time, fault, random)))
    yield share(3, "Planted gales caught", outcomes[gale], at_least=0.9)
    yield share(3, "Planted bursts caught", outcomes[burst], at_least=0.9)
    yield share(3, "Doubled values over 25 m/s caught", outcomes[doubled])


def _blend(wind, start, weights, level_ms, random):
    """Raise the gusts towards the level, with a mean wind at a normal gust factor. The air stays as it was."""
    rows = slice(start, start + len(weights))
    false_ms = level_ms * random.uniform(0.9, 1.1, len(weights))
    wind.gust_ms[rows] = np.maximum(
        weights * false_ms + (1 - weights) * wind.gust_ms[rows], wind.gust_ms[rows]
    )
    wind.gust_ms[rows] = wind.gust_ms[rows].round(1)
    wind.speed_ms[rows] = (wind.gust_ms[rows] / random.uniform(1.4, 1.9, len(weights))).round(1)
    return rows


def _chosen_times(connection, station, random):
    """Random hours, in any weather, that begin an unbroken run of trusted winds."""
    if not (extent := stations.extent(connection, station)):
        return []
    stored = series.load(connection, [Span(station, *extent)], ("speed_ms", "gust_ms", "usable"))
    sound = stored.usable & ~np.isnan(stored.series.gust_ms + stored.series.speed_ms)
    time, gust_ms = stored.series.time[sound], stored.series.gust_ms[sound]
    starts = np.flatnonzero(time[_LONGEST_H:] - time[:-_LONGEST_H] == _LONGEST_H * HOUR_S)
    windy = starts[gust_ms[starts] / KNOT_MS > SEVERE_MS]
    count = int(np.ceil(TRIALS_A_STATION_YEAR * len(starts) / _HOURS_A_YEAR))
    return [
        (fault, from_seconds(time[row]))
        for fault, rows in ((gale, starts), (burst, starts), (doubled, windy))
        for row in random.permutation(rows)[:count]
    ]


def _is_caught(database, station, time, fault, random):
    """Whether the planted hours leave no believed event of gale force."""
    with database.transaction() as connection, connection.transaction(force_rollback=True):
        wind = series.load(connection, [Span(station, time - _CONTEXT, time + 2 * _CONTEXT)]).series
        real_ms = wind.gust_ms.copy()
        rows = fault(wind, int(wind.time.searchsorted(time.timestamp())), random)
        planted = Span(station, time, from_seconds(wind.time[rows][-1]))
        found = [e for e in find_events(check_series(wind)) if planted.first <= e.report_time <= planted.last]
        events.rewrite(connection, events.differences(connection, [planted], found), datetime.now(UTC))
        judge_again(connection, [(station, event.report_time) for event in found], live=False)
        false_times = set(map(from_seconds, wind.time[wind.gust_ms > real_ms]))
        return all(
            stored.judgement.verdict is Verdict.SUSPECT
            for stored in events.in_spans(connection, [planted], GALE_MS)
            if stored.event.report_time in false_times
        )
