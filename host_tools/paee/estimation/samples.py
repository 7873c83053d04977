"""Acceleration that is already in memory, as a recording."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
from numpy.typing import ArrayLike

from paee.core.errors import InputError
from paee.estimation.inputs import FileName
from paee.estimation.reading import read_options
from paee.readers import limits, open_recording, units
from paee.readers.acceleration import scale
from paee.readers.acceleration.layout import Layout
from paee.readers.options import ReadOptions
from paee.readers.recording import Recording, checked_rate
from paee.readers.resample import Chunk
from paee.readers.source import Source

_CHUNK_SAMPLES = 1 << 17
_LAYOUT = Layout("array", 0, "", (0, 1, 2), names=("the name `xyz_g`",), units="g")


@dataclass(frozen=True, eq=False)
class Samples:
    """Evenly spaced acceleration in g, as an n x 3 array or anything that converts to one.

    `start` is the clock time of the first sample. The array is neither copied nor changed.
    """

    xyz_g: ArrayLike
    rate_hz: float
    start: datetime | str | None = None

    def __repr__(self) -> str:
        return f"Samples(shape={np.shape(self.xyz_g)}, rate_hz={self.rate_hz}, start={self.start})"


def open_input(recording: FileName | Samples, options: ReadOptions) -> Recording:
    """Open a file, or wrap samples in memory."""
    if isinstance(recording, Samples):
        return _as_recording(recording, options)
    if not isinstance(recording, str | os.PathLike):
        raise InputError(
            f"`recording` is of type {type(recording).__name__}. "
            "Give a file name, or paee.Samples(xyz_g, rate_hz) for an array."
        )
    return open_recording(recording, options)


def _as_recording(samples: Samples, options: ReadOptions) -> Recording:
    own = read_options(rate_hz=samples.rate_hz or 0, start=samples.start)
    options = replace(options, start=options.start or own.start)
    source, xyz = Source("samples"), _checked_array(samples.xyz_g)
    rate_hz = checked_rate(source, own.rate_hz or 0, "Check `rate_hz`.")
    opening = np.nan_to_num(xyz[:_CHUNK_SAMPLES].T.astype(np.float32))
    unit, has_gravity = scale.settle(source, _LAYOUT, options.units, opening, rate_hz)

    def read() -> Iterator[Chunk]:
        for first in range(0, len(xyz), _CHUNK_SAMPLES):
            xyz_g = xyz[first : first + _CHUNK_SAMPLES].astype(np.float32) * units.size_g(unit)
            rows = first + np.arange(len(xyz_g))
            valid = (np.abs(xyz_g) <= limits.ACCELERATION_G).all(axis=1)
            if not valid.all():
                row = rows[~valid][0]
                if not options.skip_bad_rows:
                    raise source.error(
                        f"row {row} of `xyz_g` is {xyz[row].tolist()}, which is not acceleration. "
                        "Add `skip_bad_rows=True` to leave such rows out."
                    )
                source.warn("rows that are NaN or out of range are left out.")
            source.share_read = (rows[-1] + 1) / len(xyz)
            yield Chunk(rows[valid] / rate_hz, xyz_g[valid])

    return Recording(
        source,
        "array",
        read,
        rate_hz=rate_hz,
        units=unit,
        has_gravity=has_gravity,
    ).apply(options)


def _checked_array(values: ArrayLike) -> np.ndarray:
    fix = "Give n rows of x, y and z."
    try:
        array = np.asarray(values)
        array = array if array.dtype.kind in "fiu" else array.astype(float)
    except (TypeError, ValueError):
        raise InputError(f"`xyz_g` is not an array of numbers. {fix}") from None
    if array.ndim != 2 or array.shape[1] != 3 or not len(array):
        raise InputError(f"`xyz_g` has the shape {array.shape}. {fix}")
    return array
