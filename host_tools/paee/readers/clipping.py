"""Finds the samples at which a sensor met the end of its range."""

import numpy as np

_USUAL_RANGES_G = (2, 3, 4, 6, 8, 16)
_NEAR = 0.98  # the last count of a range, and a calibration, fall a little short of it
_FLAT_TOPS = 3


def clipped_samples(axes_g: np.ndarray, range_g: float | None) -> np.ndarray:
    """A mask over float[3, n]. Where the range is not known, flat tops at a usual one show it."""
    range_g = range_g or apparent_range_g(axes_g)
    if range_g is None or max(axes_g.max(), -axes_g.min()) < _NEAR * range_g:
        return np.zeros(axes_g.shape[1], bool)
    beyond = np.abs(axes_g) >= _NEAR * range_g
    return beyond[0] | beyond[1] | beyond[2]


def apparent_range_g(axes_g: np.ndarray) -> float | None:
    peak_g = max(float(axes_g.max()), -float(axes_g.min()))
    range_g = next((r for r in _USUAL_RANGES_G if _NEAR * r <= peak_g <= r / _NEAR), None)
    if range_g is None:
        return None
    flat = (np.abs(axes_g[:, 1:]) >= _NEAR * range_g) & (axes_g[:, 1:] == axes_g[:, :-1])
    return range_g if flat.sum() >= _FLAT_TOPS else None
