"""Train a model. This is the only module that needs scikit-learn."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from windstream.model.errors import WindstreamError
from windstream.model.progress import Progress
from windstream.model.series import FloatArray, IntArray
from windstream.watch.features import FEATURES, Scene, features_of
from windstream.watch.model import Feature, Layer, Model, ModelFile, Scaling, Training

# One network learns all of these together, so the many moderate gusts teach it about the few strong ones.
THRESHOLDS_MS = (8.0, 10.0, 12.0, 14.0, 15.5, 17.2, 20.0, 23.0, 26.0)
LEAST_CASES = 50  # reports before a gust, and reports before none, for a threshold to be learnt

_NETWORKS = 4
_HIDDEN = (48, 24)
_PENALTY = 1.0
_BATCH = 512
_LEARNING_RATE = 0.001
_EPOCHS = 24
_AVERAGED_EPOCHS = 6  # the weights are averaged over the last epochs, which removes the optimiser's noise
_LEAST_STEPS = 1000  # a small archive gets more epochs

# Quiet hours are sampled, and weighted to make up for it.
_ALWAYS_KEPT_MS = 14.0
_KEPT_FALL_PER_MS = 0.6
_LEAST_KEPT = 0.08
_THINNED_SHARE = 0.3  # of the examples lose neighbours at random, so that the model knows sparse networks too
_CLIPPED_SHARE = 0.0005


class Examples(NamedTuple):
    features: NDArray[np.float32]
    top_ahead_ms: FloatArray
    weight: FloatArray

    @classmethod
    def sampled(cls, scene: Scene, top_ahead_ms: FloatArray, random: np.random.Generator) -> Self:
        """A sample of the scene's times whose outcome is known."""
        windiest_ms = np.maximum(top_ahead_ms, scene.gust_ms[:, 0])
        chance = np.clip(np.exp(_KEPT_FALL_PER_MS * (windiest_ms - _ALWAYS_KEPT_MS)), _LEAST_KEPT, 1)
        rows: IntArray = np.flatnonzero(random.random(len(chance)) < chance)
        sample = scene.take(rows)
        loss = np.where(random.random(len(rows)) < _THINNED_SHARE, np.sqrt(random.random(len(rows))), 0)
        sample.weather[:, 1:][random.random(sample.reporting.shape) < loss[:, None]] = np.nan
        return cls(features_of(sample).astype(np.float32), top_ahead_ms[rows], 1 / chance[rows])


def network_class() -> Any:
    try:
        from sklearn.neural_network import MLPClassifier
    except ImportError as error:
        raise WindstreamError("training needs scikit-learn: pip install 'windstream[train]'") from error
    return MLPClassifier


def train(parts: Sequence[Examples], training: Training, progress: Progress) -> Model:
    features, top_ahead_ms, weight = (np.concatenate(column) for column in zip(*parts, strict=True))
    reached = top_ahead_ms[:, None] >= THRESHOLDS_MS
    learnt = np.minimum(reached.sum(axis=0), (~reached).sum(axis=0)) >= LEAST_CASES
    if learnt.sum() < 2:
        raise WindstreamError(
            f"too few gusts to train on: it takes {LEAST_CASES} reports before a gust of "
            f"{THRESHOLDS_MS[1]:g} m/s, and as many before none of {THRESHOLDS_MS[0]:g}"
        )
    described = tuple(_described(name, column) for name, column in zip(FEATURES, features.T, strict=True))
    inputs = Scaling.of(described).apply(features).astype(np.float32)
    networks = []
    for seed in range(_NETWORKS):
        progress("training", seed, _NETWORKS)
        networks.append(_network(inputs, reached[:, learnt], weight / weight.mean(), seed))
    thresholds_ms = tuple(np.array(THRESHOLDS_MS)[learnt].tolist())
    return Model(
        ModelFile(
            training=training, thresholds_ms=thresholds_ms, features=described, networks=tuple(networks)
        )
    )


def _described(name: str, values: NDArray[np.float32]) -> Feature:
    known = values[~np.isnan(values)].astype(np.float64)
    if not len(known):
        return Feature(name=name, lowest=0, highest=0, centre=0, scale=1)
    lowest, highest = np.quantile(known, [_CLIPPED_SHARE, 1 - _CLIPPED_SHARE]).round(4)
    clipped = np.clip(known, lowest, highest)
    return Feature(
        name=name,
        lowest=lowest,
        highest=highest,
        centre=clipped.mean().round(4),
        scale=clipped.std().round(4) or 1,
    )


def _network(
    inputs: NDArray[np.float32], reached: NDArray[np.bool_], weight: FloatArray, seed: int
) -> tuple[Layer, ...]:
    batch = min(_BATCH, len(inputs))
    network = network_class()(
        _HIDDEN,
        alpha=_PENALTY,
        batch_size=batch,
        learning_rate_init=_LEARNING_RATE,
        random_state=np.random.RandomState(seed),  # an integer would repeat one shuffle in every epoch
    )
    history = []
    for _ in range(max(_EPOCHS, _LEAST_STEPS * batch // len(inputs))):
        network.partial_fit(inputs, reached, classes=range(reached.shape[1]), sample_weight=weight)
        history.append([each.astype(np.float64) for each in network.coefs_ + network.intercepts_])
        del history[:-_AVERAGED_EPOCHS]
    averaged = [np.mean(each, axis=0).round(4).tolist() for each in zip(*history, strict=True)]
    layers = len(network.coefs_)
    return tuple(
        Layer(weights=weights, biases=biases)
        for weights, biases in zip(averaged[:layers], averaged[layers:], strict=True)
    )
