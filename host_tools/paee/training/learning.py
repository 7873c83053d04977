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

HIDDEN = (24, 16)
INPUT_ZERO, INPUT_UNIT = 128, 32  # as meter/network.py standardises

_RATES = (0.004, 0.003, 0.002, 0.001, 0.0005, 0.0002, 0.0001)  # one for each round
_DRAWN = 200_000  # examples in a round, at most
_PENALTY = 0.02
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

    def inputs(self, features: np.ndarray) -> np.ndarray:
        counts = ((features - self.means) * self.gains >> 4) + INPUT_ZERO
        return (counts.clip(0, 255) - INPUT_ZERO) / INPUT_UNIT


def learn(recipe: Recipe, by_set: Mapping[str, Sequence[Examples]]) -> Network:
    features, classes, shares = _pooled(recipe, by_set)
    random = np.random.default_rng(recipe.seed)
    drawn = min(_DRAWN, max(20_000, 2 * len(classes)))

    sample = features[random.choice(len(shares), drawn, p=shares)]
    gains = np.rint(16 * INPUT_UNIT / (sample.std(axis=0) + 2)).clip(1, 255).astype(np.int32)
    gains[_UNUSED[recipe.placement]] = 0
    network = Network(np.rint(sample.mean(axis=0)).astype(np.int32), gains, [], [], [])

    model = MLPClassifier(
        HIDDEN,
        alpha=_PENALTY,
        batch_size=256,
        max_iter=1,
        warm_start=True,
        random_state=recipe.seed,
    )
    with threadpool_limits(1), warnings.catch_warnings():  # one thread: the same sums every time
        warnings.simplefilter("ignore", ConvergenceWarning)
        for rate in _RATES:
            picks = random.choice(len(shares), drawn, p=shares)
            inputs, targets = network.inputs(features[picks]), classes[picks]
            inputs[: len(CLASSES)] = 0  # each class gets an output, with or without examples
            targets[: len(CLASSES)] = range(len(CLASSES))
            model.set_params(learning_rate_init=rate).fit(inputs, targets)

    network.weights, network.biases = model.coefs_, model.intercepts_
    for weights, biases in zip(network.weights[:-1], network.biases[:-1], strict=True):
        inputs = (inputs @ weights + biases).clip(0)
        network.largest.append(np.quantile(inputs, 0.9999, axis=0))
    # Only differences between scores count, so centre them where a byte holds them.
    known = np.isin(range(len(CLASSES)), classes)
    weights, biases = network.weights[-1], network.biases[-1]
    network.weights[-1] = (weights - weights[:, known].mean(axis=1, keepdims=True)) * known
    network.biases[-1] = np.where(known, biases - biases[known].mean(), _NEVER)
    return network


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
