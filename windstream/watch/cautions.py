"""The reasons to trust a probability less than the model's scores suggest."""

from enum import StrEnum
from functools import lru_cache

from windstream.model.stations import Station, distance_km
from windstream.model.times import DAY_S
from windstream.watch.model import Model, ScoredStation, Scoring

NEAR_KM = 150.0  # neighbours are counted this far, and a scored station vouches for the climate this far
LEAST_NEIGHBOURS = 3
LEAST_HISTORY_S = 7 * DAY_S


class Caution(StrEnum):
    FEW_NEIGHBOURS = "few_neighbours"
    NEVER_SCORED = "never_scored"
    NO_SKILL = "no_skill"
    SHORT_HISTORY = "short_history"
    MISSING_SENSORS = "missing_sensors"
    UNTRAINED_THRESHOLD = "untrained_threshold"

    @property
    def sentence(self) -> str:
        return _SENTENCES[self]


_SENTENCES = {
    Caution.FEW_NEIGHBOURS: f"Fewer than {LEAST_NEIGHBOURS} stations report within {NEAR_KM:.0f} km, "
    "so a storm can arrive unseen.",
    Caution.NEVER_SCORED: "The model was never scored in this region on this kind of station.",
    Caution.NO_SKILL: "When it was scored in this region, the model did no better than a simple rule.",
    Caution.SHORT_HISTORY: "The station has under a week of recent reports, so its usual wind is uncertain.",
    Caution.MISSING_SENSORS: "The station reports no temperature or no pressure.",
    Caution.UNTRAINED_THRESHOLD: "The threshold is outside the range that the model was trained on.",
}


@lru_cache(maxsize=16384)
def about_place(model: Model, station: Station) -> tuple[Caution, ...]:
    """The latest scoring that covers the station decides."""
    covering: list[Scoring] = [
        scoring
        for scoring in model.file.scorings
        if any(_vouches_for(scored, station) for scored in scoring.stations)
    ]
    if not covering:
        return (Caution.NEVER_SCORED,)
    return () if covering[-1].foreseen > covering[-1].foreseen_by_rule else (Caution.NO_SKILL,)


def about_threshold(model: Model, threshold_ms: float) -> tuple[Caution, ...]:
    trained_ms = model.file.thresholds_ms
    return () if trained_ms[0] <= threshold_ms <= trained_ms[-1] else (Caution.UNTRAINED_THRESHOLD,)


def _vouches_for(scored: ScoredStation, station: Station) -> bool:
    if scored.network != station.network:
        return False
    if (
        scored.latitude is None
        or scored.longitude is None
        or station.latitude is None
        or station.longitude is None
    ):
        return scored.id == station.id
    return distance_km(scored.latitude, scored.longitude, station.latitude, station.longitude) <= NEAR_KM
