"""What is known beside the network's verdict: speed, heart rate, and whether the unit is worn."""

from paee_device.meter.features import LEVEL, TURN, USUAL_SLOW_SHARE
from paee_device.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from paee_device.meter.features import Features
    from paee_device.records.params import ParameterSet

# The states, as places in the scores. A score of 0 bars a state.
_REST = const(0)
_WALKING = const(1)
_STAIRS_UP = const(2)
_STAIRS_DOWN = const(3)
_RUNNING = const(4)
_CYCLING = const(5)
_VEHICLE = const(6)
_HOUSEHOLD = const(7)

_SURE = const(24)  # a lead in score that leaves no doubt

# What speed adds to the score of cycling: less and less from the slowest ride to the fastest.
_SLOWEST_BOOST = const(24)
_BOOST_FALL = const(40)
_SHAKEN_MG = const(250)  # of AC a second: more than a seat in a vehicle usually passes on
_SHAKEN_BOOST = const(8)
_DRIVEN_DOUBT = const(32)  # clear pedalling outweighs it
_SPRINT_CM_S = const(700)
_STOP_MS = const(180_000)  # the longest stop, or tunnel, that is still part of a ride
_DESCENT_MS = const(8000)  # of doubt, for each window at a car's speed that follows pedalling
_DRIVE_MS = const(900_000)

_RESTING_RISE_BPM = const(10)
_WORKING_RISE_BPM = const(20)

_MOVING_LEVEL = const(138)  # 25 mg rms
_MOVING_TURN = const(108)  # 1.5 degrees
_BREATHING_LEVEL = const(80)  # 2 mg rms
_BREATHING_SHARE = const(110)  # of 256; white noise has about 55
_OFF_BODY_MS = const(1_800_000)
_NEVER_WORN_MS = const(540_000)  # under one idle segment, which can then be renamed whole
_PUTTING_ON_MS = const(15_000)


class Travel:
    """The rules for speed."""

    def __init__(self) -> None:
        self.riding_ms = 0  # for which a vehicle stays possible with no speed to show for it
        self._was_pedalling = False
        self._driven_ms = 0  # for which cycling is in doubt after a speed that no bicycle holds

    def is_over(self) -> bool:
        return not (self.riding_ms or self._driven_ms)

    def elapse(self, duration_ms: int) -> None:
        self.riding_ms = max(0, self.riding_ms - duration_ms)
        self._driven_ms = max(0, self._driven_ms - duration_ms)

    def weigh(
        self, scores: "array[int]", params: "ParameterSet", speed_cm_s: int, ac_mg: int
    ) -> None:
        rest = max(scores[_REST], scores[_HOUSEHOLD], scores[_VEHICLE])
        stepping = max(scores[_WALKING], scores[_STAIRS_UP], scores[_STAIRS_DOWN])
        running = scores[_RUNNING]
        cycling = scores[_CYCLING]
        slowest, fastest = params.cycling_min_cm_s, params.vehicle_min_cm_s
        if speed_cm_s >= fastest:
            self.riding_ms = _STOP_MS
            more_ms = _DESCENT_MS if self._was_pedalling else _STOP_MS
            self._driven_ms = min(self._driven_ms + more_ms, _DRIVE_MS)
            _bar_all_but_vehicle(scores, rest)
            return
        # Above a walk, a ride goes on once it has begun, and what looks like stairs begins one.
        is_ride = self.riding_ms or stepping > max(scores[_WALKING], running)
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
            _bar_all_but_vehicle(scores, rest)
            if speed_cm_s < _SPRINT_CM_S:
                scores[_RUNNING] = running
        elif max(stepping, running) > max(rest, cycling) + _SURE:
            self._driven_ms = self.riding_ms = 0
        elif self.riding_ms:
            scores[_VEHICLE] = rest
        scores[_CYCLING] = max(1, cycling - _DRIVEN_DOUBT if self._driven_ms else cycling)
        self._was_pedalling = scores[_CYCLING] > rest


def _bar_all_but_vehicle(scores: "array[int]", score: int) -> None:
    for state in range(_HOUSEHOLD + 1):
        scores[state] = 0
    scores[_VEHICLE] = score


def weigh_heart_rate(scores: "array[int]", rise_bpm: int) -> None:
    """A heart near rest rules cycling out. A working one only tips the balance toward it."""
    cycling = scores[_CYCLING]
    if rise_bpm < _RESTING_RISE_BPM:
        scores[_CYCLING] = min(cycling, max(1, scores[_REST] - 8, scores[_VEHICLE] - 8))
    elif cycling:
        scores[_CYCLING] = max(1, cycling + min(rise_bpm - _WORKING_RISE_BPM, 12))


class Wear:
    """A unit is off the body after half an hour with no movement, turn or breath."""

    def __init__(self) -> None:
        self.is_worn = True
        self._left_ms = _NEVER_WORN_MS
        self._moved_ms = 0  # lately: stillness wears it away

    def confirm(self) -> None:
        self.is_worn = True
        self._left_ms = _OFF_BODY_MS

    def is_worn_after(self, features: "Features", duration_ms: int) -> bool:
        values = features.values
        level = values[LEVEL]
        if level > _MOVING_LEVEL or (
            features.age > 1
            and (
                values[TURN] > _MOVING_TURN
                or (level > _BREATHING_LEVEL and values[USUAL_SLOW_SHARE] > _BREATHING_SHARE)
            )
        ):
            self._moved_ms = min(self._moved_ms + duration_ms, _PUTTING_ON_MS)
            if self.is_worn or self._moved_ms == _PUTTING_ON_MS:
                self.confirm()
        else:
            self._moved_ms = max(0, self._moved_ms - (duration_ms >> 2))
            self._left_ms = max(0, self._left_ms - duration_ms)
            if not self._left_ms:
                self.is_worn = False
        return self.is_worn
