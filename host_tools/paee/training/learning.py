"""Fits the network, in floating point."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier
from threadpoolctl import threadpool_limits

from paee.training.examples import Examples
from paee.training.recipe import CLASSES, Recipe
from paee_device.meter.features import LEAN_ALONG_RISE, LEAN_ALONG_VERTICAL, TILT

HIDDEN = (48, 32)
INPUT_ZERO, INPUT_UNIT = 128, 32  # as meter/network.py standardises

_RATES = (0.004, 0.004, 0.003, 0.003, 0.002, 0.001, 0.0005, 0.0003, 0.0001)  # one for each round
_DRAWN = 200_000  # examples in a round, at most
_PENALTY = 0.05
_NEVER = -100.0  # the score of a class that had no examples
# A wrist's upright is the line of the forearm, which recordings without walking never show.
_UNUSED = {"wrist": [TILT, LEAN_ALONG_RISE, LEAN_ALONG_VERTICAL], "waist": []}


@dataclass
class Network:
    means: np.ndarray  # of each feature
    gains: np.ndarray  # sixteenths of an input count for each count of the feature
    weights: list[np.ndarray]  # [inputs, outputs] for each layer
    biases: list[np.ndarray]
    largest: list[np.ndarray]  # what each hidden unit reaches

    def standardised(self, features: np.ndarray) -> np.ndarray:
        """Return the bytes that the firmware puts into the first layer."""
        counts = ((features - self.means) * self.gains >> 4) + INPUT_ZERO
        return counts.clip(0, 255).astype(np.uint8)


def as_inputs(counts: np.ndarray) -> np.ndarray:
    inputs = counts.astype(np.float32)
    inputs -= INPUT_ZERO
    inputs /= INPUT_UNIT
    return inputs


def learn(recipe: Recipe, by_set: Mapping[str, Sequence[Examples]]) -> Network:
    features, classes, shares = _pooled(recipe, by_set)
    random = np.random.default_rng(recipe.seed)
    drawn = min(_DRAWN, max(20_000, 2 * len(classes)))

    sample = features[random.choice(len(shares), 20_000, p=shares)]
    gains = np.rint(16 * INPUT_UNIT / (sample.std(axis=0) + 2)).clip(1, 255).astype(np.int32)
    gains[_UNUSED[recipe.placement]] = 0
    network = Network(np.rint(sample.mean(axis=0)).astype(np.int32), gains, [], [], [])

    counts = network.standardised(features)
    model = MLPClassifier(
        HIDDEN,
        alpha=_PENALTY,
        batch_size=400,
        shuffle=False,
        max_iter=1,
        warm_start=True,
        random_state=recipe.seed,
    )
    with threadpool_limits(1), warnings.catch_warnings():  # one thread: the same sums every time
        warnings.simplefilter("ignore", ConvergenceWarning)
        for rate in _RATES:
            picks = random.choice(len(shares), drawn, p=shares)
            inputs, targets = _resolved(model, as_inputs(counts[picks]), classes[picks], random)
            inputs[: len(CLASSES)] = 0  # each class gets an output, with or without examples
            targets[: len(CLASSES)] = range(len(CLASSES))
            model.set_params(learning_rate_init=rate).fit(inputs, targets)

    network.weights, network.biases = model.coefs_, model.intercepts_
    for weights, biases in zip(network.weights[:-1], network.biases[:-1], strict=True):
        inputs = (inputs @ weights + biases).clip(0)
        network.largest.append(np.quantile(inputs, 0.9999, axis=0))
    # Only differences between scores count, so centre them where a byte holds them.
    known = np.isin(1 << np.arange(len(CLASSES)), classes)
    weights, biases = network.weights[-1], network.biases[-1]
    network.weights[-1] = (weights - weights[:, known].mean(axis=1, keepdims=True)) * known
    network.biases[-1] = np.where(known, biases - biases[known].mean(), _NEVER)
    return network


def _resolved(
    model: MLPClassifier, inputs: np.ndarray, classes: np.ndarray, random: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Give each example one class. Where it may be several, draw one by the model's own odds."""
    odds = (classes[:, None] >> np.arange(len(CLASSES)) & 1).astype(np.float32)
    is_open = odds.sum(axis=1) > 1
    if not hasattr(model, "coefs_"):
        return inputs[~is_open], odds[~is_open].argmax(axis=1)
    if is_open.any():
        odds[is_open] *= model.predict_proba(inputs[is_open]) + 1e-6
    running = odds.cumsum(axis=1)
    return inputs, (running > random.random((len(odds), 1)) * running[:, -1:]).argmax(axis=1)


def _pooled(
    recipe: Recipe, by_set: Mapping[str, Sequence[Examples]]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Features, classes and the chance of drawing each.

    A class in a set counts by the root of its size: neither a large set nor a common activity
    drowns the rest, and a few rare windows are not learnt by heart.
    """
    parts = []
    for source in recipe.sets:
        if by_set.get(source.name):
            features, classes = map(np.concatenate, zip(*by_set[source.name], strict=True))
            parts.append(
                (features, classes, source.weight / np.sqrt(np.bincount(classes)[classes]))
            )
    features, classes, weights = map(np.concatenate, zip(*parts, strict=True))
    return features, classes, weights / weights.sum()
