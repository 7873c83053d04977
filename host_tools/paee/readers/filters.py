"""The resampler's two filters. Samples are float32[3, n], one row an axis."""

import math
from functools import cache, lru_cache

import numpy as np

GROUP = 24  # output samples that the low-pass spans, and that one row of its product gives

# From this rate up, straight lines between samples lose under 0.5% of a 3 Hz swing.
_DENSE_HZ = 80.0
_MAX_DOUBLINGS = 4
_REACH = 6  # samples on either side that a midpoint is made from
_CUTOFF = 0.44  # of the output rate: at 25 Hz, flat to 9 Hz and 55 dB down from 13 Hz
_KAISER_BETA = 5.5
_ON_GRID_S = 1e-5
_MAX_FINE = 160  # fine samples to an output sample


def _windowed_sinc(positions: np.ndarray) -> np.ndarray:
    taps = np.sinc(positions) * np.kaiser(len(positions), _KAISER_BETA)
    return (taps / taps.sum()).astype(np.float32)


_MIDPOINT = _windowed_sinc(np.arange(-_REACH, _REACH) + 0.5)


def on_grid(t_s: np.ndarray, axes_g: np.ndarray, grid_s: np.ndarray) -> np.ndarray | None:
    """The samples at these times, if each has one."""
    first = int(t_s.searchsorted(grid_s[0] - _ON_GRID_S))
    own_s = t_s[first : first + len(grid_s)]
    if len(own_s) < len(grid_s) or abs(own_s[-1] - grid_s[-1]) > _ON_GRID_S:
        return None
    is_even = np.abs(own_s - grid_s).max() < _ON_GRID_S
    return axes_g[:, first : first + len(grid_s)] if is_even else None


def densify(t_s: np.ndarray, axes_g: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Put a sample midway between each two, until they are close enough to join with lines."""
    steps_s = t_s[1:] - t_s[:-1]
    # Weighted by time, so that a burst of samples does not hide a slow stretch.
    step_s = float(steps_s @ steps_s / (t_s[-1] - t_s[0]))
    for _ in range(min(_MAX_DOUBLINGS, math.ceil(math.log2(max(1.0, step_s * _DENSE_HZ))))):
        padded = np.pad(axes_g, ((0, 0), (_REACH - 1, _REACH - 1)), mode="edge")
        dense_g = np.empty((3, 2 * len(t_s) - 1), np.float32)
        dense_g[:, ::2] = axes_g
        for axis in range(3):
            dense_g[axis, 1::2] = np.correlate(padded[axis], _MIDPOINT)
        dense_s = np.empty(2 * len(t_s) - 1)
        dense_s[::2], dense_s[1::2] = t_s, (t_s[:-1] + t_s[1:]) / 2
        t_s, axes_g = dense_s, dense_g
    return t_s, axes_g


def low_pass(t_s: np.ndarray, axes_g: np.ndarray, count: int, rate_hz: float) -> np.ndarray:
    """`count` samples from time 0, without what `rate_hz` cannot carry. The ends are held."""
    input_hz = (len(t_s) - 1) / (t_s[-1] - t_s[0])
    fine = min(max(2, math.ceil(input_hz / rate_hz - 0.1)), _MAX_FINE)
    groups = -(-count // GROUP) + 1
    fine_s = _fine_times(groups, fine, rate_hz)
    fine_g = on_grid(t_s, axes_g, fine_s)
    if fine_g is None:
        fine_g = _interpolated(t_s, axes_g, fine_s)
    rows = fine_g.reshape(3, groups, -1)
    this, following = _weights(fine)
    result = rows[:, :-1] @ this
    result += rows[:, 1:] @ following
    return result.reshape(3, -1)[:, :count]


def _interpolated(t_s: np.ndarray, axes_g: np.ndarray, at_s: np.ndarray) -> np.ndarray:
    """Join the samples with straight lines. The search for each place serves all three axes."""
    places = np.interp(at_s, t_s, np.arange(len(t_s), dtype=float))
    before = places.astype(np.intp)
    places -= before
    shares, after = places.astype(np.float32), before + 1
    result = np.empty((3, len(at_s)), np.float32)
    for axis_g, result_g in zip(axes_g, result, strict=True):
        before_g = axis_g.take(before, mode="clip")
        axis_g.take(after, out=result_g, mode="clip")
        result_g -= before_g
        result_g *= shares
        result_g += before_g
    return result


@lru_cache(maxsize=4)
def _fine_times(groups: int, fine: int, rate_hz: float) -> np.ndarray:
    return (np.arange(groups * GROUP * fine) - GROUP // 2 * fine) / (rate_hz * fine)


@cache
def _weights(fine: int) -> tuple[np.ndarray, np.ndarray]:
    """Filtering and thinning as a matrix, from two groups of fine samples to one of output."""
    span = GROUP * fine
    taps = _windowed_sinc(np.arange(-span // 2, span // 2 + 1) * 2 * _CUTOFF / fine)
    matrix = np.zeros((2 * span, GROUP), np.float32)
    for output in range(GROUP):
        matrix[output * fine : output * fine + span + 1, output] = taps
    return matrix[:span], matrix[span:]
