"""Synthetic pieces, made from recorded ones, that show the network what defines an activity.

Gait is a rhythm, whatever the shape of the stride. A ride, at the wrist, is a steady forearm that
the road shakes. Without these the network learns the few riders and protocols of the data.
"""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import gaussian_filter1d

from paee.training.corpus import Stretch, class_set
from paee_device.meter.window import RATE_HZ

_REST, _WALKING, _RUNNING, _CYCLING = map(class_set, ("still", "walking", "running", "cycling"))
_LENGTH = 60 * RATE_HZ

_SCRAMBLED_SHARE = 0.07  # of pieces
_BLUR_HZ = 0.6

_HARMONIC_SHARES = {_WALKING: 0.08, _RUNNING: 0.25}
_SPAN = 200  # samples from which a stride is taken
_STEPS_HZ = np.arange(1.3, 3.3, 0.02)
_MIN_BOUNCE_MG = 130

# Vibration, as rms over the three axes. A handlebar passes on more than a steering wheel.
_HANDLEBAR_MG = (110, 550)
_STEERING_WHEEL_MG = (20, 80)
_STEADY_MG = 120  # rms of a piece whose hand could be resting on either
_ROAD_SHARES = {_REST: 0.12, _CYCLING: 0.3}


def synthetic(piece: Stretch, placement: str, random: np.random.Generator) -> Iterator[Stretch]:
    mg, classes = piece
    if len(mg) < _SPAN:
        return
    kind = int(classes[0]) if (classes[:_LENGTH] == classes[0]).all() else 0
    if random.random() < _SCRAMBLED_SHARE and _CYCLING not in classes:
        scrambled = _scrambled(mg[:_LENGTH], random)
        if np.diff(scrambled, axis=0).var(axis=0).sum() < scrambled.var(axis=0).sum():
            yield _labelled(scrambled, _REST)  # a faster one would be the shaking of a road
    if random.random() < _HARMONIC_SHARES.get(kind, 0):
        harmonics = _harmonics(mg[:_SPAN], random)
        if harmonics is not None:
            yield _labelled(harmonics, kind)
    if placement == "wrist" and random.random() < _ROAD_SHARES.get(kind, 0):
        steady = mg[:_LENGTH] if kind == _REST else mg[classes == _CYCLING]
        if np.median(np.linalg.norm(steady - np.median(steady, axis=0), axis=1)) < _STEADY_MG:
            yield _labelled(_on_a_road(steady, _HANDLEBAR_MG, random), _CYCLING)
            if kind == _REST:
                yield _labelled(_on_a_road(steady, _STEERING_WHEEL_MG, random), _REST)
                posture = steady.mean(axis=0)  # writing, typing or brushing, with more force
                yield _labelled(posture + (steady - posture) * random.uniform(1, 2), _REST)


def _labelled(mg: np.ndarray, classes: int) -> Stretch:
    return Stretch(mg, np.full(len(mg), classes, np.int16))


def _scrambled(mg: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Blur the spectrum until it has no peak, and shuffle its phases: it is no longer gait."""
    gravity = mg.mean(axis=0)
    power = np.abs(np.fft.rfft(mg - gravity, axis=0)) ** 2
    power = gaussian_filter1d(power, _BLUR_HZ * len(mg) / RATE_HZ, axis=0)
    spectrum = np.sqrt(power) * np.exp(2j * np.pi * random.random(power.shape))
    return gravity + np.fft.irfft(spectrum, len(mg), axis=0) * random.uniform(0.3, 1)


def _harmonics(mg: np.ndarray, random: np.random.Generator) -> np.ndarray | None:
    """Keep the stride's first four harmonics, with random phases, or only the strongest."""
    gravity = mg.mean(axis=0)
    frame = np.linalg.svd(gravity[None]).Vh  # the vertical, and two horizontals
    motion = (mg - gravity) @ frame.T

    def sizes_mg(hz: np.ndarray) -> np.ndarray:
        waves = np.exp(-2j * np.pi * np.outer(hz, np.arange(len(mg)) / RATE_HZ))
        return 2 * np.abs(waves @ motion) / len(mg)

    harmonics_hz = _STEPS_HZ[sizes_mg(_STEPS_HZ)[:, 0].argmax()] * np.arange(1, 5) / 2
    sizes = sizes_mg(harmonics_hz)
    if sizes[1, 0] < _MIN_BOUNCE_MG:
        return None
    kept = random.uniform(0, 2, (4, 3)) * (random.random((4, 3)) < random.choice((0.1, 0.9)))
    kept[1, 0] = random.uniform(0.9, 1.5)
    phases = np.arange(_LENGTH)[:, None, None] / RATE_HZ * harmonics_hz[:, None]
    waves = np.sin(2 * np.pi * (phases + random.random((4, 3))))
    return gravity + (sizes * kept * waves).sum(axis=1) @ frame


def _on_a_road(
    mg: np.ndarray, range_mg: tuple[int, int], random: np.random.Generator
) -> np.ndarray:
    """Add broadband vibration of a random strength and colour, with bumps and some steering."""
    hz = np.fft.rfftfreq(len(mg), 1 / RATE_HZ)[:, None]
    resonance = np.exp(-(((hz - random.uniform(3, 11)) / random.uniform(1.5, 5)) ** 2))
    colour = random.uniform(0.1, 1, 3) * hz / (hz + random.uniform(0.3, 3)) + resonance
    white = np.fft.rfft(random.normal(size=mg.shape), axis=0)
    shake = np.fft.irfft(white * colour, len(mg), axis=0)
    shake = shake @ (np.eye(3) + random.normal(0, 0.4, (3, 3)))
    shake *= np.exp(random.uniform(*np.log(range_mg))) / np.sqrt(shake.var(axis=0).sum())
    for span_s, most in ((0.25, 0.5), (5, 0.4)):  # bumps, and changes of surface
        shake *= np.exp(random.uniform(0, most) * _smooth_noise(len(mg), span_s, random)[:, :1])
    return mg + shake + random.uniform(0, 45) * _smooth_noise(len(mg), 0.7, random)


def _smooth_noise(count: int, span_s: float, random: np.random.Generator) -> np.ndarray:
    """Return three columns of noise of about unit size that changes over `span_s`."""
    at = np.arange(count) / (span_s * RATE_HZ)
    knots = random.normal(size=(3, int(at[-1]) + 2))
    return np.column_stack([np.interp(at, np.arange(len(row)), row) for row in knots])
