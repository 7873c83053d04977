"""What a recording holds, found in one pass over it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from paee.readers.recording import Recording, is_padding
from paee.readers.resample import HOLE_S, RATE_HZ, Block, Chunk, resample

# The standard deviation below which GGIR takes an axis to show nothing but the sensor's noise.
STILL_MG = 13.0
NON_WEAR_S = 30 * 60

_EPOCH_SAMPLES = 256  # divides a block

Span = tuple[float, float]  # from and to, as t_s


@dataclass
class Survey:
    recording: Recording
    samples: int = 0
    zero_samples: int = 0
    magnitude_sum_g: float = 0.0
    first_sample_g: list[float] = field(default_factory=list)
    last_s: float = 0.0
    holes: list[Span] = field(default_factory=list)
    clipped_s: float = 0.0
    non_wear: list[Span] = field(default_factory=list)
    _still: Span = (np.nan, np.nan)

    @property
    def duration_s(self) -> float:
        return self.last_s - self.recording.first_s

    @property
    def true_rate_hz(self) -> float:
        """The rate that the file's times give, not counting holes."""
        sampled_s = self.duration_s - total_s(self.holes)
        return (self.samples - 1 - len(self.holes)) / sampled_s if sampled_s > 0 else 0.0

    def blocks(self) -> Iterator[Block]:
        """The recording's blocks. The figures are complete when these have been taken."""
        recording = self.recording
        chunks = recording.without_padding(self._counted(recording.stored_chunks()))
        for block in resample(chunks, range_g=recording.range_g):
            self.clipped_s += int(block.clipped.sum()) / RATE_HZ
            self._note_stillness(block)
            yield block
        self._end_stillness()

    def _counted(self, chunks: Iterable[Chunk]) -> Iterator[Chunk]:
        for t_s, xyz_g in chunks:
            if not self.samples:
                self.first_sample_g, self.last_s = xyz_g[0].tolist(), float(t_s[0])
            before_s = np.concatenate(([self.last_s], t_s[:-1]))
            gaps = np.flatnonzero(t_s - before_s > HOLE_S + 1e-6)
            self.holes += zip(before_s[gaps].tolist(), t_s[gaps].tolist(), strict=True)
            self.samples += len(t_s)
            self.zero_samples += int(is_padding(xyz_g).sum())
            self.magnitude_sum_g += float(np.sqrt(np.square(xyz_g.T).sum(axis=0)).sum(dtype=float))
            self.last_s = float(t_s[-1])
            yield Chunk(t_s, xyz_g)

    def _note_stillness(self, block: Block) -> None:
        epochs = len(block.mg) // _EPOCH_SAMPLES
        axes_mg = block.mg[: epochs * _EPOCH_SAMPLES].T.astype(np.float32, order="C")
        is_still = (axes_mg.reshape(3, epochs, _EPOCH_SAMPLES).std(axis=2) < STILL_MG).all(axis=0)
        epoch_s = _EPOCH_SAMPLES / RATE_HZ
        for from_s in (block.start_s + np.flatnonzero(is_still) * epoch_s).tolist():
            if not from_s - self._still[1] < HOLE_S:
                self._end_stillness()
                self._still = (from_s, from_s)
            self._still = (self._still[0], from_s + epoch_s)

    def _end_stillness(self) -> None:
        if self._still[1] - self._still[0] >= NON_WEAR_S:
            self.non_wear.append(self._still)
        self._still = (np.nan, np.nan)


def total_s(spans: Iterable[Span]) -> float:
    return sum(to_s - from_s for from_s, to_s in spans)
