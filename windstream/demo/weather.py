"""Simulated weather at one station: a daily cycle, passing systems, gales and thunderstorms.

It is made to look like the real thing to the checks and the classifier. It is no model of any real climate.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from windstream.demo.noise import Floats, Integers, Noise
from windstream.model.stations import Station
from windstream.model.times import DAY_S, HOUR_S

YEAR_S = 365.2425 * DAY_S
THUNDERSTORM_SLOT_S = 3 * DAY_S  # a slot has at most one storm, which dies away inside it
THUNDERSTORM_CHANCE = 0.4
GALE_SLOT_S = 8 * DAY_S
GALE_GUST_FACTOR = 1.55
NEVER_H = 1e4  # the age of a storm that has not come


class Storm(NamedTuple):
    """A scripted storm. One with no gust forces fair weather."""

    time_s: int  # of its peak
    gust_ms: float
    is_thunderstorm: bool


class Weather(NamedTuple):
    """What a station's instruments read, an element a time."""

    direction_deg: Floats
    speed_ms: Floats
    gust_ms: Floats
    temperature_c: Floats
    sea_level_hpa: Floats
    rain_mm: Floats
    thunder: NDArray[np.bool_]


class _Passage(NamedTuple):
    """The storm of one kind that governs each time."""

    age_h: Floats
    gust_ms: Floats


def simulate(station: Station, times_s: Integers, seed: int = 0, storms: Sequence[Storm] = ()) -> Weather:
    """The weather at these Unix times. A time's values do not depend on which others are asked for."""
    noise = Noise(seed, station.id)
    latitude = station.latitude or 0.0
    southness = min(abs(latitude) / 35, 1.0)  # storms of both kinds grow stronger away from the equator
    gale = _scripted(_gales(noise, times_s, southness), times_s, storms, thunderstorms=False)
    cell = _scripted(_cells(noise, times_s, southness), times_s, storms, thunderstorms=True)
    cell_age_h = np.where(cell.age_h >= 0, cell.age_h, NEVER_H)  # an outflow strikes without warning

    gale_share = np.exp(-((gale.age_h / 9) ** 2))
    outflow_share = np.exp(-cell_age_h / 0.45)
    cold_pool = np.exp(-cell_age_h / 4) * np.minimum(cell.gust_ms / 25, 1.2)
    afternoon = np.cos(2 * np.pi * (times_s / DAY_S + (station.longitude or 0.0) / 360 - 15 / 24))
    summer = np.cos(2 * np.pi * (times_s / YEAR_S - 0.05)) * np.clip(-latitude / 35, -1, 1)
    system = noise.smooth("system", times_s, 2 * DAY_S)

    breeze_ms = (2.6 + southness + 0.9 * afternoon + 0.9 * noise.smooth("breeze", times_s, 10 * HOUR_S)) * (
        1 + 0.3 * noise.white("speed", times_s)
    )
    breeze_gust_ms = breeze_ms * (1.75 + 0.25 * noise.white("gust", times_s)) + 0.6
    gale_gust_ms = gale.gust_ms * np.where(gale.age_h == 0, 1, 0.9 + 0.05 * noise.white("gale", times_s))
    speed_ms = _blend(breeze_ms, gale_gust_ms / GALE_GUST_FACTOR, gale_share)
    gust_ms = _blend(breeze_gust_ms, gale_gust_ms, gale_share)
    direction_deg = 110 + 100 * system + 20 * noise.white("direction", times_s) + 90 * gale_share
    climate_c = 27 - 7 * southness - 0.003 * (station.altitude_m or 0.0) + 5 * summer - 2.5 * system
    return Weather(
        direction_deg=(direction_deg + 130 * np.exp(-cell_age_h / 2)) % 360,
        speed_ms=_blend(speed_ms, 0.45 * cell.gust_ms, outflow_share),
        gust_ms=_blend(gust_ms, cell.gust_ms, outflow_share),
        temperature_c=climate_c
        + 4 * afternoon * (1 - 0.7 * gale_share)
        + 0.3 * noise.white("temperature", times_s)
        - 7 * cold_pool,
        sea_level_hpa=1014
        + 5 * system
        - afternoon
        + 5 * np.tanh(gale.age_h / 9) * gale_share
        + 3.5 * cold_pool,
        rain_mm=np.where(cell_age_h < 3, 0.8 * cell.gust_ms * np.exp(-cell_age_h), 0.0),
        thunder=cell_age_h <= 1,
    )


def _cells(noise: Noise, times_s: Integers, southness: float) -> _Passage:
    """Thunderstorms strike on the hour, in South America's afternoon or evening, so a routine report has the peak."""
    slot, into_s = np.divmod(times_s, THUNDERSTORM_SLOT_S)
    hour = 17 + np.floor(8 * noise.uniform("cell hour", slot))
    occurs = noise.uniform("cell", slot) < THUNDERSTORM_CHANCE
    gust_ms = noise.gumbel("cell gust", slot, mode=12.5 + 2 * southness, scale=1.9 + 0.6 * southness)
    return _Passage(np.where(occurs, into_s / HOUR_S - hour, NEVER_H), gust_ms)


def _gales(noise: Noise, times_s: Integers, southness: float) -> _Passage:
    slot, into_s = np.divmod(times_s, GALE_SLOT_S)
    hour = 36 + np.floor(120 * noise.uniform("gale hour", slot))
    gust_ms = noise.gumbel("gale gust", slot, mode=10.5 + 4 * southness, scale=1.1 + 0.7 * southness)
    return _Passage(into_s / HOUR_S - hour, gust_ms)


def _scripted(
    natural: _Passage, times_s: Integers, storms: Sequence[Storm], *, thunderstorms: bool
) -> _Passage:
    """Within a day of a scripted storm there are no random ones, of either kind."""
    age_h, gust_ms = natural
    for storm in storms:
        age_h = np.where(np.abs(times_s - storm.time_s) < DAY_S, NEVER_H, age_h)
    for storm in sorted(storm for storm in storms if storm.is_thunderstorm == thunderstorms):
        own_age_h = (times_s - storm.time_s) / HOUR_S
        lasts = (own_age_h >= (0 if thunderstorms else -24)) & (own_age_h < 24) & (storm.gust_ms > 0)
        age_h, gust_ms = np.where(lasts, own_age_h, age_h), np.where(lasts, storm.gust_ms, gust_ms)
    return _Passage(age_h, gust_ms)


def _blend(usual: Floats, storm: Floats, share: Floats) -> Floats:
    blended: Floats = usual + np.maximum(storm - usual, 0) * share
    return blended
