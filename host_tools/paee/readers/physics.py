"""Checks acceleration against what must be true of it: gravity is 1 g, and every axis moves."""

from typing import NamedTuple

import numpy as np

from paee.readers import units
from paee.readers.resample import Chunk
from paee.readers.source import Source

WINDOW_S = 2.0
AXES = "xyz"

_RAIL_G = 1.9  # no posture holds an axis at this or more
_NO_GRAVITY_G = 0.1
_MOVING_G = 0.05  # standard deviation of an axis
_STILL, _CALM = 0.03, 0.4  # standard deviation of a window, as a share of its mean
# Gravity outside these bounds draws a warning. Turning lowers a window's mean vector and swinging
# raises it, so the bounds widen with the motion.
_BOUNDS_G = ((_STILL, 0.93, 1.07), (_CALM, 0.94, 1.08), (np.inf, 0.85, 1.6))
_FIRST_WINDOWS = 32  # in each of the first two chunks, which are all that a short file has
_WINDOWS_IN_CHUNK = 4
_MIN_WINDOWS = 3
_EVEN = 0.04  # the most that a steady size varies between windows


class Windows(NamedTuple):
    """Short stretches of a recording, summarised."""

    means: np.ndarray  # [3, n]
    deviations: np.ndarray  # [3, n], exactly 0 for an axis that does not change
    magnitudes: np.ndarray  # [n], the mean length of the samples

    @classmethod
    def of(cls, values: np.ndarray) -> "Windows":
        """Summarise float[3, window, sample]."""
        values = np.ascontiguousarray(values, float)
        taper = np.hanning(values.shape[2] + 2)[1:-1]  # so that part of a step does not count
        taper /= taper.sum()
        lengths = np.sqrt(np.einsum("awn,awn->wn", values, values))
        deviations = (values - values[:, :, :1]).std(axis=2)
        return cls(np.einsum("awn,n", values, taper), deviations, np.einsum("wn,n", lengths, taper))

    @classmethod
    def cut(cls, values: np.ndarray, rate_hz: float) -> "Windows":
        """Cut float[3, n] into windows, and summarise them."""
        size = max(1, min(values.shape[1], round(WINDOW_S * rate_hz)))
        return cls.of(values[:, : values.shape[1] // size * size].reshape(3, -1, size))

    def stuck_axis(self) -> tuple[int, float] | None:
        """Return an axis that keeps one value when it should not, with that value."""
        is_flat = self.deviations == 0
        moves = self.deviations > _MOVING_G
        for axis in range(3):
            others_move = np.delete(moves, axis, axis=0).all(axis=0)
            at_rail = is_flat[axis] & (np.abs(self.means[axis]) >= _RAIL_G)
            at_rail &= ~is_flat.all(axis=0)
            alone = is_flat[axis] & others_move
            if at_rail.sum() >= min(_MIN_WINDOWS, len(at_rail)):
                return axis, float(np.median(self.means[axis, at_rail]))
            if alone.sum() >= max(2 * _MIN_WINDOWS, others_move.sum() / 4):
                return axis, float(np.median(self.means[axis, alone]))
        return None


class Level(NamedTuple):
    """The steady part of a signal: gravity if that is in it, and else near zero."""

    size: float  # of the mean vector, in the calmest windows
    magnitude: float  # the most that gravity can be: the mean length of the samples there
    bounds_g: tuple[float, float]  # between which gravity is as it should be
    spread: float = 0.0  # of the size between windows, as a share of it

    @classmethod
    def of(cls, values: np.ndarray, rate_hz: float) -> "Level":
        return cls.of_windows(Windows.cut(values, rate_hz))

    @classmethod
    def of_windows(cls, windows: Windows) -> "Level":
        sizes = np.linalg.norm(windows.means, axis=0)
        motion = np.linalg.norm(windows.deviations, axis=0)
        is_live = motion > 0 if motion.any() else np.ones(len(sizes), bool)  # not filled in
        for most, low_g, high_g in _BOUNDS_G:
            calm = is_live & (motion <= most * np.maximum(sizes, 1e-12))
            if calm.sum() >= min(_MIN_WINDOWS, is_live.sum()):
                size, magnitude = np.median(sizes[calm]), np.median(windows.magnitudes[calm])
                spread = np.ptp(np.percentile(sizes[calm], (10, 90))) / max(size, 1e-12)
                is_exact = spread < _EVEN / 4 and calm.sum() >= 10
                bounds_g = _BOUNDS_G[0][1:] if is_exact else (low_g, high_g)
                magnitude = size if is_exact else magnitude
                return cls(float(size), float(magnitude), bounds_g, float(spread))
        return cls(0.0, 0.0, (0.0, np.inf))


def unit_for(size: float) -> str:
    """Return, as an argument for a message, the unit in which this size is 1 g."""
    for name in ("g", "m/s2", "mg"):
        if abs(size * units.size_g(name) - 1) < 0.06:
            return f"`units='{name}'`"
    power = 2.0 ** round(np.log2(size))
    return f"`units={power if abs(size / power - 1) < 0.04 else float(f'{size:.3g}'):g}`"


class Checks:
    """Looks at a few windows of each chunk, and warns at the end."""

    def __init__(self, source: Source, unit: str, has_gravity: bool, takes_units: bool) -> None:
        self._source = source
        self._unit = unit
        self._has_gravity = has_gravity
        self._takes_units = takes_units
        self._windows: list[Windows] = []

    def add(self, chunk: Chunk) -> None:
        count = len(chunk.t_s)
        size = int(chunk.t_s.searchsorted(chunk.t_s[0] + WINDOW_S))
        if 8 <= size < count:
            most = _WINDOWS_IN_CHUNK if len(self._windows) > 1 else _FIRST_WINDOWS
            firsts = np.linspace(0, count - size, min(most, count // size), dtype=int).tolist()
            values = np.stack([chunk.xyz_g.T[:, first : first + size] for first in firsts], axis=1)
            is_whole = np.abs(values).sum(axis=0).min(axis=1) > 0  # with no rows of 0,0,0
            self._windows.append(Windows.of(values[:, is_whole]))

    def finish(self) -> None:
        if not any(len(windows.magnitudes) for windows in self._windows):
            return
        parts = zip(*self._windows, strict=True)
        windows = Windows(*(np.concatenate(arrays, axis=-1) for arrays in parts))
        if stuck := windows.stuck_axis():
            self._source.warn(
                f"its {AXES[stuck[0]]} axis is stuck at {stuck[1]:.3g} g for all or part of the "
                "recording. The sensor is faulty, and the energy of that time is wrong."
            )
        elif self._has_gravity:
            self._check_gain(Level.of_windows(windows))
            self._check_change(windows)

    def _check_change(self, windows: Windows) -> None:
        """A range that is switched during a recording doubles or halves gravity from there on."""
        sizes = np.linalg.norm(windows.means, axis=0)
        sizes = sizes[np.linalg.norm(windows.deviations, axis=0) < _CALM * sizes]
        low, high = np.percentile(sizes, (15, 85)) if len(sizes) >= 10 else (1, 1)
        if high > 1.8 * low > _NO_GRAVITY_G:
            self._source.warn(
                f"gravity reads {low:.2g} g in part of it and {high:.2g} g in another, so the "
                "sensor's scale changed. Split the file there, and read each part on its own."
            )

    def _check_gain(self, level: Level) -> None:
        low_g, high_g = level.bounds_g
        # A swinging arm adds up to 0.4 g, but never as evenly as a wrong gain does.
        is_swing = high_g > _BOUNDS_G[0][2] and level.spread > _EVEN and level.size < 1.45
        if level.magnitude >= low_g and (level.size <= high_g or is_swing):
            return
        if level.size < _NO_GRAVITY_G:  # then it was removed, which says nothing of the gain
            return
        fix = "Check the sensor's calibration"
        if self._takes_units and level.spread < _EVEN:  # an offset would vary with the posture
            fix += f"; if its gain is off, add {unit_for(level.size / units.size_g(self._unit))}"
        self._source.warn(
            f"gravity reads {level.size:.3g} g where it should be 1 g, so the energy may be off "
            f"by as much. {fix}."
        )
