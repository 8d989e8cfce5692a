"""Simulated records whose true return levels are known."""

from datetime import UTC, date, datetime, timedelta
from functools import cache

import numpy as np

from windstream.extremes import Curve
from windstream.extremes.mixing import Climate
from windstream.model.events import Verdict
from windstream.model.neighbours import Neighbour
from windstream.model.record import Peak, Record

START = datetime(2000, 1, 1, tzinfo=UTC)
STORMS_PER_YEAR = 20
GALES = (Verdict.SYNOPTIC, 17.0, 1.2)  # verdict, Gumbel location, Gumbel scale
DOWNBURSTS = (Verdict.NON_SYNOPTIC, 20.0, 2.6)


def simulated_record(years, kinds=(GALES, DOWNBURSTS), seed=0):
    """Storms with exponential tails, on a three-day grid so that all are independent."""
    random = np.random.default_rng(seed)
    days = round(years * 365.25)
    slots = iter(random.permutation(days // 3).tolist())
    peaks = [
        Peak(
            START + timedelta(days=3 * next(slots), hours=12),
            location + scale * (excess - float(np.log(STORMS_PER_YEAR))),
            verdict,
            float(random.uniform(0, 360)),
            verdict is Verdict.NON_SYNOPTIC,
        )
        for verdict, location, scale in kinds
        for excess in random.standard_exponential(random.poisson(STORMS_PER_YEAR * years)).tolist()
    ]
    return Record(tuple(sorted(peaks)), _every_hour(days))


@cache
def _every_hour(days):
    return {START.date() + timedelta(days=day): 24.0 for day in range(days)}


def true_level(kinds, years=50):
    """The gust that all kinds together exceed once in so many years."""
    return float(Climate([Curve(*line) for _, *line in kinds], combined=True).gust(np.log(years)))


def without(record, lost):
    """The record after an outage on every day for which `lost(day)` holds."""
    return Record(
        tuple(peak for peak in record.peaks if not lost(peak.time.date())),
        {day: hours for day, hours in record.valid_hours.items() if not lost(day)},
    )


def level(fit, years=50):
    return next(level for level in fit.levels if level.return_period == years)


def simulated_region(years, seed=0, *, stations=20, spread=0.0, shared=0.0, trend=0.0):
    """A station's record, its true kinds of storm, and its neighbours' records.

    The stations lie within 300 km. Their log scales scatter by `spread`, and rise by `trend` every 100 km east.
    A `shared` part of each one's storms are the region's: they come on the same day, and are as rare, everywhere.
    """
    random = np.random.default_rng(seed)
    days = round(years * 365.25)
    slots = np.array_split(random.permutation(days // 3), 2)  # for each storm type

    def storms(kind):
        occurs = random.random(len(slots[kind])) < STORMS_PER_YEAR * years / len(slots[kind])
        return np.where(occurs, random.standard_exponential(len(occurs)), np.nan)

    hours = {date(START.year + year, 1, 1): 365.25 * 24 for year in range(years)}  # quicker than by the day
    regional = [storms(kind) for kind in range(2)]

    def station(east_km):
        kinds, peaks = [], []
        for kind, (verdict, location, scale) in enumerate((GALES, DOWNBURSTS)):
            location += random.normal(0, 1.5)
            scale *= np.exp(random.normal(trend * east_km / 100, spread))
            excesses = np.where(random.random(len(slots[kind])) < shared, regional[kind], storms(kind))
            gusts = location + scale * (excesses - np.log(STORMS_PER_YEAR))
            strong = np.argsort(-excesses)[: 15 + 5 * years]  # as many as a fit takes; NaN sorts last
            peaks += [
                Peak(START + timedelta(days=3 * slot, hours=12), max(gust, 0.0), verdict, 90.0)
                for slot, gust in zip(slots[kind][strong].tolist(), gusts[strong].tolist(), strict=True)
            ]
            kinds.append((verdict, location, scale))
        return Record(tuple(sorted(peaks)), hours), kinds

    places = [
        Neighbour(f"N{number:02}", round(300 * random.random() ** 0.5, 1), random.uniform(0, 360), 0.0)
        for number in range(stations)
    ]
    return *station(0), {place: station(place.east_km)[0] for place in places}
