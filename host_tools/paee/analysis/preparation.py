"""Corrects a recording's samples on their way to the meter, and measures the signal itself."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from paee.analysis.autocalibration import APPLIED, GravityCalibration
from paee.analysis.placement import PlacementCheck
from paee.methods.equations import white_j_min_kg
from paee.readers.recording import Recording
from paee.readers.resample import RATE_HZ, Block, Chunk, as_rows

EPOCH_S = 5  # White's equation was fitted on ENMO at this resolution
_EPOCHS_PER_MINUTE = 60 // EPOCH_S


@dataclass(frozen=True)
class Signal:
    """Measures of the samples for each clock minute that has any."""

    origin_s: float  # the t_s at which minute 0 begins
    minute: np.ndarray
    enmo_mg: np.ndarray  # NaN for a recording without gravity
    white_j_min_kg: np.ndarray
    clipped_s: np.ndarray
    likely_placement: str | None


class PreparedRecording:
    """Stands in for a Recording. `signal` is complete once `blocks` has been read to its end."""

    def __init__(self, recording: Recording, calibration: GravityCalibration | None) -> None:
        self._recording = recording
        self._correct = (
            calibration.correct if calibration and calibration.outcome == APPLIED else None
        )
        clock = recording.clock
        into_minute_s = (clock.origin_s + recording.first_s) % 60 if clock.is_dated else 0.0
        self._origin_s = recording.first_s - round(into_minute_s, 3)
        self._restart()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._recording, name)

    def _restart(self) -> None:
        self._open = np.empty((3, 0))  # rows of epoch, sum of ENMO in g, samples
        self._minutes = [np.empty((4, 0))]  # rows of minute, samples, sums of ENMO and of White
        self._clipped = [np.empty((2, 0), int)]  # rows of minute, samples
        self._placement = PlacementCheck()

    def chunks(self) -> Iterator[Chunk]:
        for t_s, xyz_g in self._recording.chunks():
            yield Chunk(t_s, self._correct(xyz_g) if self._correct else xyz_g)

    def blocks(self) -> Iterator[Block]:
        """Clipping shows in the stored values, so the correction comes after the resampling."""
        self._restart()
        for block in self._recording.blocks(self._add_enmo):
            if self._correct:
                axes_mg = np.rint(self._correct(block.mg, 1000).T).clip(-32767, 32767)
                block = block._replace(mg=as_rows(axes_mg))
            if block.clipped.any():
                t_s = block.start_s - self._origin_s + np.flatnonzero(block.clipped) / RATE_HZ
                self._clipped.append(np.array(np.unique(t_s // 60, return_counts=True), int))
            self._placement.add(block.mg)
            yield block

    def _add_enmo(self, chunk: Chunk) -> None:
        """ENMO is the magnitude less 1 g, and not below zero. It is taken at the stored rate."""
        t_s, xyz_g = chunk
        axes_g = (self._correct(xyz_g) if self._correct else xyz_g).T
        enmo_g = np.einsum("ai,ai->i", axes_g, axes_g)
        np.sqrt(enmo_g, out=enmo_g)
        enmo_g -= 1
        np.maximum(enmo_g, 0, out=enmo_g)
        first, last = (t_s[[0, -1]] - self._origin_s) // EPOCH_S
        if last - first < len(t_s):
            epochs = np.arange(first, last + 1)
        else:  # long holes
            epochs = np.unique((t_s - self._origin_s) // EPOCH_S)
        starts = np.append(0, t_s.searchsorted(self._origin_s + EPOCH_S * epochs[1:]))
        counts = np.diff(starts, append=len(t_s))
        used = counts > 0
        new = np.stack((epochs[used], np.add.reduceat(enmo_g, starts[used]), counts[used]))
        merged = _summed_by_key(np.hstack((self._open, new)))
        self._open = merged[:, -1:]  # the next chunk may add to it
        self._close_epochs(merged[:, :-1])

    def _close_epochs(self, rows: np.ndarray) -> None:
        """Only sums by minute are kept, so that months take little memory."""
        epochs, sums_g, counts = rows
        white = counts * white_j_min_kg(1000 * sums_g / counts)
        minutes = epochs // _EPOCHS_PER_MINUTE
        self._minutes.append(_summed_by_key(np.stack((minutes, counts, 1000 * sums_g, white))))

    def signal(self) -> Signal:
        self._close_epochs(self._open)
        self._open = self._open[:, :0]
        minutes, counts, enmo_mg, white = _summed_by_key(np.hstack(self._minutes))
        if not self._recording.has_gravity:
            enmo_mg = white = np.full(len(minutes), np.nan)
        at, clipped = np.hstack(self._clipped)
        places = minutes.searchsorted(at).clip(0, max(0, len(minutes) - 1))
        return Signal(
            self._origin_s,
            minutes.astype(int),
            enmo_mg / counts,
            white / counts,
            np.bincount(places, clipped / RATE_HZ, len(minutes)),
            self._placement.likely() if self._recording.has_gravity else None,
        )


def _summed_by_key(rows: np.ndarray) -> np.ndarray:
    """Add up the columns that have the same value in the first row, which never falls."""
    starts = np.flatnonzero(np.diff(rows[0], prepend=-np.inf))
    return np.vstack((rows[0, starts], np.add.reduceat(rows[1:], starts, axis=1)))
