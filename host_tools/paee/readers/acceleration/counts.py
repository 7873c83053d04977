"""Raw counts with no sign: zero g at mid-scale, or negative values in two's complement."""

from dataclasses import dataclass

import numpy as np

from paee.readers import physics, units
from paee.readers.acceleration.layout import Layout
from paee.readers.options import ReadOptions
from paee.readers.source import Source

_BITS = (8, 10, 11, 12, 13, 14, 16, 20, 24)
_RANGES_G = (2, 4, 8, 16)
_USUAL_ERROR = 0.12  # of gravity from a usual scale
_GIVEN_ERROR = 0.25  # of gravity from the scale that the user gives


@dataclass(frozen=True)
class Coding:
    zero: float = 0.0
    bits: int = 0  # of two's complement that was written without a sign
    unit: str | None = None

    def signed(self, values: np.ndarray) -> np.ndarray:
        if self.bits:
            return np.where(values >= 1 << self.bits - 1, values - (1 << self.bits), values)
        if self.zero:  # rows of 0,0,0 still stand for no data
            return np.where(values.any(axis=0), values - self.zero, 0.0)
        return values


def find_coding(
    source: Source, layout: Layout, options: ReadOptions, values: np.ndarray, rate_hz: float
) -> Coding:
    """Return how float[3, n] are coded, as gravity shows. Most are plain, signed numbers."""
    if options.zero_count is not None:
        return Coding(options.zero_count)
    if not values.size or values.min() < 0 or (values != np.rint(values)).any():
        return Coding()
    stated = options.units or layout.units
    per_g = 1 / units.size_g(stated) if stated else None
    plain = physics.Level.of(values, rate_hz).size
    is_plain = per_g is not None and abs(plain / per_g - 1) < _GIVEN_ERROR
    if is_plain and stated in units.ACCELERATION:
        return Coding()
    if found := _fitting(values, rate_hz, per_g if options.units else None):
        coding, gravity = found
        what = (
            f"{coding.bits}-bit counts written without their sign"
            if coding.bits
            else f"raw counts with an offset, 0 g being {coding.zero:g}"
        )
        source.warn(
            f"its values are read as {what}; gravity then comes to {gravity:.4g} counts, and the "
            f"unit is {coding.unit}. If that is wrong, add `zero_count` and `units`."
        )
        return coding
    if not _is_diagonal(values.mean(axis=1)) or values.min() == 0:
        return Coding()
    if not is_plain and abs(plain / 1000 - 1) > 0.05:
        raise source.error(
            "its values look like raw counts with an offset, and gravity does not show their "
            "scale. From the sensor's data sheet, add `zero_count` with the count at 0 g and "
            "`units` with the counts in 1 g."
        )
    if not stated or _fitting(values, rate_hz, None):
        source.warn(
            "its values may be raw counts with an offset, and are not read so. If they are, add "
            "`zero_count` with the count at 0 g and `units` with the counts in 1 g."
        )
    return Coding()


def _fitting(
    values: np.ndarray, rate_hz: float, per_g: float | None
) -> tuple[Coding, float] | None:
    """Return the coding in which gravity is 1 g on the given scale, or else on a usual one."""
    widths = [bits for bits in _BITS if values.max() < 1 << bits]
    if not widths:
        return None
    full = 1 << widths[0]
    wraps = (np.abs(np.diff(values)) > 0.75 * full).mean() > 0.001 if values.shape[1] > 1 else False
    candidates = [] if wraps else [(bits, Coding(1 << bits - 1)) for bits in widths[:2]]
    if wraps or (widths[0] >= 16 and values.max() > 0.7 * full):
        candidates.append((widths[0], Coding(bits=widths[0])))
    for bits, coding in candidates:
        signed = coding.signed(values)
        if coding.zero and not per_g and _is_diagonal(np.abs(signed.mean(axis=1))):
            continue  # then its zero is more likely somewhere else
        gravity = physics.Level.of(signed, rate_hz).size
        scales = [per_g] if per_g else [(1 << bits - 1) / range_g for range_g in _RANGES_G]
        for scale in scales:
            if abs(gravity / scale - 1) < (_GIVEN_ERROR if per_g else _USUAL_ERROR):
                return Coding(coding.zero, coding.bits, units.counts(scale)), gravity
        if wraps:
            return Coding(bits=bits, unit=units.counts(per_g or round(gravity) or 1)), gravity
    return None


def _is_diagonal(means: np.ndarray) -> bool:
    """An offset puts all three axes at about the same level, which a posture seldom does."""
    return bool(means.min() > 0.45 * means.max())
