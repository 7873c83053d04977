"""Gives each window its activity and steps, and hands it to the segmenter when these are sure."""

from array import array

from paee_device.meter.evidence import Travel, Wear, weigh_heart_rate
from paee_device.meter.features import LEAST_SAMPLES, TILT, Features
from paee_device.meter.lookback import SLOTS, Lookback
from paee_device.meter.network import judge
from paee_device.meter.steps import STEP_BITS, Steps
from paee_device.native import const
from paee_device.records import activities
from paee_device.records.params import WAIST
from paee_device.records.recogniser import FEATURES
from paee_device.records.segment import (
    SOURCE_CHOSEN,
    SOURCE_GPS,
    SOURCE_HEART,
    SOURCE_MOTION,
    SOURCE_NONE,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.meter.segmenter import Segmenter
    from paee_device.meter.window import Window
    from paee_device.records.params import ParameterSet
    from paee_device.records.recogniser import Recogniser

# The activity of each state. The first stands for any rest, which its window then names.
STATE_ACTIVITIES = bytes(
    (
        activities.STILL,
        activities.WALKING,
        activities.STAIRS_UP,
        activities.STAIRS_DOWN,
        activities.RUNNING,
        activities.CYCLING,
        activities.VEHICLE,
        activities.HOUSEHOLD,
    )
)
_REST = const(0)
_WALKING = const(1)
_RUNNING = const(4)
_CYCLING = const(5)
_VEHICLE = const(6)
_HOUSEHOLD = const(7)

_QUIET_MG = const(12)  # of AC a second: under this there is nothing for the network to weigh
_LYING_TILT = const(136)  # 65 degrees
_RISEN_TILT = const(117)  # 55

# What is kept of a waiting window.
_DURATION_MS = const(0)
_AC_MGS = const(1)
_STEPS = const(2)
_HR_BPM = const(3)
_FLAGS = const(4)
_AT_REST = const(5)  # its activity, if it is rest or the unit is off the body
_RIDE_SOURCE = const(6)  # its source, if it is cycling or a vehicle
_FIELDS = const(7)


class Recognition:
    def __init__(self, segmenter: "Segmenter") -> None:
        self.activity = activities.UNKNOWN  # of the latest window, as far as is known yet
        self.cadence_spm = 0
        self.params: ParameterSet | None = None
        self._segmenter = segmenter
        self._features = Features()
        self._steps = Steps()
        self._step_carry = 1 << (STEP_BITS - 1)
        self._travel = Travel()
        self._wear = Wear()
        self._at_rest = activities.STILL
        self._scores = array("h", bytes(2 * FEATURES))
        self._waiting = array("i", bytes(4 * _FIELDS * SLOTS))
        self._waiting_ms = 0
        self._lookback = Lookback()
        self._recogniser: Recogniser | None = None

    def use(self, recogniser: "Recogniser | None") -> None:
        self._recogniser = recogniser
        self.restart()

    def restart(self, hole_ms: int = 0) -> None:
        """The next window does not follow the last. Settle first."""
        self._features.restart()
        self._steps.restart()
        self._travel.elapse(hole_ms)
        if self._recogniser:
            self._lookback.restart(self._recogniser.switch_costs)

    def add(self, window: "Window", choice: int, speed_cm_s: int, hr_bpm: int, flags: int) -> None:
        if choice != activities.AUTOMATIC:
            self._wear.confirm()
            self._add_named(window, choice, SOURCE_CHOSEN, hr_bpm, flags)
        elif self._recogniser:
            self._recognise(self._recogniser, window, speed_cm_s, hr_bpm, flags)
        else:
            self._add_named(window, activities.UNKNOWN, SOURCE_NONE, hr_bpm, flags)

    def settle(self) -> None:
        """Hand on the waiting windows, by the best guess so far."""
        while self._lookback.count:
            self._settle_one()

    def _add_named(
        self, window: "Window", activity: int, source: int, hr_bpm: int, flags: int
    ) -> None:
        steps = 0
        if activities.is_gait(activity):
            if window.count >= LEAST_SAMPLES:
                self._features.describe(window.samples, window.count)
            steps = self._steps.count(self._features, window, activity == activities.RUNNING)
        self._show(activity, window)
        ac_mgs = window.integrate_mgs()
        self._hand_on(activity, source, window.duration_ms, ac_mgs, steps, hr_bpm, flags)

    def _recognise(
        self, recogniser: "Recogniser", window: "Window", speed_cm_s: int, hr_bpm: int, flags: int
    ) -> None:
        ac_mgs, duration_ms = window.integrate_mgs(), window.duration_ms
        scores, lookback, waiting = self._scores, self._lookback, self._waiting
        ac_mg = ac_mgs * 125 // ((duration_ms >> 3) + 1)
        weight = self._weigh_motion(recogniser, window, ac_mg)
        is_running = scores[_RUNNING] > scores[_WALKING]
        steps = self._steps.count(self._features, window, is_running) if ac_mg > _QUIET_MG else 0
        source = self._weigh_sides(speed_cm_s, hr_bpm, ac_mg, duration_ms)

        slot = (lookback.first + lookback.count) % SLOTS
        at = slot * _FIELDS
        waiting[at + _DURATION_MS] = duration_ms
        waiting[at + _AC_MGS] = ac_mgs
        waiting[at + _STEPS] = steps
        waiting[at + _HR_BPM] = hr_bpm
        waiting[at + _FLAGS] = flags
        waiting[at + _AT_REST] = self._at_rest
        waiting[at + _RIDE_SOURCE] = source
        self._waiting_ms += duration_ms
        sure = lookback.add(scores, recogniser.switch_costs, weight)
        self._show(self._activity_in(slot), window)
        while sure:
            self._settle_one()
            sure -= 1
        # A power cut must cost no more for the waiting than it would without.
        if self._waiting_ms >= self._segmenter.room_ms() or lookback.count == SLOTS:
            self.settle()

    def _weigh_motion(self, recogniser: "Recogniser", window: "Window", ac_mg: int) -> int:
        """Score each state. Returns the samples that the scores rest on."""
        scores, features = self._scores, self._features
        samples = window.count if window.count >= LEAST_SAMPLES else 0
        if samples:
            features.describe(window.samples, samples)
            self._name_rest(recogniser, window.duration_ms)
        if samples and ac_mg > _QUIET_MG:
            judge(recogniser, features.values, scores, features.work)
        else:
            for state in range(_WALKING, _HOUSEHOLD):
                scores[state] = 1
            scores[_REST] = 128
        rest = max(scores[_REST], 4)
        is_busy = ac_mg > recogniser.household_mg
        scores[_REST] = rest - 2 if is_busy else rest
        scores[_HOUSEHOLD] = rest if is_busy else rest - 2
        return samples

    def _name_rest(self, recogniser: "Recogniser", duration_ms: int) -> None:
        features = self._features
        if not self._wear.is_worn_after(features, duration_ms):
            self._at_rest = activities.NOT_WORN
            features.forget_upright()  # it may go back on another way round
            return
        limit = _RISEN_TILT if self._at_rest == activities.LYING else _LYING_TILT
        is_lying = recogniser.placement == WAIST and features.values[TILT] > limit
        self._at_rest = activities.LYING if is_lying else activities.STILL

    def _weigh_sides(self, speed_cm_s: int, hr_bpm: int, ac_mg: int, duration_ms: int) -> int:
        """Returns the source that a ride in this window would have."""
        params, travel = self.params, self._travel
        if not params:
            return SOURCE_MOTION
        if speed_cm_s > 0 or not travel.is_over():
            travel.elapse(duration_ms)
            travel.weigh(self._scores, params, speed_cm_s, ac_mg)
        if hr_bpm:
            energy_model = self._segmenter.energy_model
            weigh_heart_rate(self._scores, hr_bpm - (energy_model or params).rest_hr_bpm)
        return SOURCE_GPS if travel.riding_ms else SOURCE_HEART if hr_bpm else SOURCE_MOTION

    def _activity_in(self, slot: int) -> int:
        state = self._lookback.path[slot]
        at_rest = self._waiting[slot * _FIELDS + _AT_REST]
        return STATE_ACTIVITIES[state] if state and at_rest != activities.NOT_WORN else at_rest

    def _show(self, activity: int, window: "Window") -> None:
        self.activity = activity
        self.cadence_spm = self._steps.cadence_spm(window) if activities.is_gait(activity) else 0

    def _settle_one(self) -> None:
        slot = self._lookback.pop()
        activity = self._activity_in(slot)
        waiting, at = self._waiting, slot * _FIELDS
        self._waiting_ms -= waiting[at + _DURATION_MS]
        if activity == activities.NOT_WORN:
            self._segmenter.disown_rest()
        self._hand_on(
            activity,
            waiting[at + _RIDE_SOURCE] if activity >= activities.CYCLING else SOURCE_MOTION,
            waiting[at + _DURATION_MS],
            waiting[at + _AC_MGS],
            waiting[at + _STEPS],
            waiting[at + _HR_BPM],
            waiting[at + _FLAGS],
        )

    def _hand_on(
        self,
        activity: int,
        source: int,
        duration_ms: int,
        ac_mgs: int,
        steps: int,
        hr_bpm: int,
        flags: int,
    ) -> None:
        steps = self._step_carry + (steps if activities.is_gait(activity) else 0)
        self._step_carry = steps & ((1 << STEP_BITS) - 1)
        self._segmenter.add(
            activity, source, duration_ms, ac_mgs, steps >> STEP_BITS, hr_bpm, flags
        )
