"""Reanalyses for tests: made-up replies and netCDF files, and the real series beside A801."""

from dataclasses import replace

import numpy as np
import xarray
from scipy.optimize import brentq

from tests.support.health import screen_series
from tests.support.real_series import DATA, real_series
from windstream.exposure import continuous_ratio, disjunct_ratio
from windstream.formats.reanalysis.files import read_series
from windstream.formats.reanalysis.open_meteo import Hints
from windstream.model.times import DAY_S
from windstream.quality.health.days import NO_MEAN

GRAVITY_MS2 = 9.80665
SPEED = {"units": "m s**-1"}
GEOPOTENTIAL = {"units": "m**2 s**-2"}
LEVEL_HEIGHTS_M = {925: 760.0, 850: 1460.0, 700: 3010.0}


def reply(first, last, latitude=-23.5, longitude=-46.5, speed=lambda hour: 3.0, unit="m/s", offset_s=0):
    """Open-Meteo's JSON for these days. `speed` is a function of the hour since 1970."""
    times = np.arange(np.datetime64(first, "h"), np.datetime64(last, "h") + 24)
    return {
        "latitude": latitude,
        "longitude": longitude,
        "utc_offset_seconds": offset_s,
        "hourly_units": {"time": "iso8601", "wind_speed_10m": unit},
        "hourly": {
            "time": [f"{time}:00" for time in times],
            "wind_speed_10m": [speed(hour) for hour in times.astype(int).tolist()],
        },
    }


def single_levels():
    """Two days of ERA5 around São Paulo, as the new store serves it. Each cell's speed is 5 times its number."""
    number = np.broadcast_to(np.arange(1.0, 5).reshape(2, 2), (48, 2, 2))
    axes = ("valid_time", "latitude", "longitude")
    times = np.arange("2024-01-01", "2024-01-03", dtype="M8[h]").astype("M8[ns]")
    return xarray.Dataset(
        {"u10": (axes, 3 * number, SPEED), "v10": (axes, -4 * number, SPEED)},
        {"valid_time": times, "latitude": [-23.25, -23.5], "longitude": [313.25, 313.5], "number": 0},
    )


def gryning_aloft_ms(surface_ms, latitude_deg):
    """The wind at 1,000 m over a 10 m wind, from Gatey's equations 3.6 to 3.8, apart from the product's code."""
    coriolis = 2 * 7.2921e-5 * np.sin(np.radians(abs(latitude_deg)))

    def speed_ms(friction_ms, height_m):
        depth_m = 0.1 * friction_ms / coriolis
        middle_m = friction_ms / coriolis / (55 - 2 * np.log(friction_ms / coriolis / 0.07))
        z = min(height_m, depth_m)
        return friction_ms / 0.4 * (np.log(z / 0.07) + z / middle_m - z / depth_m * z / (2 * middle_m))

    return speed_ms(brentq(lambda friction_ms: speed_ms(friction_ms, 10) - surface_ms, 0.05, 10), 1000)


def pressure_levels(maxima_ms, latitudes, longitudes, ground_m, step_h=6, first_year=1980):
    """Years of winds whose top 10-minute means at 10 m are `maxima_ms`, by year, latitude and longitude.

    Each year's storm falls on one step, weakened as sampling would weaken it. The wind grows with height.
    """
    years = len(maxima_ms)
    times = np.arange(f"{first_year}", f"{first_year + years}", step_h, dtype="M8[h]")
    random = np.random.default_rng(1)
    aloft_ms = random.uniform(1, 8, (len(times), len(latitudes), len(longitudes)))
    sampling = "hourly" if step_h == 1 else f"{step_h}-hourly"
    table_ms = np.linspace(5, 60, 56)
    continuous_ms = [speed / disjunct_ratio(speed, sampling) / continuous_ratio(1) for speed in table_ms]
    storms = np.searchsorted(times, np.arange(f"{first_year}", f"{first_year + years}", dtype="M8[Y]")) + 700
    for row, latitude in enumerate(latitudes):
        table_aloft_ms = [gryning_aloft_ms(speed, latitude) for speed in table_ms]
        aloft_ms[storms, row] = np.interp(maxima_ms[:, row], continuous_ms, table_aloft_ms)
    height_m = np.reshape(list(LEVEL_HEIGHTS_M.values()), (1, -1, 1, 1))
    speed_ms = (aloft_ms[:, None] * (1 + (height_m - ground_m - 1000) / 5000)).astype("f4")
    axes = ("valid_time", "pressure_level", "latitude", "longitude")
    grid = {"latitude": list(latitudes), "longitude": list(longitudes)}
    winds = xarray.Dataset(
        {
            "u": (axes, 0.6 * speed_ms, SPEED),
            "v": (axes, -0.8 * speed_ms, SPEED),
            "z": (axes, np.broadcast_to(GRAVITY_MS2 * height_m, speed_ms.shape).astype("f4"), GEOPOTENTIAL),
        },
        {"valid_time": times.astype("M8[ns]"), "pressure_level": list(LEVEL_HEIGHTS_M), **grid},
    )
    return winds, xarray.Dataset({"z": (axes[2:], GRAVITY_MS2 * ground_m, GEOPOTENTIAL)}, grid)


def porto_alegre():
    """The real record of A801, with no neighbours, and with Open-Meteo's series for the city."""
    first, *rest = read_series([DATA / "geo/point/porto_alegre"], None, Hints(unit="m/s")).values()
    return replace(screen_series(real_series("A801")), reanalysis=first.updated(rest))


def worn(record, start, loss):
    """From the month `start`, the anemometer loses this share of the true speed each year."""
    days = record.days.copy()
    years = np.maximum(days["day"] - np.datetime64(start, "D").astype(int), 0) / 365.25
    factor = np.maximum(1 - loss * years, 0.3)
    days["top_cms"] = days["top_cms"] * factor
    days["mean_cms"] = np.where(days["mean_cms"] == NO_MEAN, NO_MEAN, days["mean_cms"] * factor[:, None])
    return replace(record, days=days)


def until(record, end):
    """The record and its reanalysis as they were at the start of the month `end`."""
    day = int(end.astype("M8[D]").astype(int))
    if series := record.reanalysis:
        known = series.hour < 24 * day
        series = replace(series, hour=series.hour[known], speed_ms=series.speed_ms[known])
    days, peaks = record.days[record.days["day"] < day], record.peaks[record.peaks["time"] < day * DAY_S]
    return replace(record, days=days, peaks=peaks, reanalysis=series)


def first_alarm(record, start):
    """As the record grows a month at a time, how many months from `start` until speeds are excluded, or None."""
    last = np.datetime64(int(record.days["day"][-1]), "D").astype("M8[M]")
    for count, month in enumerate(np.arange(np.datetime64(start), last + 1), 1):
        if any(period.fault.excludes == "speeds" for period in until(record, month + 1).periods):
            return count
    return None
