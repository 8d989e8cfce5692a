"""Station health: what its exclusions cost, for item 1, and the 50-year gusts of item 2."""

from benchmarks.network.labels import STRONG_MS, labelled
from benchmarks.network.stations import SET_ASIDE, Figure, share
from benchmarks.published_fits import our_fits, published_fits
from windstream.analysis.fits import fits
from windstream.analysis.record.screened_record import screen_station
from windstream.extremes import FitOptions
from windstream.quality.health import LeftOut
from windstream.quality.health.days import valid_hours
from windstream.store import stations

FALSE_GALES, MOST_MS = "A866", 44.0
DECAYED, LEAST_MS = "A815", 24.0
OF_PUBLISHED = (0.70, 1.15)


def figures(database):
    yield from exclusions(database)
    yield from design_gusts(database)
    yield from against_published()


def exclusions(database):
    real = [(row, event) for row, event in labelled(database) if row["label"] == "real" and event]
    for name, least_ms in (("Real gusts from 28 m/s", STRONG_MS), ("All real gusts", 0)):
        lost = [
            (row["station"], event["why_not_counted"] not in (None, LeftOut.SUSPECT))
            for row, event in real
            if float(row["gust_ms"]) >= least_ms
        ]
        yield share(1, f"{name} lost to exclusions", lost)

    hours = {False: [0, 0], True: [0, 0]}
    for station in database.run(stations.with_reports):
        screened = database.run(screen_station, station)
        valid, totals = valid_hours(screened.days), hours[station in SET_ASIDE]
        totals[0] += valid[screened.excluded(screened.days["day"])].sum()
        totals[1] += valid.sum()
    yield Figure(1, "Valid time that is excluded", *(f"{lost / whole:.1%}" for lost, whole in hours.values()))


def design_gusts(database):
    def gust_ms(station):
        mixed = database.run(fits.compute, station, FitOptions(return_periods=(50,)))[-1]
        return mixed["levels"][0]["gust_ms"]

    high, low = gust_ms(FALSE_GALES), gust_ms(DECAYED)
    yield Figure(2, f"{FALSE_GALES}'s 50-year gust", f"{high:.1f} m/s", "", f"< {MOST_MS:g}", high < MOST_MS)
    yield Figure(2, f"{DECAYED}'s 50-year gust", f"{low:.1f} m/s", "", f"> {LEAST_MS:g}", low > LEAST_MS)


def against_published():
    """These stations are in other states, so they are imported apart."""
    published, (least, most) = published_fits(), OF_PUBLISHED
    ratios = {
        station: mixed["levels"][0]["gust_ms"] / float(published[station]["g50_m"])
        for station, mixed in our_fits().items()
    }
    text = ", ".join(f"{station} {ratio:.2f}" for station, ratio in ratios.items())
    met = all(least <= ratio <= most for ratio in ratios.values())
    yield Figure(2, "50-year gust over the published one", text, "", f"{least:.2f} to {most:.2f}", met)
