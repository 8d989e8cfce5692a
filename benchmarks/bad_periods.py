"""Plant long faults in clean real records and see how many become bad periods; then list the real ones.

python -m benchmarks.bad_periods
"""

from dataclasses import replace

import numpy as np

from tests.support.health import screen_series
from tests.support.real_series import DATA, real_series
from windstream.model.times import DAY_S
from windstream.model.units import KNOT_MS
from windstream.quality.health import Fault
from windstream.quality.health.days import valid_hours
from windstream.quality.health.periods import covered

CLEAN = ("A001", "A308", "A803", "A880", "SBGR", "SBSP")
RECORD_DAYS = 6 * 365
TRIALS = 5  # of each fault at each station


def stuck_anemometer(series, rows, random):
    """It repeats a reading, which is never a calm: an aerodrome's calms are not checked."""
    origin = rows[np.argmax(series.speed_ms[rows] > 0)]
    for column in series.speed_ms, series.gust_ms:
        column[rows] = column[origin]


def dying_bearing(series, rows, random):
    """Friction grows evenly from nothing to the station's mean wind, and then the bearing is replaced."""
    friction_ms = np.linspace(0, np.nanmean(series.speed_ms), len(rows))
    for column in series.speed_ms, series.gust_ms:
        column[rows] = np.maximum(column[rows] - friction_ms, 0).round(1)


def halved_speeds(series, rows, random, factor=KNOT_MS):
    for column in series.speed_ms, series.gust_ms:
        column[rows] = (column[rows] * factor).round(2)


def doubled_speeds(series, rows, random):
    halved_speeds(series, rows, random, 1 / KNOT_MS)


def false_gusts(series, rows, random):
    """Fifteen, of 20 to 60 m/s."""
    series.gust_ms[random.choice(rows, 15, replace=False)] = random.uniform(20, 60, 15).round(1)


def turned_vane(series, rows, random):
    """By 90, 180 or 270 degrees."""
    rows = rows[series.direction_deg[rows] > 0]
    series.direction_deg[rows] = (series.direction_deg[rows] + 90 * random.integers(1, 4) - 1) % 360 + 1


FAULTS = (
    (stuck_anemometer, 7, {Fault.STUCK_ANEMOMETER}),
    (dying_bearing, 90, {Fault.DRAGGING_BEARING, Fault.READS_LOW}),
    (dying_bearing, 270, {Fault.DRAGGING_BEARING, Fault.READS_LOW}),
    (halved_speeds, 120, {Fault.READS_LOW}),
    (doubled_speeds, 120, {Fault.READS_HIGH}),
    (false_gusts, 30, {Fault.FALSE_GUSTS}),
    (turned_vane, 270, {Fault.TURNED_VANE}),
)


def trial(clean, plant, length_days, faults, random):
    """Whether the fault was found, the share of its days left out, and how many good days went with them."""
    day = clean.time // DAY_S
    windy_days = np.unique(day[~np.isnan(clean.speed_ms)])
    spoiled = windy_days[(first := random.integers(len(windy_days) - length_days)) : first + length_days]
    series = replace(
        clean, **{name: getattr(clean, name).copy() for name in ("speed_ms", "gust_ms", "direction_deg")}
    )
    plant(series, np.flatnonzero(np.isin(day, spoiled) & ~np.isnan(clean.speed_ms)), random)
    periods = screen_series(series).periods
    caught = covered(spoiled, [period for period in periods if period.fault in faults])
    costly = [period for period in periods if period.fault.excludes != "means"]
    return caught.any(), caught.mean(), covered(np.setdiff1d(windy_days, spoiled), costly).sum()


def main():
    records = [real_series(station) for station in CLEAN]
    records = [
        series.take(np.flatnonzero(series.time < series.time[0] + RECORD_DAYS * DAY_S)) for series in records
    ]
    print(
        "| Planted fault | Days | Found | Its days in the period | Good days lost, mean |\n|---|---|---|---|---|"
    )
    random = np.random.default_rng(0)
    for plant, length_days, faults in FAULTS:
        trials = [
            trial(series, plant, length_days, faults, random) for series in records for _ in range(TRIALS)
        ]
        found, share, lost = np.array(trials).T
        name, count = plant.__name__.replace("_", " "), f"{found.sum():.0f} of {len(found)}"
        print(f"| {name} | {length_days} | {count} | {share.mean():.0%} | {lost.mean():.1f} |")

    print("\n| Station | Valid years | Excluded | Periods |\n|---|---|---|---|")
    for station in [*sorted(path.name for path in DATA.glob("inmet/portal/*")), "SBBR", "SBGR", "SBSP"]:
        screened = screen_series(real_series(station))
        years, excluded = valid_hours(screened.days) / (24 * 365.25), screened.excluded(screened.days["day"])
        periods = "; ".join(f"{p.fault} {p.first_day} to {p.last_day}" for p in screened.periods)
        print(f"| {station} | {years[~excluded].sum():.1f} | {years[excluded].sum():.1f} | {periods} |")


if __name__ == "__main__":
    main()
