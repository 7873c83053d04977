"""What a recording holds, found in one pass over it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from paee.readers.recording import Recording, is_padding
from paee.readers.resample import HOLE_S, RATE_HZ, Block, Chunk, resample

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
            yield block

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


def total_s(spans: Iterable[Span]) -> float:
    return sum(to_s - from_s for from_s, to_s in spans)
