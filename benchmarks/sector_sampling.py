"""Check the sector form of the sampling correction on real hourly winds, thinned to every sixth hour.

python -m benchmarks.sector_sampling

Gatey's equation 3.36 does not give the base of its logarithm, so both bases are scored.
"""

import math

import numpy as np

from tests.support.real_series import DATA, real_series
from windstream.exposure import continuous_ratio, wind_sectors
from windstream.exposure.disjunct import RAREST_SECTOR

SECTORS = 12
LEAST_HOURS = 7000  # in a year
BANDS = ((RAREST_SECTOR, 0.03), (0.03, 0.1), (0.1, 1))


def ratios(station):
    """Each sector's frequency, and its mean annual maximum of 6-hourly reports over that of hourly ones."""
    series = real_series(station)
    series = series.take(np.flatnonzero(series.speed_ms < 30))
    years = series.time.astype("M8[s]").astype("M8[Y]")
    whole = [year for year in np.unique(years) if (years == year).sum() >= LEAST_HOURS]
    places = (series.direction_deg * SECTORS / 360 + 0.5) // 1 % SECTORS
    phases = series.time // 3600 % 6

    def mean_top(chosen):
        return np.mean([series.speed_ms[chosen & (years == year)].max(initial=0) for year in whole])

    for sector in wind_sectors([series], SECTORS) if len(whole) >= 3 else ():
        if sector.frequency >= RAREST_SECTOR:
            inside = places == sector.place
            thinned = np.mean([mean_top(inside & (phases == phase)) for phase in range(6)])
            yield sector.frequency, thinned / mean_top(inside)


def predicted(frequency, base):
    scale = math.log(10, base) ** 2

    def ratio(hours):
        return continuous_ratio(hours) - scale * (
            continuous_ratio(hours) - continuous_ratio(hours, frequency)
        )

    return ratio(6) / ratio(1)


def main():
    by_station = [list(ratios(path.name)) for path in sorted((DATA / "inmet/portal").iterdir())]
    found = [each for station in by_station for each in station]
    print(f"{sum(map(bool, by_station))} stations\n")
    print("| Frequency | Sectors | Measured | Base 10 | Base e |\n|---|---|---|---|---|")
    for low, high in BANDS:
        band = [(ratio, predicted(s, 10), predicted(s, math.e)) for s, ratio in found if low <= s < high]
        means = " | ".join(f"{mean:.2f}" for mean in np.mean(band, axis=0))
        print(f"| {low:.0%} to {high:.0%} | {len(band)} | {means} |")


if __name__ == "__main__":
    main()
