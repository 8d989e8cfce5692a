"""The spell of strong wind that a gust belongs to: how long it held, how it began and ended, and what the air did."""

from typing import NamedTuple

import numpy as np

from windstream.model.observations import Kind
from windstream.model.series import FloatArray, IntArray, Series
from windstream.model.times import HOUR_S
from windstream.quality.gusts import STRONG_GUST_MS, gusts_ms
from windstream.quality.outflow import SUCCESSIVE_HOURS_S, rain_near_mm, sharpest_changes
from windstream.quality.windows import Windows

SPELL_SHARE = 0.6  # of the gust: a report with less ends the spell
_EDGE_S = 2 * HOUR_S  # a wind can rise or die unseen in a longer gap


class Spells(NamedTuple):
    """One entry for each gust. NaN is unknown, as all is for gusts under 15 m/s."""

    hours: FloatArray  # from the spell's first report to its last
    level_ms: FloatArray  # the mean of its gusts
    first_ms: FloatArray  # its first gust
    last_ms: FloatArray
    before_ms: FloatArray  # the gust of the report before it
    after_ms: FloatArray
    drop_c: FloatArray  # the sharpest fall in temperature at any of its reports
    rise_hpa: FloatArray
    rain_mm: FloatArray
    false_share: FloatArray  # of its other reports, those of a like strength that look false


def spells(
    passed: Series, trusted_ms: FloatArray, rows: IntArray, peak_ms: FloatArray, reach_s: int
) -> Spells:
    """The spell around each row's gust. No value further than `reach_s` from the row is used.

    `passed` has all that passed the checks, even gusts that look false: a false burst is known by its whole shape.
    `trusted_ms` has each row's gust, or NaN if it is one of those.
    """
    columns = np.full((len(Spells._fields), len(rows)), np.nan)
    strong = (peak_ms >= STRONG_GUST_MS).nonzero()[0]
    if len(strong):
        columns[:, strong] = _measure(passed, trusted_ms, rows[strong], peak_ms[strong], reach_s)
    return Spells(*columns)


def next_hour_ms(reported: Series, rows: IntArray) -> FloatArray:
    """For a logger's rows, the top gust of the following hour as it was reported."""
    following = np.minimum(rows + 1, len(reported) - 1)
    gap_s = reported.clock[following] - reported.clock[rows]
    is_logger = (reported.kind[rows] == int(Kind.HOURLY)) & (reported.kind[following] == int(Kind.HOURLY))
    return np.where(
        is_logger & (gap_s > 0) & (gap_s <= SUCCESSIVE_HOURS_S), reported.gust_ms[following], np.nan
    )


def _measure(
    passed: Series, trusted_ms: FloatArray, rows: IntArray, peak_ms: FloatArray, reach_s: int
) -> Spells:
    owners, members, windows = Windows.around(passed, rows, reach_s, reach_s).members()
    offset_s = (passed.clock[members] - passed.clock[rows][owners]).astype(np.float64)
    gust_ms = np.where(offset_s == 0, np.inf, gusts_ms(passed)[members])
    alike_and_false = (SPELL_SHARE * gust_ms <= peak_ms[owners]) & np.isnan(trusted_ms[members])
    gust_ms = np.minimum(gust_ms, peak_ms[owners])  # or a spike beside a real gust would give it a sheer edge

    def gust_at(wanted_s: FloatArray) -> FloatArray:
        return windows.highest(np.where(offset_s == wanted_s[owners], gust_ms, np.nan))

    weak_s = np.where(gust_ms < SPELL_SHARE * peak_ms[owners], offset_s, np.nan)
    before_s = windows.highest(np.where(offset_s < 0, weak_s, np.nan))
    after_s = windows.lowest(np.where(offset_s > 0, weak_s, np.nan))
    inside = ~np.isnan(gust_ms) & ~(offset_s <= before_s[owners]) & ~(offset_s >= after_s[owners])
    inside_s = np.where(inside, offset_s, np.nan)
    first_s, last_s = windows.lowest(inside_s), windows.highest(inside_s)
    hundredths = np.rint(np.where(inside, gust_ms, 0).clip(0, 1e6) * 100).astype(np.int64)

    # The changes at a report look 2 hours back and 1 ahead, which must stay within the reach.
    felt = (inside & (offset_s >= 2 * HOUR_S - reach_s) & (offset_s <= reach_s - HOUR_S)).nonzero()[0]
    air = np.full((3, len(members)), np.nan)
    air[:, felt] = *sharpest_changes(passed, members[felt]), rain_near_mm(passed, members[felt])
    return Spells(
        hours=((last_s - first_s) / HOUR_S).round(1),
        level_ms=(windows.total(hundredths) / (100 * windows.total(inside))).round(1),
        first_ms=gust_at(first_s),
        last_ms=gust_at(last_s),
        before_ms=np.where(first_s - before_s <= _EDGE_S, gust_at(before_s), np.nan),
        after_ms=np.where(after_s - last_s <= _EDGE_S, gust_at(after_s), np.nan),
        drop_c=windows.lowest(air[0]),
        rise_hpa=windows.highest(air[1]),
        rain_mm=windows.highest(air[2]),
        false_share=(
            windows.total(inside & alike_and_false) / np.maximum(windows.total(inside) - 1, 1)
        ).round(2),
    )
