"""A track, whatever its format."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import ClassVar, NamedTuple

import numpy as np

from paee.readers.source import Source

EARTH_RADIUS_M = 6_371_000

_SMOOTHING_S = 2.5  # on either side; a fix is a few metres out, which is much for one second
_PAUSE_S = 60.0


class Point(NamedTuple):
    t_s: float  # NaN, like the last two, where the file has none
    latitude: float
    longitude: float
    speed_mps: float = math.nan
    hr_bpm: float = math.nan


@dataclass(frozen=True)
class Track:
    USE: ClassVar = "It is a track, which `speed` takes."

    source: Source
    format: str
    start: datetime | None  # of the first point with a time
    t_s: np.ndarray  # from `start`
    latitude: np.ndarray
    longitude: np.ndarray
    stated_mps: np.ndarray
    hr_bpm: np.ndarray

    @classmethod
    def of(
        cls, source: Source, name: str, start: datetime | None, points: Sequence[Point]
    ) -> "Track":
        if not points:
            raise source.error("it holds no position with a fix. Record or export it again.")
        return cls(source, name, start, *np.array(points).T)

    def steps_m(self) -> np.ndarray:
        return self._between(np.arange(len(self.t_s) - 1), np.arange(1, len(self.t_s)))

    def speeds_mps(self) -> np.ndarray:
        """At each point: as the receiver states it, or else from the points around it."""
        speeds = np.full(len(self.t_s), np.nan)
        timed = np.flatnonzero(np.isfinite(self.t_s))
        timed = timed[np.argsort(self.t_s[timed], kind="stable")]
        t_s, here = self.t_s[timed], np.arange(len(timed))
        following = np.minimum(here + 1, len(timed) - 1)
        following = np.where(t_s[following] - t_s <= _PAUSE_S, following, here)
        first = t_s.searchsorted(t_s - _SMOOTHING_S)
        last = np.maximum(t_s.searchsorted(t_s + _SMOOTHING_S, "right") - 1, following)
        spans_s = t_s[last] - t_s[first]
        speeds[timed] = self._between(timed[first], timed[last]) / np.where(
            spans_s, spans_s, np.nan
        )
        return np.where(self.stated_mps >= 0, self.stated_mps, speeds)

    def _between(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Haversine distances, in metres."""
        north, east = np.radians(self.latitude), np.radians(self.longitude)
        across = np.cos(north[first]) * np.cos(north[second])
        chord = (
            np.sin((north[second] - north[first]) / 2) ** 2
            + across * np.sin((east[second] - east[first]) / 2) ** 2
        )
        return 2 * EARTH_RADIUS_M * np.arcsin(np.sqrt(chord.clip(0, 1)))
