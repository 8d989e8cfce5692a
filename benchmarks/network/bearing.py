"""Item 4: how far a dragging bearing moves the 50-year gust, on simulated hourly winds.

python -m benchmarks.network.bearing

Each record is fitted twice, sound and with a bearing that drags for 3 of its 8 years. The winds pass through the
checks, the daily summaries, station health and the default fit. They have no air to classify, so every peak is
believed.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from scipy.signal import lfilter

from benchmarks.network.stations import Figure
from windstream.analysis.record.screened_record import ScreenedRecord
from windstream.extremes import FitOptions, fit_record
from windstream.model.events import Verdict
from windstream.model.observations import Kind, Observation
from windstream.model.series import Series
from windstream.model.times import HOUR_S
from windstream.quality import check_series, usable_wind
from windstream.quality.health import DailyGusts, summarise_days
from windstream.quality.health.reference import NO_REFERENCE, reference_from
from windstream.store.peaks import PEAK, VERDICTS
from windstream.storms.peaks import peaks

TRIALS = 25  # in each climate
DAYS, FAULT_DAYS = 8 * 365, 3 * 365
FIRST_DAY = 14610  # 2010-01-01
MOST_BIAS = 0.03
# The mean wind in m/s, and the amplitudes of its seasons, its daily cycle and its spells of weather.
CLIMATES = {"subtropical": (3.2, 0.1, 0.3, 0.35), "tropical": (1.6, 0.3, 0.6, 0.15)}


def stalls(wind_ms, mean_ms, progress):
    """The cups stand still below 1.5 times the mean wind, and read true above it."""
    return wind_ms * (wind_ms > 1.5 * mean_ms)


def has_friction(wind_ms, mean_ms, progress):
    """A constant torque, which the wind's matches at 1.5 times the mean wind. The wind's goes with its square."""
    return np.sqrt(np.maximum(wind_ms**2 - (1.5 * mean_ms) ** 2, 0))


def loses_half_the_mean(wind_ms, mean_ms, progress):
    return np.maximum(wind_ms - mean_ms / 2, 0)


def loses_the_mean(wind_ms, mean_ms, progress):
    return np.maximum(wind_ms - mean_ms, 0)


def loses_ever_more(wind_ms, mean_ms, progress):
    """From nothing to twice the mean wind."""
    return np.maximum(wind_ms - 2 * mean_ms * progress, 0)


BEARINGS = (stalls, has_friction, loses_half_the_mean, loses_the_mean, loses_ever_more)


def figures(database=None):
    ratios = defaultdict(list)
    for number, climate in enumerate(CLIMATES.values()):
        for trial in range(TRIALS):
            for key, ratio in _trial(climate, np.random.default_rng([number, trial])):
                ratios[key].append(ratio)
    for bearing in BEARINGS:
        found = [np.array(ratios[bearing, alone]) - 1 for alone in (False, True)]
        cells = [f"{each.mean():+.1%} ± {each.std() / np.sqrt(len(each)):.1%}" for each in found]
        name = f"Bias of the 50-year gust if the bearing {bearing.__name__.replace('_', ' ')}"
        met = all(abs(each.mean()) < MOST_BIAS for each in found)
        yield Figure(
            4, name, "{}; with no neighbours {} (simulated)".format(*cells), "", f"< {MOST_BIAS:.0%}", met
        )


def _trial(climate, random):
    """For each bearing, with neighbours and alone, the ratio of the faulty record's 50-year gust to the sound one's."""
    weather = _spells(random, 36) * climate[3] + _spells(random, 24 * 365) * 0.04
    sound = _series(*_winds(climate, weather, random))
    tops_ms = (_winds(climate, weather, random)[1].reshape(DAYS, 24).max(axis=1) for _ in range(4))
    reference = reference_from([DailyGusts(FIRST_DAY + np.arange(DAYS), top_ms) for top_ms in tops_ms])
    truth_ms = _design_gust_ms(_screened(sound))
    first = 24 * random.integers(DAYS - FAULT_DAYS + 1)
    rows, progress = slice(first, first + 24 * FAULT_DAYS), np.linspace(0, 1, 24 * FAULT_DAYS)
    for bearing in BEARINGS:
        faulty = replace(sound, speed_ms=sound.speed_ms.copy(), gust_ms=sound.gust_ms.copy())
        for column in faulty.speed_ms, faulty.gust_ms:
            column[rows] = bearing(column[rows], climate[0], progress).round(1)
        screened = _screened(faulty)
        for alone in (False, True):
            judged = replace(screened, reference=NO_REFERENCE if alone else reference)
            yield (bearing, alone), _design_gust_ms(judged) / truth_ms


def _spells(random, hours):
    """Hourly red noise of unit variance, which lasts about this long."""
    memory = np.exp(-1 / hours)
    return lfilter([np.sqrt(1 - memory**2)], [1, -memory], random.normal(size=24 * DAYS))


def _winds(climate, weather, random):
    """A station's hourly means and gusts: the region's weather, its own, and 25 thunderstorms a year."""
    mean_ms, seasons, daily_cycle, _ = climate
    hour = np.arange(24 * DAYS)
    cycles = (1 + seasons * np.sin(2 * np.pi * hour / 8766)) * (
        1 + daily_cycle * np.sin(2 * np.pi * hour / 24)
    )
    speed_ms = mean_ms * cycles * np.exp(weather + 0.2 * _spells(random, 4) - 0.06)
    gust_ms = speed_ms * random.uniform(1.4, 1.7, len(hour)) + random.uniform(1, 2, len(hour))
    stormy = np.flatnonzero(random.random(len(hour)) < 25 / 8766)
    gust_ms[stormy] = np.maximum(gust_ms[stormy], random.gumbel(11, 2.7, len(stormy)))
    speed_ms[stormy] = np.maximum(speed_ms[stormy], gust_ms[stormy] / 2.5)
    return speed_ms.round(1), gust_ms.round(1)


def _series(speed_ms, gust_ms):
    hour = np.arange(len(speed_ms))
    one = Series.from_rows(("SIM",), [0], [0], [Observation(kind=Kind.HOURLY)]).take(np.zeros_like(hour))
    return replace(one, time=(24 * FIRST_DAY + hour) * HOUR_S, speed_ms=speed_ms, gust_ms=gust_ms)


def _screened(series):
    checked = check_series(series)
    usable = usable_wind(checked)
    rows = peaks(series, np.where(usable, series.gust_ms, np.nan), np.flatnonzero(usable))
    found = np.zeros(len(rows), PEAK)
    found["time"], found["gust_ms"] = series.time[rows], series.gust_ms[rows]
    found["verdict"] = VERDICTS.index(Verdict.UNDETERMINED)
    return ScreenedRecord(summarise_days(checked)["SIM"], found, [])


def _design_gust_ms(screened):
    return fit_record(screened.counted().record(), FitOptions(return_periods=(50,)))[-1].levels[0].gust_ms


if __name__ == "__main__":
    for figure in figures():
        print(figure.as_row())
