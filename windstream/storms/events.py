"""From a checked series to its judged events."""

from dataclasses import replace

import numpy as np

from windstream.model.events import Event
from windstream.model.series import BoolArray, CheckedSeries, IntArray, Series
from windstream.quality import usable_series
from windstream.quality.gusts import STRONG_GUST_MS, gusts_ms
from windstream.quality.registry import check_bits
from windstream.quality.usable import OPERATOR_APPROVED
from windstream.quality.windows import highest_beside
from windstream.storms.features import SHORT_S, describe
from windstream.storms.judging import judge
from windstream.storms.peaks import SAME_GUST_S, highest_within, peaks
from windstream.storms.rules import LEAP, doubts

_REPEATED_REPORT = check_bits("repeated_report")


def find_events(checked: CheckedSeries, wanted: BoolArray | None = None) -> list[Event]:
    """Find and classify the gust events on the `wanted` rows (by default all), in row order.

    An event is a peak of the trusted gusts, or an untrusted gust of 15 m/s or more. Its verdict uses whatever
    the series holds, so the newest report is judged only on what came before it.

    >>> from windstream.model.observations import Kind
    >>> from windstream.model.series import Series
    >>> from windstream.quality import check_series
    >>> winds = {"kind": Kind.HOURLY, "speed_ms": [12, 14, 13], "gust_ms": [18, 22, 19]}
    >>> [event] = find_events(check_series(Series.from_columns(("A001",), [0, 0, 0], [0, 3600, 7200], winds)))
    >>> event.gust_ms, event.judgement.rule
    (22.0, 'sustained')
    """
    series = checked.series
    reported_ms = gusts_ms(series)
    passed = usable_series(checked)
    trusted = _without_wind(passed, _spikes(checked))
    trusted_ms = gusts_ms(trusted)
    rows = np.arange(len(series)) if wanted is None else wanted.nonzero()[0]

    distrusted = rows[np.isnan(trusted_ms[rows]) & (reported_ms[rows] >= STRONG_GUST_MS)]
    if len(distrusted):
        distrusted = _fresh(series, distrusted)
    rows = np.union1d(peaks(series, trusted_ms, rows), distrusted)
    return judge(checked, passed, trusted, rows) if len(rows) else []


def _fresh(series: Series, rows: IntArray) -> IntArray:
    """Leave out gusts that only repeat the report before: a stuck sensor makes one event, not one an hour."""
    reported_ms = gusts_ms(series)
    rows = highest_within(series, reported_ms, rows, SAME_GUST_S)
    previous = np.maximum(rows - 1, 0)
    gap_s = series.clock[rows] - series.clock[previous]
    repeats: BoolArray = (reported_ms[rows] == reported_ms[previous]) & (gap_s > 0) & (gap_s <= SHORT_S)
    return rows[~repeats]


def _spikes(checked: CheckedSeries) -> IntArray:
    """The rows that passed the checks but look false, so that they neither hide nor shape another event.

    It looks only 3 hours each way, and not at the check that looks a day back, to stay within the reach.
    """
    series = checked.series
    strong = gusts_ms(series) >= STRONG_GUST_MS
    rows: IntArray = (strong & (series.notes & OPERATOR_APPROVED == 0)).nonzero()[0]
    if not len(rows):
        return rows
    passed = usable_series(replace(checked, failed=checked.failed & ~_REPEATED_REPORT))
    passed_ms = gusts_ms(passed)
    rows = rows[~np.isnan(passed_ms[rows])]
    rows = rows[~(passed_ms[rows] < LEAP * highest_beside(series, passed_ms, rows, SAME_GUST_S))]
    if not len(rows):
        return rows
    return rows[[rule is not None for rule in doubts(describe(series, passed, passed, rows, SHORT_S))]]


def _without_wind(series: Series, rows: IntArray) -> Series:
    if not len(rows):
        return series
    winds = np.array((series.speed_ms, series.gust_ms, series.peak_ms))
    winds[:, rows] = np.nan
    return replace(series, speed_ms=winds[0], gust_ms=winds[1], peak_ms=winds[2])
