"""Samples at any rate, with jitter and holes, onto the meter's even grid.

Slow input is first made dense by band-limited interpolation. Straight lines then carry it onto a
fine even grid, and a low-pass filter takes that down to the rate asked for. The work is done in
blocks counted from the start of each unbroken stretch, so the size of the chunks changes nothing.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from paee.readers import filters
from paee.readers.clipping import clipped_samples

RATE_HZ = 25.0  # the meter's
HOLE_S = 1.0  # a longer step between samples is a hole

_BLOCK_SAMPLES = 256 * filters.GROUP
_MARGIN_S = 2.0  # of input on either side of a block, for the filters to reach into
_SLACK_S = 1e-6


class Chunk(NamedTuple):
    t_s: np.ndarray  # float64[n]
    xyz_g: np.ndarray  # float[n, 3]


class Block(NamedTuple):
    start_s: float  # sample i is at start_s + i / rate_hz
    mg: np.ndarray  # int16[n, 3]
    after_hole: bool
    clipped: np.ndarray  # bool[n]


def resample(
    chunks: Iterable[Chunk], rate_hz: float = RATE_HZ, range_g: float | None = None
) -> Iterator[Block]:
    stretch: _Stretch | None = None
    last_s = -math.inf
    for t_s, xyz_g in chunks:
        steps_s = np.empty(len(t_s))
        steps_s[:1] = t_s[:1] - last_s
        np.subtract(t_s[1:], t_s[:-1], out=steps_s[1:])
        if not (fresh := steps_s > 0).all():  # a repeated time adds nothing
            t_s, xyz_g, steps_s = t_s[fresh], xyz_g[fresh], steps_s[fresh]
        if not len(t_s):
            continue
        last_s = t_s[-1]
        first = 0
        for edge in np.flatnonzero(steps_s > HOLE_S + _SLACK_S).tolist():
            if stretch:
                yield from stretch.add(t_s[first:edge], xyz_g[first:edge])
                yield from stretch.finish()
            stretch = _Stretch(float(t_s[edge]), rate_hz, range_g, after_hole=stretch is not None)
            first = edge
        if stretch:
            yield from stretch.add(t_s[first:], xyz_g[first:])
    if stretch:
        yield from stretch.finish()


class _Stretch:
    """An unbroken run of samples, of which only those still needed are held."""

    def __init__(
        self, start_s: float, rate_hz: float, range_g: float | None, after_hole: bool
    ) -> None:
        self._start_s = start_s
        self._rate_hz = rate_hz
        self._range_g = range_g
        self._after_hole = after_hole
        self._done = 0  # samples given
        self._t_s = np.empty(0)  # from the start
        self._axes_g = np.empty((3, 0), np.float32)

    def add(self, t_s: np.ndarray, xyz_g: np.ndarray) -> Iterator[Block]:
        self._t_s = np.concatenate((self._t_s, t_s - self._start_s))
        self._axes_g = np.concatenate((self._axes_g, xyz_g.T), axis=1, dtype=np.float32)
        while self._t_s[-1] > (self._done + _BLOCK_SAMPLES) / self._rate_hz + _MARGIN_S:
            yield self._block(_BLOCK_SAMPLES)

    def finish(self) -> Iterator[Block]:
        # The last sample lasts as long as the others did.
        step_s = float(np.median(np.diff(self._t_s[-9:]))) if len(self._t_s) > 1 else 0.0
        total = max(1, round((self._t_s[-1] + step_s) * self._rate_hz))
        while self._done < total:
            yield self._block(min(_BLOCK_SAMPLES, total - self._done))

    def _block(self, count: int) -> Block:
        from_s, to_s = self._done / self._rate_hz, (self._done + count) / self._rate_hz
        end = self._t_s.searchsorted(to_s + _MARGIN_S)
        t_s, axes_g = self._t_s[:end] - from_s, self._axes_g[:, :end]

        clipped = np.zeros(count, bool)
        nearest = np.rint(t_s[clipped_samples(axes_g, self._range_g)] * self._rate_hz).astype(int)
        clipped[nearest[(nearest >= 0) & (nearest < count)]] = True
        axes_mg = _resampled(t_s, axes_g, count, self._rate_hz) * np.float32(1000)
        np.rint(axes_mg, out=axes_mg).clip(-32767, 32767, out=axes_mg)
        block = Block(
            self._start_s + from_s, as_rows(axes_mg), self._after_hole and not self._done, clipped
        )
        self._done += count
        keep = self._t_s.searchsorted(to_s - _MARGIN_S)
        self._t_s, self._axes_g = self._t_s[keep:], self._axes_g[:, keep:]
        return block


def as_rows(axes_mg: np.ndarray) -> np.ndarray:
    """Turn [3, n] into int16[n, 3]. Copying one axis at a time is several times quicker."""
    rows = np.empty((axes_mg.shape[1], 3), np.int16)
    rows[:, 0], rows[:, 1], rows[:, 2] = axes_mg
    return rows


def _resampled(t_s: np.ndarray, axes_g: np.ndarray, count: int, rate_hz: float) -> np.ndarray:
    """The three axes at the times 0, 1 / rate_hz, ... for `count` samples."""
    if (own := filters.on_grid(t_s, axes_g, np.arange(count) / rate_hz)) is not None:
        return own
    if len(t_s) == 1:
        return np.repeat(axes_g, count, axis=1)
    t_s, axes_g = filters.densify(t_s, axes_g)
    return filters.low_pass(t_s, axes_g, count, rate_hz)
