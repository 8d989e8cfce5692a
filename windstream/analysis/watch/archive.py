"""Train a model on the archive, and score one on it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from windstream.analysis.watch.options import Sample
from windstream.analysis.watch.scenes import Region, period_with_reports, report_times
from windstream.model.errors import WindstreamError
from windstream.model.events import Verdict
from windstream.model.progress import Progress
from windstream.model.stations import Station
from windstream.model.times import HOUR_S, format_time, from_seconds
from windstream.store import peaks, series, stations
from windstream.store.database import Connection
from windstream.store.spans import Span
from windstream.watch import scoring, training
from windstream.watch.features import Scene, features_of
from windstream.watch.model import Model, ScoredStation, Scoring, Training
from windstream.watch.outcomes import HORIZON_S, LULL_S, Outcomes
from windstream.watch.scoring import Score, Trial
from windstream.watch.training import Examples

_WIND_COLUMNS = ("speed_ms", "gust_ms", "peak_ms", "notes", "failed")
LEAST_ONSETS = 30  # for a score to be recorded in a model


class Scored(NamedTuple):
    score: Score
    trials: dict[Station, Trial]
    trained_on: int  # reports that were left out because the model had been trained on them

    def record(self, probability: float) -> Scoring:
        """What a model keeps of the comparison at this probability."""
        if self.score["onsets"] < LEAST_ONSETS:
            raise WindstreamError(
                f"a score needs {LEAST_ONSETS} onsets to be saved, and this one has {self.score['onsets']}: "
                "score more data, or a lower --threshold"
            )
        compared = next(each for each in self.score["comparisons"] if each["probability"] == probability)
        return Scoring(
            first=from_seconds(min(trial.time[0] for trial in self.trials.values())),
            last=from_seconds(max(trial.time[-1] for trial in self.trials.values())),
            threshold_ms=self.score["threshold_ms"],
            foreseen=compared["model"]["foreseen"],
            foreseen_by_rule=max(compared["own_gust"]["foreseen"], compared["nearby_gust"]["foreseen"]),
            stations=tuple(
                ScoredStation(
                    id=each.id, network=each.network, latitude=each.latitude, longitude=each.longitude
                )
                for each in self.trials
            ),
        )


def train(connection: Connection, sample: Sample, progress: Progress) -> Model:
    training.network_class()  # fail now, not after reading the archive
    random = np.random.default_rng(0)
    parts, ids, ends, reports = [], set(), [], 0
    for scene, outcomes in hours_with_outcomes(connection, sample, progress):
        parts.append(Examples.sampled(scene, outcomes.top_ahead_ms(scene.time), random))
        ids.add(scene.station.id)
        ends += [scene.time[0], scene.time[-1] + HORIZON_S]
        reports += len(scene.time)
    if not parts:
        raise WindstreamError("nothing to train on: it takes stations that report a wind at least every hour")
    first, last = from_seconds(min(ends)), from_seconds(max(ends))
    record = Training(
        command=_command(sample), first=first, last=last, stations=tuple(sorted(ids)), reports=reports
    )
    return training.train(parts, record, progress)


def score(
    connection: Connection,
    model: Model,
    sample: Sample,
    threshold_ms: float,
    probabilities: Sequence[float],
    progress: Progress,
) -> Scored:
    """Reports that the model was trained on are never scored."""
    parts: defaultdict[Station, list[Trial]] = defaultdict(list)
    trained, trained_on = model.file.training, 0
    for scene, outcomes in hours_with_outcomes(connection, sample, progress):
        seen = (scene.time >= trained.first.timestamp() - HORIZON_S) & (scene.time < trained.last.timestamp())
        seen &= scene.station.id in trained.stations
        trained_on += int(seen.sum())
        if not seen.all():
            unseen = scene.take(np.flatnonzero(~seen))
            probability = model.probability(model.log_odds(features_of(unseen)), threshold_ms)
            parts[scene.station].append(Trial.of(unseen, probability, outcomes, threshold_ms))
    if not parts:
        raise WindstreamError(
            f"nothing to score: the model was trained on these reports, up to {format_time(trained.last)}"
            if trained_on
            else "nothing to score: it takes stations that report a wind at least every hour"
        )
    trials = {station: Trial.joined(parts[station]) for station in sorted(parts, key=lambda each: each.id)}
    if (found := scoring.score(list(trials.values()), threshold_ms, probabilities)) is None:
        raise WindstreamError(f"nothing to score: no gust reached {threshold_ms:.1f} m/s after a lull")
    return Scored(found, trials, trained_on)


def hours_with_outcomes(
    connection: Connection, sample: Sample, progress: Progress
) -> Iterator[tuple[Scene, Outcomes]]:
    """Scenes of the first report in each hour, where the three hours after it are known and within the sample."""
    for id_ in (*sample.stations, *sample.without):
        stations.require(connection, id_)
    region = Region.around(connection, sample.stations or stations.with_reports(connection), sample.without)
    period = period_with_reports(connection, [each.id for each in region.stations], sample.start, sample.end)
    if period is None:
        raise WindstreamError("those stations have no observations in that period")
    first, last = period
    outcomes = {station.id: _outcomes(connection, station.id, first, last) for station in region.stations}
    for signals, station, times in report_times(connection, region, first, last):
        progress("reading the archive", times[0] - first.timestamp(), (last - first).total_seconds())
        times = times[np.unique(times // HOUR_S, return_index=True)[1]]
        if len(times := times[~np.isnan(outcomes[station.id].top_ahead_ms(times))]):
            yield region.scene(signals, station, times), outcomes[station.id]


def _outcomes(connection: Connection, station: str, first: datetime, last: datetime) -> Outcomes:
    checked = series.load(connection, [Span(station, first - timedelta(seconds=LULL_S), last)], _WIND_COLUMNS)
    events = peaks.load(connection, [station], thunder=False)[station]
    return Outcomes.of(checked, events["time"][events["verdict"] == peaks.VERDICTS.index(Verdict.SUSPECT)])


def _command(sample: Sample) -> str:
    given = {
        "from": sample.start and format_time(sample.start),
        "to": sample.end and format_time(sample.end),
        "stations": ",".join(sample.stations),
        "without": ",".join(sample.without),
    }
    return " ".join(["windstream watch train", *(f"--{name} {text}" for name, text in given.items() if text)])
