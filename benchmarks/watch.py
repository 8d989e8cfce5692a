"""Score the shipped watch model on the years after its training, and time a live forecast.

python -m benchmarks.watch --data-dir FOLDER

The folder holds an import of the southern INMET network, such as `python -m benchmarks.network --data-dir` leaves.
"""

import argparse
import statistics
import time
from collections import defaultdict
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np

from benchmarks.network.stations import SET_ASIDE
from windstream.analysis.watch.archive import hours_with_outcomes
from windstream.analysis.watch.forecasts import forecasts_at
from windstream.analysis.watch.options import Sample
from windstream.settings import Settings
from windstream.store import stations
from windstream.store.opening import open_database
from windstream.storms.peaks import GALE_MS
from windstream.watch.cautions import NEAR_KM
from windstream.watch.features import features_of
from windstream.watch.forecast import WATCH_PROBABILITY
from windstream.watch.model import shipped_model
from windstream.watch.scoring import Trial, score

FIRST = datetime(2023, 1, 1, tzinfo=UTC)
OTHER_THRESHOLDS_MS = (12.0, 15.0, 20.0, 25.0)
WINDY_SHARE = 0.05  # of the hours at a windy station have a gale in the six hours before
STORM = datetime(2024, 3, 21, tzinfo=UTC)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-dir", type=Path, required=True)
    with open_database(Settings(data_dir=parser.parse_args().data_dir, database_url=None)) as database:
        trials = database.run(_trials)
        print(
            "| Scored on | Onsets | Watches a station-year | Came true | Foreseen | By own gust | By nearby gust "
            "| Ratio | Forecast ÷ observed |\n" + "|---" * 9 + "|"
        )
        for name, group, threshold_ms in _groups(trials):
            print(_row(name, group, threshold_ms))
        database.run(_time_forecasts)


def _trials(connection):
    """By variant (a threshold, or the name of a thinned network) and station."""
    model, parts = shipped_model(), defaultdict(lambda: defaultdict(list))
    for scene, outcomes in hours_with_outcomes(connection, Sample(start=FIRST), lambda *_: None):
        station, log_odds = scene.station.id, model.log_odds(features_of(scene))
        for threshold_ms in (GALE_MS, *OTHER_THRESHOLDS_MS):
            probability = model.probability(log_odds, threshold_ms)
            parts[threshold_ms][station].append(Trial.of(scene, probability, outcomes, threshold_ms))
        if station in SET_ASIDE:
            for name, kept in _thinnings(scene):
                thin = scene._replace(
                    neighbours=[scene.neighbours[place] for place in kept],
                    weather=scene.weather[:, [0, *(place + 1 for place in kept)]],
                )
                probability = model.probability(model.log_odds(features_of(thin)), GALE_MS)
                parts[name][station].append(Trial.of(thin, probability, outcomes, GALE_MS))
    return {variant: {id_: Trial.joined(own) for id_, own in each.items()} for variant, each in parts.items()}


def _thinnings(scene):
    places = range(len(scene.neighbours))
    yield "a third of their neighbours", list(places[2::3])
    yield f"none within {NEAR_KM:.0f} km", [at for at in places if scene.distance_km[at] > NEAR_KM]
    yield "no neighbours", []


def _groups(trials):
    gales, trained = trials[GALE_MS], shipped_model().file.training.stations
    yield "All stations", list(gales.values()), GALE_MS
    yield "Stations trained on", [each for id_, each in gales.items() if id_ in trained], GALE_MS
    yield "Set-aside stations", [each for id_, each in gales.items() if id_ in SET_ASIDE], GALE_MS
    windy = {id_ for id_, each in gales.items() if 1 - each.in_lull.mean() > WINDY_SHARE}
    yield f"The {len(windy)} windiest stations", [gales[id_] for id_ in sorted(windy)], GALE_MS
    yield "All but those", [each for id_, each in gales.items() if id_ not in windy], GALE_MS
    for year in range(FIRST.year, 2027):
        yield f"All, {year}", [_in_year(each, year) for each in gales.values()], GALE_MS
    for variant, each in trials.items():
        if isinstance(variant, str):
            yield f"Set-aside, with {variant}", list(each.values()), GALE_MS
        elif variant != GALE_MS:
            yield f"All, at {variant:g} m/s", list(each.values()), variant


def _in_year(trial, year):
    inside = trial.time.astype("datetime64[s]").astype("datetime64[Y]") == np.datetime64(str(year))
    return Trial(*(column[inside] for column in trial))


def _row(name, trials, threshold_ms):
    if (found := score(trials, threshold_ms, [WATCH_PROBABILITY])) is None:
        return f"| {name} | 0 |"
    [compared] = found["comparisons"]
    forecast, observed = (
        sum(each["reports"] * each[key] for each in found["reliability"]) for key in ("forecast", "observed")
    )
    cells = [
        name,
        f"{found['onsets']:,}",
        compared["watches_per_station_year"],
        f"{compared['model']['came_true'] or 0:.0%}",
        *(f"{compared[method]['foreseen']:.1%}" for method in ("model", "own_gust", "nearby_gust")),
        f"{compared['ratio']:.2f}" if compared["ratio"] else "",
        f"{forecast / observed:.2f}",
    ]
    return f"| {' | '.join(map(str, cells))} |"


def _time_forecasts(connection):
    model, ids = shipped_model(), stations.with_reports(connection)
    for name, wanted in (("One station", ["A803"]), ("The whole network", ids)):
        elapsed_ms, cpu_ms = [], []
        for hour in range(24):
            started, used = time.perf_counter(), time.process_time()
            found = forecasts_at(connection, model, wanted, STORM + timedelta(hours=hour))
            drivers = sum(len(forecast.drivers) for forecast in found.values())
            elapsed_ms.append(1000 * (time.perf_counter() - started))
            cpu_ms.append(1000 * (time.process_time() - used))
        print(
            f"\n{name} ({len(found)} reporting, {drivers} drivers), median of a stormy day's hours: "
            f"{statistics.median(elapsed_ms):.1f} ms, of which {statistics.median(cpu_ms):.1f} ms is Python's CPU"
        )


if __name__ == "__main__":
    main()
