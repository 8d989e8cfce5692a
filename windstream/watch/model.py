"""A trained model: small neural networks as plain JSON, which NumPy alone evaluates."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AwareDatetime, BaseModel, ConfigDict, Field, ValidationError, model_validator

from windstream.model.errors import WindstreamError
from windstream.model.options import problem_of
from windstream.model.series import FloatArray
from windstream.watch.features import FEATURES

# Beyond the outer thresholds the log-odds go on in a straight line, at least this steep. Gusts' tails fall by
# about 0.5 for each m/s.
_LEAST_SLOPE_PER_MS = 0.3


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Training(_Part):
    """What a model was trained on."""

    command: str
    first: AwareDatetime
    last: AwareDatetime
    stations: tuple[str, ...]
    reports: int


class ScoredStation(_Part):
    id: str
    network: str | None
    latitude: float | None
    longitude: float | None


class Scoring(_Part):
    """Where a model was scored, and the shares of onsets that it and the better simple rule foresaw there."""

    first: AwareDatetime
    last: AwareDatetime
    threshold_ms: float
    foreseen: float
    foreseen_by_rule: float
    stations: tuple[ScoredStation, ...]


class Feature(_Part):
    """A value is clipped to what training saw, and standardised. A missing one counts as the centre."""

    name: str
    lowest: float
    highest: float
    centre: float
    scale: Annotated[float, Field(gt=0)]


class Layer(_Part):
    weights: tuple[tuple[float, ...], ...]  # by input and output
    biases: tuple[float, ...]


class ModelFile(_Part):
    """The JSON. Each network has ReLU hidden layers, and gives the log-odds of reaching each threshold."""

    format: Literal[1] = 1
    training: Training
    scorings: tuple[Scoring, ...] = ()
    thresholds_ms: Annotated[tuple[float, ...], Field(min_length=2)]
    features: tuple[Feature, ...]
    networks: Annotated[tuple[tuple[Layer, ...], ...], Field(min_length=1)]

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if tuple(feature.name for feature in self.features) != FEATURES:
            raise ValueError("its features are not the ones that this version computes")
        if any(low >= high for low, high in pairwise(self.thresholds_ms)):
            raise ValueError("its thresholds do not rise")
        for layers in self.networks:
            sizes = [len(FEATURES), *(len(layer.biases) for layer in layers)]
            shapes = [(len(layer.weights), *set(map(len, layer.weights))) for layer in layers]
            if shapes != list(pairwise(sizes)) or sizes[-1] != len(self.thresholds_ms):
                raise ValueError("the sizes of its layers do not match")
        return self


@dataclass(frozen=True, eq=False)
class Scaling:
    """The columns of Feature."""

    lowest: FloatArray
    highest: FloatArray
    centre: FloatArray
    scale: FloatArray

    @classmethod
    def of(cls, features: Sequence[Feature]) -> Self:
        return cls(*np.array([(each.lowest, each.highest, each.centre, each.scale) for each in features]).T)

    def apply(self, features: FloatArray) -> FloatArray:
        standard = (np.clip(features, self.lowest, self.highest) - self.centre) / self.scale
        standard[np.isnan(standard)] = 0
        return standard


class Model:
    """A model file, ready to evaluate."""

    def __init__(self, file: ModelFile) -> None:
        self.file = file
        self._scaling = Scaling.of(file.features)
        self._thresholds_ms = np.array(file.thresholds_ms)
        self._networks = [
            [(np.array(layer.weights), np.array(layer.biases)) for layer in layers]
            for layers in file.networks
        ]

    @classmethod
    def from_json(cls, content: bytes, name: str) -> Self:
        try:
            return cls(ModelFile.model_validate_json(content.removeprefix(b"\xef\xbb\xbf")))
        except ValidationError as error:
            where = ".".join(map(str, error.errors()[0]["loc"]))
            problem = f"{where}: {problem_of(error)}" if where else problem_of(error)
            raise WindstreamError(f"{name} is not a watch model: {problem}") from None

    def to_json(self) -> str:
        return self.file.model_dump_json() + "\n"

    def with_scoring(self, scoring: Scoring) -> Self:
        scorings = (*(each for each in self.file.scorings if each != scoring), scoring)
        return type(self)(self.file.model_copy(update={"scorings": scorings}))

    def log_odds(self, features: FloatArray) -> FloatArray:
        """By row of features and threshold. They never rise with the threshold."""
        inputs = self._scaling.apply(features)
        outputs = np.mean([_forward(layers, inputs) for layers in self._networks], axis=0)
        return np.minimum.accumulate(outputs, axis=1)

    def probability(self, log_odds: FloatArray, threshold_ms: float) -> FloatArray:
        """For each row of log-odds, the probability of reaching any threshold, to four decimals."""
        known_ms = self._thresholds_ms
        upper = min(max(int(known_ms.searchsorted(threshold_ms)), 1), len(known_ms) - 1)
        slope = (log_odds[:, upper - 1] - log_odds[:, upper]) / (known_ms[upper] - known_ms[upper - 1])
        if not known_ms[0] <= threshold_ms <= known_ms[-1]:
            slope = np.maximum(slope, _LEAST_SLOPE_PER_MS)
        anchor = upper if threshold_ms >= known_ms[upper] else upper - 1
        wanted = log_odds[:, anchor] - slope * (threshold_ms - known_ms[anchor])
        probability: FloatArray = 0.5 + 0.5 * np.tanh(wanted / 2)  # the logistic function, without overflow
        return probability.round(4)


@cache
def shipped_model() -> Model:
    return Model.from_json(files("windstream.watch").joinpath("model.json").read_bytes(), "the shipped model")


def _forward(layers: Sequence[tuple[Any, Any]], values: FloatArray) -> FloatArray:
    for weights, biases in layers[:-1]:
        values = np.maximum(values @ weights + biases, 0)
    weights, biases = layers[-1]
    outputs: FloatArray = values @ weights + biases
    return outputs
