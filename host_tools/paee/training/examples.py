"""A recording's windows as the firmware describes them, each with the class to teach."""

from collections.abc import Iterable
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np

from paee.accelerate import accelerated
from paee.estimation.metering import biased
from paee.training.corpus import UNLABELLED, LabelledRecording
from paee.training.recipe import CLASSES
from paee.training.reduction import Stretch
from paee.training.variation import varied
from paee_device.meter.features import COUNT, LEVEL, MAGNITUDE_PEAK_SHARE, MIN_SAMPLES, Features
from paee_device.meter.window import WINDOW_SAMPLES

VARIATIONS = 5

_AGREEMENT = 0.6  # of a window's samples on one label, for it to be taught
_SLOWEST_LEVEL = 172  # 110 mg rms: less is a break in a clip of walking or riding
_SMOOTHEST_LEVEL = 144  # 32 mg rms
_FAINTEST_RHYTHM = 77  # 30% of the magnitude's power in one peak
_CYCLING, _VEHICLE = CLASSES.index("cycling"), CLASSES.index("vehicle")


class Examples(NamedTuple):
    features: np.ndarray  # int16[n, COUNT]
    classes: np.ndarray


def examples_of(take: LabelledRecording, seed: int) -> Examples:
    """From the recording as it is, and from its variations."""
    random = np.random.default_rng((seed, crc32(take.name.encode())))
    stretches = list(take.stretches())
    versions = [stretches, *(varied(stretches, random) for _ in range(VARIATIONS))]
    features, classes = map(np.concatenate, zip(*map(_describe, versions), strict=True))
    # A smooth ride is no different from a chair.
    classes[(classes == _VEHICLE) & (features[:, LEVEL] < _SMOOTHEST_LEVEL)] = UNLABELLED
    kept = classes != UNLABELLED
    if take.source.whole_clips:
        is_moving = features[:, LEVEL] >= _SLOWEST_LEVEL
        is_moving &= (features[:, MAGNITUDE_PEAK_SHARE] >= _FAINTEST_RHYTHM) | (classes == _CYCLING)
        kept &= is_moving | np.isin(classes, (0, _VEHICLE))
    return Examples(features[kept], classes[kept])


def _describe(stretches: Iterable[Stretch]) -> Examples:
    features, rows, taught = accelerated(Features)(), bytearray(), []
    for mg, classes in stretches:
        features.restart()
        samples: Any = biased(mg)
        for first in range(0, len(mg) - MIN_SAMPLES + 1, WINDOW_SAMPLES):
            votes = np.bincount(classes[first : first + WINDOW_SAMPLES] - UNLABELLED)
            count, winner = min(WINDOW_SAMPLES, len(mg) - first), votes.argmax()
            features.describe(samples[3 * first :], count)
            rows += features.values
            taught.append(
                winner + UNLABELLED if votes[winner] >= _AGREEMENT * count else UNLABELLED
            )
    return Examples(np.frombuffer(rows, np.int16).reshape(-1, COUNT), np.array(taught, np.int8))
