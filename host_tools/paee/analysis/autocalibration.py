"""Calibrates a sensor against gravity, from the moments at which it was still.

The method is that of van Hees et al. 2014 (J Appl Physiol 117:738), with GGIR's default limits and
without the temperature term. A still sensor reads 1 g in any orientation, so a gain and an offset
for each axis are fitted to put the still readings on the unit sphere.
"""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from paee.readers.recording import Recording

log = logging.getLogger(__name__)

WINDOW_S = 10.0
STILL_G = 0.013  # the standard deviation of each axis within a window
GOOD_ERROR_MG = 10.0

APPLIED = "applied"
NOT_NEEDED = "not needed"
FEW_ORIENTATIONS = "too few orientations"
POOR_FIT = "poor fit"
NO_GRAVITY = "no gravity"

_FIRST_S = 72 * 3600  # more of the recording is read only while the fit is not good
_MORE_S = 12 * 3600
_SPHERE_G = 0.3  # each axis must pass this on both sides of zero
_MAGNITUDE_G = (0.5, 1.5)  # a still window outside this is clipped or stuck
_NEGLIGIBLE_MG = 1.0  # the meter's resolution
_MIN_SINGULAR_VALUE = 0.2  # below it, 1 mg of noise could move a gain by over 0.5%
_ITERATIONS = 50


@dataclass(frozen=True)
class GravityCalibration:
    """The corrected value of an axis is gain * reading + offset_g."""

    outcome: str  # APPLIED, or why the samples were left alone
    still_windows: int = 0
    error_before_mg: float | None = None  # the mean distance of still readings from 1 g
    error_after_mg: float | None = None
    gain: list[float] = field(default_factory=lambda: [1.0] * 3)
    offset_g: list[float] = field(default_factory=lambda: [0.0] * 3)

    def correct(self, xyz: np.ndarray, units_per_g: float = 1.0) -> np.ndarray:
        """Return rows of x, y, z with the calibration applied, as float32."""
        axes = np.empty((3, len(xyz)), np.float32)
        for axis, values in enumerate(axes):
            np.multiply(xyz[:, axis], np.float32(self.gain[axis]), out=values, casting="same_kind")
            values += np.float32(self.offset_g[axis] * units_per_g)
        return axes.T


def calibrate_gravity(recording: Recording) -> GravityCalibration:
    """Read as much of the recording as the fit needs."""
    if not recording.has_gravity:
        return GravityCalibration(NO_GRAVITY)
    means_g, due_s = [np.empty((0, 3))], recording.first_s + _FIRST_S
    for now_s, still_g in _still_means(recording):
        means_g.append(still_g)
        if now_s >= due_s:
            due_s = now_s + max(_MORE_S, (now_s - recording.first_s) / 8)
            if (result := fit_sphere(np.concatenate(means_g))).outcome in (APPLIED, NOT_NEEDED):
                break
    else:
        result = fit_sphere(np.concatenate(means_g))
    log.info("%s: %s", recording.source.name, result)
    return result


def _still_means(recording: Recording) -> Iterator[tuple[float, np.ndarray]]:
    """Yield the time reached, and the mean of each still window in the last chunk."""
    for t_s, xyz_g in recording.chunks():
        steps_s = np.diff(t_s[:1000])
        if not (steps_s := steps_s[steps_s > 0]).size:
            continue
        size = max(2, round(WINDOW_S / float(np.median(steps_s))))
        count = len(t_s) // size
        windows = np.asarray(xyz_g.T[:, : count * size], np.float32).reshape(3, count, size)
        # Sums of squares around the first sample keep their precision in float32.
        swing = windows - windows[:, :, :1]
        shift = np.einsum("awi->aw", swing) / size
        variance = np.einsum("awi,awi->aw", swing, swing) / size - shift**2
        means_g = (windows[:, :, 0] + shift).T[(variance < STILL_G**2).all(axis=0)]
        yield float(t_s[-1]), means_g


def fit_sphere(means_g: np.ndarray) -> GravityCalibration:
    """Fit to the means of still windows, given as rows of x, y, z."""
    magnitude_g = np.linalg.norm(means_g, axis=1)
    means_g = means_g[(magnitude_g > _MAGNITUDE_G[0]) & (magnitude_g < _MAGNITUDE_G[1])]
    if not len(means_g):
        return GravityCalibration(FEW_ORIENTATIONS)
    # A sleeping logger repeats one sample for hours, which counts as one reading.
    points_g = means_g[np.append(True, np.diff(means_g, axis=0).any(axis=1))]
    before_mg = _error_mg(points_g)
    unchanged = GravityCalibration(FEW_ORIENTATIONS, len(means_g), before_mg, before_mg)
    if not _covers_sphere(points_g):
        return unchanged
    if before_mg < _NEGLIGIBLE_MG:
        return replace(unchanged, outcome=NOT_NEEDED)
    gain, offset_g = _least_squares(points_g)
    after_mg = _error_mg(points_g * gain + offset_g)
    if not after_mg < GOOD_ERROR_MG:
        return replace(unchanged, outcome=POOR_FIT)
    if after_mg >= before_mg:
        return replace(unchanged, outcome=NOT_NEEDED)
    fitted = gain.round(6).tolist(), offset_g.round(6).tolist()
    return GravityCalibration(APPLIED, len(means_g), before_mg, after_mg, *fitted)


def _error_mg(points_g: np.ndarray) -> float:
    return round(1000 * float(np.abs(np.linalg.norm(points_g, axis=1) - 1).mean()), 2)


def _covers_sphere(points_g: np.ndarray) -> bool:
    if points_g.min(axis=0).max() > -_SPHERE_G or points_g.max(axis=0).min() < _SPHERE_G:
        return False
    # Two opposite corners pass that test, but cannot settle six unknowns.
    cells = np.rint(points_g * 4) @ (1, 16, 256)
    distinct = points_g[np.unique(cells, return_index=True)[1]]
    singular = np.linalg.svd(np.hstack((distinct**2, distinct)), compute_uv=False)
    return len(singular) == 6 and singular[-1] >= _MIN_SINGULAR_VALUE


def _least_squares(points_g: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Gauss-Newton steps. As in the paper, a point over 10 mg from the sphere counts less."""
    gain, offset_g = np.ones(3), np.zeros(3)
    for _ in range(_ITERATIONS):
        corrected = points_g * gain + offset_g
        magnitude = np.linalg.norm(corrected, axis=1, keepdims=True)
        jacobian = np.hstack((corrected * points_g, corrected)) / magnitude
        weighted = jacobian / np.maximum(np.abs(magnitude - 1), 0.01)
        step = np.linalg.lstsq(weighted.T @ jacobian, weighted.T @ (1 - magnitude[:, 0]))[0]
        gain, offset_g = gain + step[:3], offset_g + step[3:]
        if np.abs(step).max() < 1e-7:
            break
    # A gain near zero puts any points on the sphere, and is no calibration.
    return (gain, offset_g) if np.abs(gain - 1).max() < 0.5 else (np.ones(3), np.zeros(3))
