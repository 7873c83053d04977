"""Other ways that a recording might have gone: another pace, sensor and order of activities.

A data set is one sensor and one protocol. Varying both keeps the network from learning either.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import resample_poly
from scipy.spatial.transform import Rotation

from paee.training.corpus import UNLABELLED
from paee.training.reduction import Stretch, reduced
from paee_device.meter.window import RATE_HZ

_PIECE_S = (20, 240)
_SHORTEST_SAMPLES = 60
_JOINED_SHARE = 0.6  # of pieces that follow the one before with no hole
_POSTURE_SAMPLES = 40
_SHAKEN_SHARE = 0.1  # of pieces that get the vibration of a road


def varied(stretches: Iterable[Stretch], random: np.random.Generator) -> Iterator[Stretch]:
    """The stretches cut into pieces, each changed a little, and joined in a new order.

    Reductions of a few follow.
    """
    pieces = [piece for stretch in stretches for piece in _pieces(stretch, random)]
    worn = Rotation.from_quat(random.normal(size=4))
    run: list[Stretch] = []
    for done, index in enumerate(random.permutation(len(pieces)), 1):
        mg, classes = _paced(pieces[index], random)
        slipped = worn * Rotation.from_rotvec(random.normal(0, 0.03, 3))
        run.append((slipped.apply(_sensed(_moved(mg, random), random)), classes))
        if done == len(pieces) or random.random() > _JOINED_SHARE:
            mg, classes = map(np.concatenate, zip(*run, strict=True))
            yield np.rint(mg), classes
            run = []
    for piece in pieces:
        for mg, classes in reduced(piece, random):
            yield np.rint(_sensed(mg, random) if random.random() < 0.6 else mg), classes


def _pieces(stretch: Stretch, random: np.random.Generator) -> Iterator[Stretch]:
    mg, classes = stretch
    first = 0
    while first < len(mg) - _SHORTEST_SAMPLES:
        end = first + round(random.uniform(*_PIECE_S) * RATE_HZ)
        if (classes[first:end] != UNLABELLED).any():
            yield mg[first:end], classes[first:end]
        first = end


def _paced(stretch: Stretch, random: np.random.Generator) -> Stretch:
    mg, classes = stretch
    fine = resample_poly(mg.astype(float), 4, 1, padtype="edge")
    at = np.arange(0, len(mg) - 1, random.uniform(0.88, 1.12))
    axes = [np.interp(4 * at, np.arange(len(fine)), axis) for axis in fine.T]
    return np.column_stack(axes), classes[at.astype(int)]


def _moved(mg: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """The same postures, with the motion about them stronger or weaker, softer or sharper."""
    posture = mg
    for _ in range(2):
        posture = uniform_filter1d(posture, _POSTURE_SAMPLES, axis=0)
    motion = mg - posture
    motion[1:-1] += random.uniform(-0.1, 0.25) * np.diff(motion, 2, axis=0)
    mixing = np.eye(3) * np.exp(random.normal(0, 0.15)) + random.normal(0, 0.08, (3, 3))
    return posture + motion @ mixing


def _sensed(mg: np.ndarray, random: np.random.Generator) -> np.ndarray:
    gain, offset_mg = random.normal(1, 0.015, 3), random.normal(0, 20, 3)
    noise_mg = random.uniform(0, 50 if random.random() < _SHAKEN_SHARE else 6)
    return mg * gain + offset_mg + random.normal(0, noise_mg, mg.shape)
