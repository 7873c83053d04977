"""Guesses from the motion whether a sensor was on the wrist or the waist.

A forearm turns while it moves, and in gait it swings once for every two steps. A trunk does
neither. The limits lie between the ranges seen in the public recordings that paee is trained on.
"""

import numpy as np

_WINDOW_SAMPLES = 128  # about 5 s
_MOVING_MG = 100  # standard deviation, over all axes
_BRISK_MG = 250
_TURN = np.cos(np.radians(8))  # of the direction of gravity, between a window's quarters
_SLOW_BINS = 7  # up to 1.3 Hz: the rate of strides, and not that of steps
_SWING_SHARE = 0.14  # of the power
_MIN_WINDOWS = 30
_ENOUGH_WINDOWS = 200  # from here on, a sample of the calls is enough
_SAMPLED_CALLS = 8
_TAPER = np.hanning(_WINDOW_SAMPLES).astype(np.float32)


class PlacementCheck:
    def __init__(self) -> None:
        self._moving = self._turning = self._brisk = self._swinging = self._calls = 0

    def add(self, mg: np.ndarray) -> None:
        """Take consecutive samples at 25 Hz, as rows of x, y, z."""
        self._calls += 1
        if self._moving >= _ENOUGH_WINDOWS and self._calls % _SAMPLED_CALLS:
            return
        count = len(mg) // _WINDOW_SAMPLES
        axes = mg[: count * _WINDOW_SAMPLES].T.astype(np.float32, order="C")
        quarters = np.einsum("awqi->awq", axes.reshape(3, count, 4, _WINDOW_SAMPLES // 4))
        swing = axes.reshape(3, count, _WINDOW_SAMPLES)
        swing -= quarters.sum(axis=2, keepdims=True) / _WINDOW_SAMPLES
        variance = np.einsum("awi,awi->w", swing, swing) / _WINDOW_SAMPLES
        if not (moving := variance > _MOVING_MG**2).any():
            return
        directions = quarters[:, moving] / (np.linalg.norm(quarters[:, moving], axis=0) + 1)
        self._moving += int(moving.sum())
        self._turning += int((np.linalg.norm(directions.mean(axis=2), axis=0) < _TURN).sum())
        power = (np.abs(np.fft.rfft(swing[:, variance > _BRISK_MG**2] * _TAPER)) ** 2).sum(axis=0)
        self._brisk += len(power)
        self._swinging += int((power[:, :_SLOW_BINS].sum(1) > _SWING_SHARE * power.sum(1)).sum())

    def likely(self) -> str | None:
        """Return the placement, or None if the motion does not show it."""
        if self._moving < _MIN_WINDOWS:
            return None
        turning = self._turning / self._moving
        if turning > 0.4:
            return "wrist"
        if self._brisk < _MIN_WINDOWS:
            return None
        swinging = self._swinging / self._brisk
        if swinging > 0.6:
            return "wrist"
        return "waist" if turning < 0.2 and swinging < 0.3 else None
