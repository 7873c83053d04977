"""Other ways that a recording might have gone: another pace, sensor and order of activities.

A data set is one sensor and one protocol. Varying both keeps the network from learning either.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy.ndimage import gaussian_filter1d, uniform_filter1d
from scipy.signal import firwin, resample_poly
from scipy.spatial.transform import Rotation

from paee.training.corpus import UNLABELLED, Stretch, class_set
from paee.training.synthesis import synthetic
from paee_device.meter.window import RATE_HZ

_PIECE_S = (20, 240)
_BOUT_S = (4, 20)
_BOUT_SHARE = 0.5  # of pieces, which are as short as the bouts of daily life
_SHORTEST_SAMPLES = 60
_JOINED_SHARE = 0.6  # of pieces that follow the one before with no gap

_PACE = (0.88, 1.12)
_SLOW_PACE = (0.65, 0.9)
_SLOW_SHARE = 0.2  # of pieces of walking
_WALKING, _CYCLING = class_set("walking"), class_set("cycling")

_UPSAMPLING = firwin(49, 1 / 4, window=("kaiser", 4.0))
_POSTURE_SAMPLES = 40
_SHAKEN_SHARE = 0.1  # of pieces that get the vibration of a vehicle
_SLOW_SENSOR_SHARE = 0.15  # of pieces that lose what is above about 5 Hz


def augmented(
    stretches: Iterable[Stretch], placement: str, random: np.random.Generator
) -> Iterator[Stretch]:
    """Cut the stretches into pieces, change each a little, and join them in a new order."""
    pieces = [piece for stretch in stretches for piece in _pieces(stretch, random)]
    pieces = [_paced(piece, random) for piece in pieces]
    pieces += [made for piece in pieces for made in synthetic(piece, placement, random)]
    worn = Rotation.from_quat(random.normal(size=4)).as_matrix()
    slips = Rotation.from_rotvec(random.normal(0, 0.03, (len(pieces) + 1, 3))).as_matrix()
    run = []
    for done, index in enumerate(random.permutation(len(pieces)), 1):
        mg, classes = pieces[index]
        run.append((_sensed(_moved(mg, random), random) @ (slips[index] @ worn), classes))
        if done == len(pieces) or random.random() > _JOINED_SHARE:
            mg, classes = map(np.concatenate, zip(*run, strict=True))
            yield Stretch(np.rint(mg).clip(-8191, 8191).astype(np.int16), classes)
            run = []


def _pieces(stretch: Stretch, random: np.random.Generator) -> Iterator[Stretch]:
    mg, classes = stretch
    first = 0
    while first < len(mg) - _SHORTEST_SAMPLES:
        is_bout = classes[first] != _CYCLING and random.random() < _BOUT_SHARE
        end = first + round(random.uniform(*(_BOUT_S if is_bout else _PIECE_S)) * RATE_HZ)
        if (classes[first:end] != UNLABELLED).any():
            yield Stretch(mg[first:end], classes[first:end])
        first = end


def _paced(stretch: Stretch, random: np.random.Generator) -> Stretch:
    """Play it faster or slower. A slow walk also has softer steps."""
    mg, classes = stretch.mg.astype(float), stretch.classes
    pace = random.uniform(*_PACE)
    if (classes == _WALKING).mean() > 0.8 and random.random() < _SLOW_SHARE:
        pace = random.uniform(*_SLOW_PACE)
        posture = _posture(mg)
        mg = posture + (mg - posture) * pace ** random.uniform(0, 2)
    fine = resample_poly(mg, 4, 1, window=_UPSAMPLING, padtype="edge")
    at = np.arange(0, len(mg) - 1, pace)
    axes = [np.interp(4 * at, np.arange(len(fine)), axis) for axis in fine.T]
    return Stretch(np.column_stack(axes), classes[at.astype(int)])


def _posture(mg: np.ndarray) -> np.ndarray:
    for _ in range(2):
        mg = uniform_filter1d(mg, _POSTURE_SAMPLES, axis=0)
    return mg


def _moved(mg: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Keep the postures, and make the motion about them stronger or weaker, softer or sharper."""
    posture = _posture(mg)
    motion = mg - posture
    motion[1:-1] += random.uniform(-0.1, 0.25) * np.diff(motion, 2, axis=0)
    mixing = np.eye(3) * np.exp(random.normal(0, 0.15)) + random.normal(0, 0.08, (3, 3))
    return posture + motion @ mixing


def _sensed(mg: np.ndarray, random: np.random.Generator) -> np.ndarray:
    gain, offset_mg = random.normal(1, 0.015, 3), random.normal(0, 20, 3)
    noise_mg = random.uniform(0, 40 if random.random() < _SHAKEN_SHARE else 6)
    if random.random() < _SLOW_SENSOR_SHARE:
        mg = gaussian_filter1d(mg, random.uniform(0.5, 0.9), axis=0)
    return mg * gain + offset_mg + random.normal(0, noise_mg, mg.shape)
