"""Adjusts the score of each state by GPS speed and heart rate. A score of 0 forbids a state."""

from paee_device.native import const
from paee_device.records import states
from paee_device.records.states import (
    CYCLING,
    HOUSEHOLD,
    REST,
    RUNNING,
    STAIRS_DOWN,
    STAIRS_UP,
    VEHICLE,
    WALKING,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from paee_device.records.params import ParameterSet

_SURE = const(24)  # a lead in score that leaves no doubt

# What speed adds to the score of cycling: less and less from the slowest ride to the fastest.
_SLOWEST_BOOST = const(24)
_BOOST_FALL = const(40)
_SHAKEN_MG = const(250)  # mean AC; a seat in a vehicle usually gives less
_SHAKEN_BOOST = const(8)
_DRIVEN_PENALTY = const(32)  # clear pedalling outweighs it
_SPRINT_CM_S = const(700)
_DRIFT_WINDOWS = const(3)  # a position that drifts does not keep up a speed for this long
_STOP_MS = const(180_000)  # the longest stop, or tunnel, that is still part of a ride
_DESCENT_MS = const(8000)  # added to _driven_ms for a window at a car's speed after pedalling
_DRIVE_MS = const(900_000)

_RESTING_RISE_BPM = const(10)
_WORKING_RISE_BPM = const(20)


class SpeedRules:
    """Tells cycling, a vehicle and gait apart by speed."""

    def __init__(self) -> None:
        self.riding_ms = 0  # how long a vehicle stays possible without a speed
        self._was_pedalling = False
        self._fast_windows = 0  # in a row, at a bicycle's speed
        self._driven_ms = 0  # how long cycling stays unlikely after a speed too high for it

    def is_over(self) -> bool:
        return not (self.riding_ms or self._driven_ms)

    def elapse(self, duration_ms: int) -> None:
        self.riding_ms = max(0, self.riding_ms - duration_ms)
        self._driven_ms = max(0, self._driven_ms - duration_ms)

    def adjust_scores(
        self, scores: "array[int]", params: "ParameterSet", speed_cm_s: int, ac_mg: int
    ) -> None:
        rest = max(scores[REST], scores[HOUSEHOLD], scores[VEHICLE])
        stepping = max(scores[WALKING], scores[STAIRS_UP], scores[STAIRS_DOWN])
        running = scores[RUNNING]
        cycling = scores[CYCLING]
        slowest, fastest = params.cycling_min_cm_s, params.vehicle_min_cm_s
        if speed_cm_s >= fastest:
            self.riding_ms = _STOP_MS
            more_ms = _DESCENT_MS if self._was_pedalling else _STOP_MS
            self._driven_ms = min(self._driven_ms + more_ms, _DRIVE_MS)
            _allow_only_vehicle(scores, rest)
            return
        self._fast_windows = min(self._fast_windows + 1, 99) if speed_cm_s >= slowest else 0
        is_walking = scores[WALKING] >= max(rest, cycling, stepping, running)
        if is_walking and not self.riding_ms and 0 < self._fast_windows < _DRIFT_WINDOWS:
            return
        # Above a walk, a ride goes on once it has begun, and what looks like stairs begins one.
        is_ride = self.riding_ms or stepping > max(scores[WALKING], running)
        if speed_cm_s >= (slowest * 5 >> 3 if is_ride else slowest):
            if speed_cm_s < _SPRINT_CM_S and ac_mg > params.cycling_max_mg:
                return
            if speed_cm_s >= slowest:
                self.riding_ms = _STOP_MS
            cycling += _SLOWEST_BOOST - _BOOST_FALL * max(0, speed_cm_s - slowest) // fastest
            if ac_mg > _SHAKEN_MG:
                cycling += _SHAKEN_BOOST
            if stepping > running or speed_cm_s >= _SPRINT_CM_S:
                cycling = max(cycling, stepping, running)  # nobody steps this fast: it is pedalling
            _allow_only_vehicle(scores, rest)
            if speed_cm_s < _SPRINT_CM_S:
                scores[RUNNING] = running
        elif max(stepping, running) > max(rest, cycling) + _SURE:
            self._driven_ms = self.riding_ms = 0
        elif self.riding_ms:
            scores[VEHICLE] = rest
        scores[CYCLING] = max(1, cycling - _DRIVEN_PENALTY if self._driven_ms else cycling)
        self._was_pedalling = scores[CYCLING] > rest


def _allow_only_vehicle(scores: "array[int]", score: int) -> None:
    for state in range(states.COUNT):
        scores[state] = 0
    scores[VEHICLE] = score


def adjust_for_heart_rate(scores: "array[int]", rise_bpm: int) -> None:
    """A heart rate near rest rules cycling out. A raised one makes it somewhat more likely."""
    cycling = scores[CYCLING]
    if rise_bpm < _RESTING_RISE_BPM:
        scores[CYCLING] = min(cycling, max(1, scores[REST] - 8, scores[VEHICLE] - 8))
    elif cycling:
        scores[CYCLING] = max(1, cycling + min(rise_bpm - _WORKING_RISE_BPM, 12))
