"""A track, whatever its format."""

from dataclasses import dataclass
from datetime import datetime
from typing import ClassVar

import numpy as np

from paee.readers import units
from paee.readers.source import Source

EARTH_RADIUS_M = 6_371_000

_SMOOTHING_S = 2.5  # on either side; a fix is a few metres out, which is much for one second
_SMOOTHING_S_PER_M = 6.0
_PAUSE_S = 60.0
_MOVING_MPS = 0.5
_MIN_POINTS = 10  # to compare the stated speeds with the positions
_NO_SPEED = (65.535, 655.35, 255.0)  # the largest numbers that the usual fields hold
_WRONG_UNITS = {name: units.SPEED[name] for name in ("km/h", "mph", "knots")}
_WRONG_UNITS |= {"cm/s": 0.01, "mm/s": 0.001}


@dataclass(frozen=True)
class Track:
    """Each array has NaN where a point lacks that value. Indoors, none has a position."""

    USE: ClassVar = "It is a track, which `speed` or `heart_rate` takes."

    source: Source
    format: str
    start: datetime | None  # of the first point with a time
    t_s: np.ndarray  # from `start`
    latitude: np.ndarray
    longitude: np.ndarray
    stated_mps: np.ndarray
    hr_bpm: np.ndarray

    @classmethod
    def of_columns(
        cls, source: Source, name: str, start: datetime | None, *columns: np.ndarray
    ) -> "Track":
        """Take the five arrays, and perhaps distances in metres. "No reading" becomes NaN."""
        t_s, latitude, longitude, speed_mps, hr_bpm, *distance_m = columns
        no_fix = ((latitude == 0) & (longitude == 0)) | np.isnan(latitude + longitude)
        latitude, longitude = (np.where(no_fix, np.nan, each) for each in (latitude, longitude))
        speed_mps = np.where((speed_mps < 0) | np.isin(speed_mps, _NO_SPEED), np.nan, speed_mps)
        if distance_m and no_fix.all() and np.isnan(speed_mps).all():
            steps_s = np.diff(t_s, prepend=np.nan)
            speed_mps = np.diff(distance_m[0], prepend=np.nan) / np.where(
                steps_s > 0, steps_s, np.nan
            )
        hr_bpm = np.where((hr_bpm > 0) & (hr_bpm < 255), hr_bpm, np.nan)
        return cls(source, name, start, t_s, latitude, longitude, speed_mps, hr_bpm)

    def steps_m(self) -> np.ndarray:
        """Return the distance from each position to the next."""
        fixes = np.flatnonzero(np.isfinite(self.latitude))
        return self._between(fixes[:-1], fixes[1:])

    def speeds_mps(self) -> np.ndarray:
        """Return the stated speed at each point if positions bear it out, and else theirs."""
        stated_mps = self._checked_mps()
        is_stated = stated_mps >= 0
        if is_stated.all():
            return stated_mps
        return np.where(is_stated, stated_mps, self._moved_mps(self._smoothing_s()))

    def _smoothing_s(self) -> float:
        """Positions that wander are averaged for longer, or their zigzag would count as speed."""
        known = np.flatnonzero(np.isfinite(self.latitude))
        if len(known) < _MIN_POINTS:
            return _SMOOTHING_S
        steps_m = self._between(known[:-1], known[1:])
        detours_m = steps_m[:-1] + steps_m[1:] - self._between(known[:-2], known[2:])
        return min(_SMOOTHING_S + _SMOOTHING_S_PER_M * float(np.median(detours_m)), _PAUSE_S / 2)

    def _checked_mps(self) -> np.ndarray:
        """Bends shorten a long span and noise lengthens a short one, so each tests one side."""
        stated_mps = self.stated_mps
        if np.isnan(stated_mps).all():
            return stated_mps
        ratio = self._usual_ratio(self._moved_mps(2 * _SMOOTHING_S))
        if ratio < 0.6:
            ratio = min(1.0, self._usual_ratio(self._moved_mps(_PAUSE_S / 2)))
        if 0.6 <= ratio <= 1.5:
            return stated_mps
        unit = min(_WRONG_UNITS, key=lambda name: abs(ratio * _WRONG_UNITS[name] - 1))
        is_unit = abs(ratio * _WRONG_UNITS[unit] - 1) < 0.15
        self.source.warn(
            f"its stated speeds are {ratio:.2g} times what its positions give, so "
            + (f"they are taken as {unit}." if is_unit else "the positions are used instead.")
        )
        return stated_mps * (_WRONG_UNITS[unit] if is_unit else np.nan)

    def _usual_ratio(self, moved_mps: np.ndarray) -> float:
        """Return stated over true speed, or 1 if the points do not agree on a ratio."""
        moving = (moved_mps > _MOVING_MPS) & (self.stated_mps >= 0)
        if moving.sum() < _MIN_POINTS:
            return 1.0
        ratios = self.stated_mps[moving] / moved_mps[moving]
        low, middle, high = np.percentile(ratios, (25, 50, 75))
        return float(middle) if high - low <= 0.5 * middle else 1.0

    def _moved_mps(self, reach_s: float) -> np.ndarray:
        """Return the speed at each point from the positions within `reach_s` of it."""
        speeds = np.full(len(self.t_s), np.nan)
        timed = np.flatnonzero(np.isfinite(self.t_s + self.latitude))
        timed = timed[np.argsort(self.t_s[timed], kind="stable")]
        t_s, here = self.t_s[timed], np.arange(len(timed))
        following = np.minimum(here + 1, len(timed) - 1)
        following = np.where(t_s[following] - t_s <= _PAUSE_S, following, here)
        # Near an end of the track, the span moves inwards and keeps its length.
        middle_s = np.clip(t_s, t_s[:1] + reach_s, t_s[-1:] - reach_s)
        first = np.minimum(t_s.searchsorted(middle_s - reach_s), here)
        last = np.maximum(t_s.searchsorted(middle_s + reach_s, "right") - 1, following)
        spans_s = np.where(t_s[last] > t_s[first], t_s[last] - t_s[first], np.nan)
        speeds[timed] = self._between(timed[first], timed[last]) / spans_s
        return speeds

    def _between(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Return haversine distances, in metres."""
        north, east = np.radians(self.latitude), np.radians(self.longitude)
        across = np.cos(north[first]) * np.cos(north[second])
        chord = (
            np.sin((north[second] - north[first]) / 2) ** 2
            + across * np.sin((east[second] - east[first]) / 2) ** 2
        )
        return 2 * EARTH_RADIUS_M * np.arcsin(np.sqrt(chord.clip(0, 1)))
