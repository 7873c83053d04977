"""Pieces of a recording with their rhythm taken out, or with nothing else left in.

They teach which of the two makes gait. Without them, a clean, strong bounce passed for cycling.
"""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import gaussian_filter1d

from paee.training.recipe import CLASSES
from paee_device.meter.window import RATE_HZ

Stretch = tuple[np.ndarray, np.ndarray]  # milli-g, and a class for each sample

_SCRAMBLED_SHARE = 0.07  # of pieces
_BLUR_HZ = 0.6
_BARE_SHARES = {CLASSES.index("walking"): 0.12, CLASSES.index("running"): 0.35}
_CYCLING = CLASSES.index("cycling")
_SPAN = 200  # samples from which a stride is taken
_LENGTH = 60 * RATE_HZ
_STEPS_HZ = np.arange(1.3, 3.3, 0.02)
_LEAST_BOUNCE_MG = 130


def reduced(piece: Stretch, random: np.random.Generator) -> Iterator[Stretch]:
    mg, classes = piece
    if random.random() < _SCRAMBLED_SHARE and _CYCLING not in classes:  # a road has no rhythm
        scrambled = _scrambled(mg[:_LENGTH], random)
        yield scrambled, np.zeros(len(scrambled), np.int8)
    first = random.integers(max(1, len(mg) - _SPAN))
    span, class_id = mg[first : first + _SPAN], int(classes[first])
    is_one_gait = len(span) == _SPAN and (classes[first : first + _SPAN] == class_id).all()
    if is_one_gait and random.random() < _BARE_SHARES.get(class_id, 0):
        bare = _bare(span, random)
        if bare is not None:
            yield bare, np.full(_LENGTH, class_id, np.int8)


def _scrambled(mg: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """The spectrum blurred until it has no peak, and its phases shuffled: no longer any gait."""
    gravity = mg.mean(axis=0)
    power = np.abs(np.fft.rfft(mg - gravity, axis=0)) ** 2
    power = gaussian_filter1d(power, _BLUR_HZ * len(mg) / RATE_HZ, axis=0)
    spectrum = np.sqrt(power) * np.exp(2j * np.pi * random.random(power.shape))
    return gravity + np.fft.irfft(spectrum, len(mg), axis=0) * random.uniform(0.3, 1)


def _bare(mg: np.ndarray, random: np.random.Generator) -> np.ndarray | None:
    """The stride's first four harmonics, out of step with each other, or just the strongest."""
    gravity = mg.mean(axis=0)
    frame = np.linalg.svd(gravity[None]).Vh  # the vertical, and two horizontals
    motion = (mg - gravity) @ frame.T

    def sizes_mg(hz: np.ndarray) -> np.ndarray:
        waves = np.exp(-2j * np.pi * np.outer(hz, np.arange(len(mg)) / RATE_HZ))
        return 2 * np.abs(waves @ motion) / len(mg)

    harmonics_hz = _STEPS_HZ[sizes_mg(_STEPS_HZ)[:, 0].argmax()] * np.arange(1, 5) / 2
    sizes = sizes_mg(harmonics_hz)
    if sizes[1, 0] < _LEAST_BOUNCE_MG:
        return None
    kept = random.uniform(0, 2, (4, 3)) * (random.random((4, 3)) < random.choice((0.1, 0.9)))
    kept[1, 0] = random.uniform(0.9, 1.5)
    phases = np.arange(_LENGTH)[:, None, None] / RATE_HZ * harmonics_hz[:, None]
    waves = np.sin(2 * np.pi * (phases + random.random((4, 3))))
    return gravity + (sizes * kept * waves).sum(axis=1) @ frame
