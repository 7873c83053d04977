"""Turns a recording into training examples, with the firmware's own features."""

from collections.abc import Iterable
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np

from paee.accelerate import accelerated
from paee.estimation.metering import biased
from paee.training.augmentation import augmented
from paee.training.corpus import UNLABELLED, LabelledRecording, Stretch, class_set
from paee.training.recipe import Recipe
from paee_device.meter.features import COUNT, LEVEL, MAGNITUDE_PEAK_SHARE, MIN_SAMPLES, Features
from paee_device.meter.window import BIAS_MG, WINDOW_SAMPLES, Window

# A recording is augmented until it gives about this many samples, within these limits.
_AUGMENTED_SAMPLES = 200_000
_MIN_COPIES, _MAX_COPIES = 2, 20

# At the wrist, a window with a few steps in it should be gait: indoors most walks are that short.
_GAIT_WEIGHTS = {"wrist": 4.0, "waist": 1.0}

_SLOWEST_LEVEL = 172  # 110 mg rms: less is a break in a clip of walking or riding
_SMOOTHEST_LEVEL = 144  # 32 mg rms
_FAINTEST_RHYTHM = 77  # 30% of the magnitude's power in one peak
_REST, _CYCLING, _VEHICLE = map(class_set, ("still", "cycling", "vehicle"))
_GAITS = [class_set(name) for name in ("walking", "stairs_up", "stairs_down", "running")]


class Examples(NamedTuple):
    features: np.ndarray  # int16[n, COUNT]
    classes: np.ndarray  # the set of classes that each may be


def examples_of(take: LabelledRecording, recipe: Recipe) -> Examples:
    """Describe the windows of the recording as it is, and of augmented copies of it."""
    random = np.random.default_rng((recipe.seed, crc32(take.name.encode())))
    stretches = list(take.stretches())
    copies = _AUGMENTED_SAMPLES // max(1, sum(len(stretch.mg) for stretch in stretches))
    for _ in range(np.clip(copies, _MIN_COPIES, _MAX_COPIES)):
        stretches += augmented(take.stretches(), recipe.placement, random)
    features, classes = _describe(stretches, _GAIT_WEIGHTS[recipe.placement], random)

    level = features[:, LEVEL]
    kept = classes != UNLABELLED
    kept &= (classes != _VEHICLE) | (level >= _SMOOTHEST_LEVEL)  # a smooth ride is like a chair
    if take.source.whole_clips:
        is_moving = level >= _SLOWEST_LEVEL
        kept &= (classes != _CYCLING) | is_moving
        is_stepping = is_moving & (features[:, MAGNITUDE_PEAK_SHARE] >= _FAINTEST_RHYTHM)
        kept &= ~np.isin(classes, _GAITS) | is_stepping
    return Examples(features[kept], classes[kept])


def _describe(
    stretches: Iterable[Stretch], gait_weight: float, random: np.random.Generator
) -> Examples:
    """Describe the windows that the firmware would put to the network.

    A window gets the label of one of its samples, so a mixed one counts by its shares of time, in
    which a sample of gait counts `gait_weight` times.
    """
    features, window = accelerated(Features)(), accelerated(Window)()
    rows, labels = bytearray(), []
    for mg, classes in stretches:
        features.restart()
        window.restart()
        samples: Any = biased(mg)
        running = np.cumsum(np.where(np.isin(classes, _GAITS), gait_weight, 1), dtype=float)
        for first in range(0, len(mg) - MIN_SAMPLES + 1, WINDOW_SAMPLES):
            count = min(WINDOW_SAMPLES, len(mg) - first)
            window.clear()
            window.add(samples, first, count, 1000, BIAS_MG)  # in a second, AC is the mean AC
            features.describe(window.samples, count, window.integrate_mgs())
            if features.is_complete:
                rows += features.values
                drawn = random.uniform(running[first], running[first + count - 1])
                labels.append(classes[running.searchsorted(drawn)])
    return Examples(np.frombuffer(rows, np.int16).reshape(-1, COUNT), np.array(labels, np.int16))
