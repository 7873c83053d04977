"""A series as it comes from a file, before it is put on a recording's axis."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from paee.readers.source import Source
from paee.readers.stamps import Times

# What programs write for "no reading": numbers that stand out, and the largest that a field holds.
_CODES = (-1, -9, -99, -999, -9999, 255, 999, 999.9, 9999, 32767, 65535, 65.535, 655.35, 6553.5)


class Quantity(NamedTuple):
    column: str
    name: str  # in the plural
    lowest: float
    highest: float

    def is_code(self, written: np.ndarray) -> np.ndarray:
        """Return which values, in the unit of their file, stand for no reading."""
        return np.isin(written.round(6), _CODES)

    def believed(self, values: np.ndarray) -> np.ndarray:
        """Return the values with NaN for any that cannot be true."""
        return np.where((values >= self.lowest) & (values <= self.highest), values, np.nan)


HEART_RATE = Quantity("hr_bpm", "heart rates", 1.0, 254.9)  # a strap sends 0 or 255 for no contact
SPEED = Quantity("speed_mps", "speeds", 0.0, 350.0)


@dataclass(frozen=True)
class Readings:
    source: Source
    times: Times
    values: np.ndarray  # NaN where there was no reading
    unit: str = ""  # of the times, if a heading names one
    above: tuple[list[str], ...] = ()  # the rows above a table's header
    lacks_date: bool = False  # a track whose seconds count from its own start


def from_intervals(intervals_s: np.ndarray) -> np.ndarray:
    """Return beats a minute from the times between beats. Over 3 s, beats were missed."""
    is_beat = (intervals_s > 0) & (intervals_s <= 3)
    return HEART_RATE.believed(60 / np.where(is_beat, intervals_s, np.nan))
