"""A recording laid out in a unit's time, and the way back to the recording's own t_s."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from random import Random

import numpy as np

from paee.readers.resample import Block
from paee_device.meter.window import RATE_HZ

# A unit would take a shorter hole for a slow sensor.
SHORTEST_HOLE_S = 12.0
_DAY_S = 86_400


@dataclass(frozen=True)
class Stretch:
    """Samples with no hole among them."""

    start_s: float  # on the recording's axis
    played_s: float  # since the recording began to play
    mg: np.ndarray
    clipped: np.ndarray  # for each sample

    @property
    def duration_s(self) -> float:
        return len(self.mg) / RATE_HZ

    def is_clipped(self, into_s: float, duration_s: float) -> bool:
        first = round(into_s * RATE_HZ)
        return bool(self.clipped[first : first + round(duration_s * RATE_HZ)].any())


class Timeline:
    """Short holes are widened, and whole days are left out of long ones."""

    def __init__(self, blocks: Iterable[Block]) -> None:
        self.stretches: list[Stretch] = []
        for run in _unbroken_runs(blocks):
            played_s = 0.0
            if self.stretches:
                last = self.stretches[-1]
                hole_s = max(0, run[0].start_s - last.start_s - last.duration_s) % _DAY_S
                played_s = last.played_s + last.duration_s + max(hole_s, SHORTEST_HOLE_S)
            mg = np.concatenate([block.mg for block in run])
            clipped = np.concatenate([block.clipped for block in run])
            self.stretches.append(Stretch(run[0].start_s, played_s, mg, clipped))
        self.first_s = self.stretches[0].start_s
        self.last_s = self.stretches[-1].start_s + self.stretches[-1].duration_s
        self.length_s = self.stretches[-1].played_s + self.stretches[-1].duration_s

    def played_s(self, t_s: float) -> float:
        """Return when this moment is played. One in a hole is played at the middle of it."""
        index = bisect_right(self.stretches, t_s, key=lambda stretch: stretch.start_s) - 1
        if index < 0:
            return -SHORTEST_HOLE_S / 2
        stretch = self.stretches[index]
        if t_s >= stretch.start_s + stretch.duration_s:
            return stretch.played_s + stretch.duration_s + SHORTEST_HOLE_S / 2
        return stretch.played_s + t_s - stretch.start_s

    def random_played_s(self, chance: Random) -> float:
        """Return the time of a sample chosen at random."""
        [stretch] = chance.choices(self.stretches, [len(each.mg) for each in self.stretches])
        return stretch.played_s + chance.uniform(0, stretch.duration_s)

    def stretch_near(self, played_s: float) -> Stretch | None:
        """Return the stretch that plays at this time, give or take half the shortest hole."""
        slack_s = SHORTEST_HOLE_S / 2
        index = bisect_right(self.stretches, played_s + slack_s, key=lambda s: s.played_s) - 1
        stretch = self.stretches[max(index, 0)]
        is_near = -slack_s <= played_s - stretch.played_s < stretch.duration_s + slack_s
        return stretch if is_near else None

    def t_s(self, played_s: float) -> float | None:
        stretch = self.stretch_near(played_s)
        return stretch.start_s + played_s - stretch.played_s if stretch else None


def _unbroken_runs(blocks: Iterable[Block]) -> Iterator[list[Block]]:
    run: list[Block] = []
    for block in blocks:
        if run and block.after_hole:
            yield run
            run = []
        run.append(block)
    if run:
        yield run


def on_a_table(from_us: int, until_us: float = math.inf) -> Iterator[tuple[int, np.ndarray]]:
    """Yield what a sensor gives when it lies face up: gravity and its own noise."""
    mg = np.random.default_rng(0).normal((0, 0, 1000), 1.5, (60 * RATE_HZ, 3))
    mg = np.rint(mg).astype(np.int16)
    while from_us < until_us:
        yield from_us, mg[: int(min(len(mg), (until_us - from_us) * RATE_HZ / 1e6))]
        from_us += 60_000_000
