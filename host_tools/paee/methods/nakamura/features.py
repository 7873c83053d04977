"""What the paper measures in each window of a pocket recording."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import signal

from paee.readers.resample import Chunk, resample

RATE_HZ = 20
WINDOW_SAMPLES = 64
NAMES = ("variance_g2", "tilt_rad", "tilt_range_rad")

# The paper gives no filter. This corner follows the thigh's swing and damps the steps.
_SWING = signal.butter(2, 1.5, fs=RATE_HZ, output="sos")
_THIGH_AXIS = 1  # a phone's long side
_SPECTRUM_SAMPLES = 512  # padded, to read cadence to 2 steps a minute
_BINS_HZ = np.fft.rfftfreq(_SPECTRUM_SAMPLES, 1 / RATE_HZ)
_WALKING_HZ = (1.2, 2.4)  # clear of the stride below and its third harmonic above
_RUNNING_HZ = (2.2, 3.5)


class Window(NamedTuple):
    start_s: float
    end_s: float
    variance_g2: float  # of the vertical acceleration
    tilt_rad: float  # of the thigh from the vertical, whichever end of the phone is up
    tilt_range_rad: float
    walking_spm: float  # the cadence, if this is a walk
    running_spm: float


def windows(chunks: Iterable[Chunk]) -> Iterator[Window]:
    """The samples left over before a hole, or at the end, make a shorter window."""
    held = np.empty((0, 4))
    start_s, state = 0.0, None
    for block in resample(chunks, RATE_HZ):
        xyz_g = block.mg / 1000
        if state is None or block.after_hole:
            if len(held):
                yield _window(start_s, held)
            held, start_s = held[:0], block.start_s
            state = signal.sosfilt_zi(_SWING)[:, :, None] * xyz_g[:WINDOW_SAMPLES].mean(axis=0)
        swing_g, state = signal.sosfilt(_SWING, xyz_g, axis=0, zi=state)
        tilt_rad = np.arccos(_direction(swing_g)[:, _THIGH_AXIS].clip(-1, 1))
        held = np.concatenate([held, np.column_stack([xyz_g, tilt_rad])])
        while len(held) >= WINDOW_SAMPLES:
            yield _window(start_s, held[:WINDOW_SAMPLES])
            held, start_s = held[WINDOW_SAMPLES:], start_s + WINDOW_SAMPLES / RATE_HZ
    if len(held):
        yield _window(start_s, held)


def _window(start_s: float, samples: np.ndarray) -> Window:
    xyz_g, tilt_rad = samples[:, :3], samples[:, 3]
    vertical_g = xyz_g @ _direction(xyz_g.mean(axis=0))  # a cosine, where the paper has a sine
    tapered = (vertical_g - vertical_g.mean()) * np.hanning(len(samples))
    spectrum = np.abs(np.fft.rfft(tapered, _SPECTRUM_SAMPLES))
    return Window(
        start_s,
        start_s + len(samples) / RATE_HZ,
        float(vertical_g.var()),
        float(min(tilt_rad.mean(), np.pi - tilt_rad.mean())),
        float(np.ptp(tilt_rad)),
        _cadence_spm(spectrum, *_WALKING_HZ),
        _cadence_spm(spectrum, *_RUNNING_HZ),
    )


def _cadence_spm(spectrum: np.ndarray, low_hz: float, high_hz: float) -> float:
    band = np.flatnonzero((low_hz <= _BINS_HZ) & (high_hz >= _BINS_HZ))
    return 60 * float(_BINS_HZ[band[spectrum[band].argmax()]])


def _direction(xyz_g: np.ndarray) -> np.ndarray:
    return xyz_g / np.maximum(np.linalg.norm(xyz_g, axis=-1, keepdims=True), 1e-6)
