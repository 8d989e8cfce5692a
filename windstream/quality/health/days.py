"""A station's observations, reduced to a few numbers for each UTC day."""

from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from windstream.model.series import BoolArray, CheckedSeries, FloatArray, IntArray, Series
from windstream.model.times import DAY_S, EPOCH, HOUR_S
from windstream.quality.gusts import gusts_ms
from windstream.quality.registry import check_bits
from windstream.quality.usable import usable_direction, usable_wind

SLOTS = 8  # of three hours: wind has a daily cycle, and many stations miss the same hours every day
SECTORS = 12
NO_MEAN = 0xFFFF  # in a slot that has gusts alone, or nothing

# This layout is stored. A migration that changes it must empty the table and mark every station stale.
DAY = np.dtype(
    [
        ("day", "<i4"),  # since the Unix epoch
        ("reports", "<u4"),
        ("flagged", "<u4"),  # reports with a wind that does not count
        ("stuck", "<u4"),  # and those of them that come from a stuck anemometer
        ("valid_s", "<u2", SLOTS),
        ("mean_cms", "<u2", SLOTS),  # cm/s, over the valid time
        ("sector_minutes", "<u2", SECTORS),  # how long the wind blew from each, clockwise from north
        ("top_cms", "<u2"),  # the highest gust in the valid time that passed the checks, whatever its verdict
        ("calm_minutes", "<u2"),  # of the valid time
    ]
)
Days = NDArray[np.void]  # of DAY: one station's days that have reports, in order
NO_DAYS: Days = np.zeros(0, DAY)

# Vallis 6.4
LONGEST_VALIDITY_S = HOUR_S
BLOCK_GAP_S = 4 * HOUR_S
SHORTEST_BLOCK_S = 6 * HOUR_S
COLUMNS_USED = ("direction_deg", "speed_ms", "gust_ms", "peak_ms", "notes", "failed")  # by summarise_days
# How far the sparsest block must be followed to know that it is long enough.
CONTEXT_S = SHORTEST_BLOCK_S // LONGEST_VALIDITY_S * BLOCK_GAP_S

_TURNS_A_VANE_MS = 1.0
_CALM_MS = 0.3  # Beaufort force 0 is below this
_STUCK = check_bits("stuck_speed")


def date_of(day: int) -> date:
    return EPOCH.date() + timedelta(days=int(day))


def day_of(when: date) -> int:
    return (when - EPOCH.date()).days


def month_of(day: IntArray) -> IntArray:
    """Months since January 1970."""
    return day.astype("M8[D]").astype("M8[M]").astype(np.int64)


def values_on(wanted: IntArray, day: IntArray, values: FloatArray) -> FloatArray:
    """Of the values of these rising days, those of the wanted days, with NaN where there is none."""
    if not len(day):
        return np.full(len(wanted), np.nan)
    at = np.minimum(np.searchsorted(day, wanted), len(day) - 1)
    return np.where(day[at] == wanted, values[at], np.nan)


def valid_hours(days: Days) -> FloatArray:
    """A day's last report may stand for some minutes of the next, but no day has more than 24 hours."""
    hours: FloatArray = np.minimum(days["valid_s"].sum(axis=1, dtype=np.int64), DAY_S) / HOUR_S
    return hours


def validity_s(series: Series, usable: BoolArray) -> IntArray:
    """The time that each report stands for: until the next usable one, and an hour at most (Vallis 6.4).

    A gap of four hours ends a block of reports, and a block with under six hours in all counts for nothing.
    """
    rows = np.flatnonzero(usable)
    clock = series.clock[rows]
    gap_s = np.diff(clock, append=clock[-1:] + BLOCK_GAP_S)
    span_s = np.minimum(gap_s, LONGEST_VALIDITY_S)
    ends_block = gap_s >= BLOCK_GAP_S
    block: IntArray = np.cumsum(ends_block) - ends_block
    result = np.zeros(len(series), np.int64)
    result[rows] = span_s * (np.bincount(block, span_s)[block] >= SHORTEST_BLOCK_S)
    return result


def summarise_days(checked: CheckedSeries) -> dict[str, Days]:
    """Each station's days. A day is right if the series reaches CONTEXT_S beyond both its ends."""
    series = checked.series
    _, firsts, place = np.unique(series.clock - series.time % DAY_S, return_index=True, return_inverse=True)
    days = np.zeros(len(firsts), DAY)

    def total(values: NDArray[np.number] | BoolArray, part: IntArray | int = 0, parts: int = 1) -> FloatArray:
        return np.bincount(place * parts + part, values, len(days) * parts).reshape(-1, parts).astype(float)

    usable = usable_wind(checked)
    flagged = ~usable & ~np.isnan(np.fmax(series.speed_ms, series.gust_ms))
    days["day"] = series.time[firsts] // DAY_S
    days["reports"] = np.bincount(place)
    days["flagged"] = total(flagged)[:, 0]
    days["stuck"] = total(flagged & (checked.failed & _STUCK != 0))[:, 0]

    valid_s = validity_s(series, usable)
    slot = series.time % DAY_S // (DAY_S // SLOTS)
    speed_s = valid_s * ~np.isnan(series.speed_ms)
    timed_s = total(speed_s, slot, SLOTS)
    run_m = total(speed_s * np.nan_to_num(series.speed_ms), slot, SLOTS)
    days["valid_s"] = total(valid_s, slot, SLOTS)
    days["mean_cms"] = np.where(timed_s > 0, np.round(100 * run_m / np.maximum(timed_s, 1)), NO_MEAN)

    days["calm_minutes"] = np.round(total(valid_s * (series.speed_ms < _CALM_MS))[:, 0] / 60)
    top_ms = np.zeros(len(days))
    np.fmax.at(top_ms, place[valid_s > 0], gusts_ms(series)[valid_s > 0])
    days["top_cms"] = np.minimum(np.round(100 * top_ms), NO_MEAN)

    pointing = usable_direction(checked) & (series.speed_ms >= _TURNS_A_VANE_MS)
    sector = (np.where(pointing, series.direction_deg, 0) * SECTORS / 360 + 0.5).astype(np.int64) % SECTORS
    days["sector_minutes"] = np.round(total(valid_s * pointing, sector, SECTORS) / 60)

    bounds = np.searchsorted(series.track[firsts], np.arange(1, len(series.stations)))
    return dict(zip(series.stations, np.split(days, bounds), strict=True))
