"""Plant known faults in clean real series, and count how many the checks and the classifier catch.

python -m benchmarks.fault_injection
"""

from dataclasses import replace

import numpy as np

from tests.support.real_series import real_series
from windstream.model.events import Verdict
from windstream.model.times import DAY_S, HOUR_S
from windstream.model.units import KNOT_MS, Unit
from windstream.quality import (
    check_series,
    usable_direction,
    usable_pressure,
    usable_temperature,
    usable_wind,
)
from windstream.quality.gusts import is_coded
from windstream.storms import find_events, gusts_ms

LOGGERS, AERODROMES = ("A001", "A701", "A803", "A820"), ("SBGR", "SBSP", "KJFK")
SPACING_S = 4 * DAY_S  # so that no planted fault is in reach of another
SEVERE_MS = 25.0
COLUMNS = ("speed_ms", "gust_ms", "peak_ms", "direction_deg", "temperature_c", "pressure_hpa", "unit")


def gust_spike(series, rows, random):
    series.gust_ms[rows] = random.uniform(25, 60, len(rows)).round(1)
    return rows


def mean_digit_typo(series, rows, random):
    """A wrong tens digit in the mean of a report that has no gust."""
    rows = rows[np.isnan(series.gust_ms[rows])]
    series.speed_ms[rows] = _with_wrong_tens(series.speed_ms[rows], random)
    return rows


def gust_digit_typo(series, rows, random):
    """A wrong tens digit in a reported gust. These reports are the stormy and the windy ones."""
    rows = _spaced(series, np.flatnonzero(~np.isnan(series.gust_ms)), random)
    series.gust_ms[rows] = _with_wrong_tens(series.gust_ms[rows], random)
    return rows


def wrong_unit_label(series, rows, random):
    """MPS typed for KT, on the windier reports."""
    rows = doubled_values(series, rows, random)
    series.unit[rows] = Unit.MPS
    return rows


def doubled_values(series, rows, random):
    """Knots taken for metres a second, with nothing to show it, on the windier reports."""
    rows = _spaced(series, np.flatnonzero(gusts_ms(series) >= 10), random)
    for column in series.speed_ms, series.gust_ms:
        column[rows] = (column[rows] / KNOT_MS).round(2)
    return rows


def stuck_anemometer(series, rows, random):
    rows, origins = _days_from(series, rows[series.speed_ms[rows] > 0])
    for column in series.speed_ms, series.gust_ms:
        column[rows] = column[origins]
    return rows


def stuck_vane(series, rows, random):
    rows, origins = _days_from(series, rows[series.direction_deg[rows] > 0])
    series.direction_deg[rows] = series.direction_deg[origins]
    return rows[series.speed_ms[rows] >= 2]


def dying_bearing(series, rows, random):
    """Friction that grows over two days, until the cups stand still."""
    rows, origins = _days_from(series, rows)
    friction_ms = 10 * (series.time[rows] - series.time[origins]) / DAY_S
    for column in series.speed_ms, series.gust_ms:
        column[rows] = np.maximum(column[rows] - friction_ms, 0).round(1)
    return rows


def temperature_typo(series, rows, random):
    series.temperature_c[rows] += random.choice([-10, 10], len(rows))
    return rows[~np.isnan(series.temperature_c[rows])]


def pressure_typo(series, rows, random):
    series.pressure_hpa[rows] += random.choice([-10, 10], len(rows))
    return rows[~np.isnan(series.pressure_hpa[rows])]


def believed_wind(checked):
    """Mark the winds that passed the checks and are no suspect event."""
    suspect = [
        e.report_time.timestamp() for e in find_events(checked) if e.judgement.verdict is Verdict.SUSPECT
    ]
    return usable_wind(checked) & ~np.isin(checked.series.time, suspect)


# The fault, where it can happen, what says whether a value is still believed, and whether it makes false gusts.
FAULTS = (
    (gust_spike, LOGGERS, believed_wind, True),
    (gust_spike, AERODROMES, believed_wind, True),
    (mean_digit_typo, AERODROMES, believed_wind, True),
    (gust_digit_typo, AERODROMES, believed_wind, True),
    (wrong_unit_label, AERODROMES, believed_wind, True),
    (doubled_values, LOGGERS, believed_wind, True),
    (doubled_values, AERODROMES, believed_wind, True),
    (stuck_anemometer, LOGGERS, believed_wind, False),
    (stuck_anemometer, AERODROMES, believed_wind, False),
    (dying_bearing, LOGGERS, believed_wind, False),
    (stuck_vane, LOGGERS, usable_direction, False),
    (temperature_typo, AERODROMES, usable_temperature, False),
    (pressure_typo, AERODROMES, usable_pressure, False),
)


def plant(clean, fault, trusted, seed=0):
    """For each value that the fault spoiled: its report's gust, and whether it was caught."""
    random = np.random.default_rng(seed)
    series = replace(clean, details={}, **{name: getattr(clean, name).copy() for name in COLUMNS})
    rows = fault(series, _spaced(series, np.flatnonzero(~np.isnan(series.speed_ms)), random), random)
    return gusts_ms(series)[rows], ~trusted(check_series(series))[rows]


def _spaced(series, rows, random):
    """One of `rows` at random from the first day of every SPACING_S."""
    rows = random.permutation(rows[series.time[rows] % SPACING_S < DAY_S])
    return rows[np.unique(series.time[rows] // SPACING_S, return_index=True)[1]]


def _days_from(series, starts):
    """The rows with a wind in the 48 hours from each start, and the start of each."""
    origins = starts[np.maximum(np.searchsorted(starts, np.arange(len(series)), "right") - 1, 0)]
    elapsed_s = series.time - series.time[origins]
    rows = np.flatnonzero((elapsed_s >= 0) & (elapsed_s < 48 * HOUR_S) & ~np.isnan(series.speed_ms))
    return rows, origins[rows]


def _with_wrong_tens(speeds_ms, random):
    tens, ones = np.divmod(np.rint(speeds_ms / KNOT_MS).astype(int), 10)
    return ((10 * random.integers(np.minimum(tens + 1, 9), 10) + ones) * KNOT_MS).round(2)


def _share(marks):
    return f"{marks.mean():.2%} of {len(marks):,}" if len(marks) else ""


def main():
    print("| Fault | Stations | Caught | Caught, over 25 m/s |\n|---|---|---|---|")
    severe = []
    for fault, stations, trusted, makes_gusts in FAULTS:
        results = [plant(real_series(station), fault, trusted) for station in stations]
        gust_ms, caught = (np.concatenate(column) for column in zip(*results, strict=True))
        severe.append(caught[(gust_ms > SEVERE_MS) & makes_gusts])
        network = "aerodromes" if is_coded(real_series(stations[0])).all() else "INMET"
        print(f"| {fault.__name__.replace('_', ' ')} | {network} | {_share(caught)} | {_share(severe[-1])} |")
    print(f"| all false gusts | | | {_share(np.concatenate(severe))} |")

    print(
        "\n| Untouched station | Winds not believed | Suspect events | Suspect, of 20 m/s or more |\n|---|---|---|---|"
    )
    for station in LOGGERS + AERODROMES:
        checked = check_series(real_series(station))
        doubted = ~believed_wind(checked)[~np.isnan(gusts_ms(checked.series))]
        events = find_events(checked)
        suspect = np.array([event.judgement.verdict is Verdict.SUSPECT for event in events])
        strong = np.array([event.gust_ms >= 20 for event in events])
        print(
            f"| {station} | {_share(doubted)} | {_share(suspect)} | {suspect[strong].sum()} of {strong.sum()} |"
        )


if __name__ == "__main__":
    main()
