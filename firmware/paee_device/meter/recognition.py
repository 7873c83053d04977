"""Gives each window its activity and steps, and passes it to the segmenter once they are final."""

from array import array

from paee_device.meter.classifier import QUIET_MG, Classifier
from paee_device.meter.evidence import SpeedRules, adjust_for_heart_rate
from paee_device.meter.features import MIN_SAMPLES
from paee_device.meter.steps import STEP_BITS, Steps
from paee_device.meter.viterbi import SLOTS, Viterbi
from paee_device.native import const
from paee_device.records import activities, states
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

# What is kept of a waiting window.
_DURATION_MS = const(0)
_AC_MGS = const(1)
_STEPS = const(2)
_HR_BPM = const(3)
_FLAGS = const(4)
_REST_ACTIVITY = const(5)  # its activity, if it is rest or the unit is off the body
_RIDE_SOURCE = const(6)  # its source, if it is cycling or a vehicle
_FIELDS = const(7)


class Recognition:
    def __init__(self, segmenter: "Segmenter") -> None:
        self.activity = activities.UNKNOWN  # of the latest window, as far as is known yet
        self.cadence_spm = 0
        self.params: ParameterSet | None = None
        self._segmenter = segmenter
        self._classifier = Classifier()
        self._steps = Steps()
        self._step_carry = 1 << (STEP_BITS - 1)
        self._speed_rules = SpeedRules()
        self._waiting = array("i", bytes(4 * _FIELDS * SLOTS))
        self._waiting_ms = 0
        self._viterbi = Viterbi()
        self._recogniser: Recogniser | None = None

    def use(self, recogniser: "Recogniser | None") -> None:
        self._recogniser = recogniser
        self.restart()

    def restart(self, hole_ms: int = 0) -> None:
        """Start again after a gap or a change of choice. Call `flush` first."""
        self._classifier.features.restart()
        self._steps.restart()
        self._speed_rules.elapse(hole_ms)
        if self._recogniser:
            self._viterbi.restart(self._recogniser.switch_costs)

    def add(self, window: "Window", choice: int, speed_cm_s: int, hr_bpm: int, flags: int) -> None:
        if choice != activities.AUTOMATIC:
            self._classifier.wear.confirm()
            self._add_known(window, choice, SOURCE_CHOSEN, hr_bpm, flags)
        elif self._recogniser:
            self._recognise(self._recogniser, window, speed_cm_s, hr_bpm, flags)
        else:
            self._add_known(window, activities.UNKNOWN, SOURCE_NONE, hr_bpm, flags)

    def flush(self) -> None:
        """Pass on all the waiting windows, each with the best guess so far."""
        while self._viterbi.count:
            self._emit_oldest()

    def _add_known(
        self, window: "Window", activity: int, source: int, hr_bpm: int, flags: int
    ) -> None:
        steps, features = 0, self._classifier.features
        if activities.is_gait(activity):
            if window.count >= MIN_SAMPLES:
                features.describe(window.samples, window.count)
            steps = self._steps.count(features, window, activity == activities.RUNNING)
        self._show(activity, window)
        ac_mgs = window.integrate_mgs()
        self._emit(activity, source, window.duration_ms, ac_mgs, steps, hr_bpm, flags)

    def _recognise(
        self, recogniser: "Recogniser", window: "Window", speed_cm_s: int, hr_bpm: int, flags: int
    ) -> None:
        ac_mgs, duration_ms = window.integrate_mgs(), window.duration_ms
        classifier = self._classifier
        scores, viterbi, waiting = classifier.scores, self._viterbi, self._waiting
        ac_mg = ac_mgs * 125 // ((duration_ms >> 3) + 1)
        weight = classifier.score(recogniser, window, ac_mg)
        is_running = scores[states.RUNNING] > scores[states.WALKING]
        steps = 0
        if ac_mg > QUIET_MG:
            steps = self._steps.count(classifier.features, window, is_running)
        source = self._apply_auxiliary_inputs(speed_cm_s, hr_bpm, ac_mg, duration_ms)

        slot = (viterbi.first + viterbi.count) % SLOTS
        at = slot * _FIELDS
        waiting[at + _DURATION_MS] = duration_ms
        waiting[at + _AC_MGS] = ac_mgs
        waiting[at + _STEPS] = steps
        waiting[at + _HR_BPM] = hr_bpm
        waiting[at + _FLAGS] = flags
        waiting[at + _REST_ACTIVITY] = classifier.rest_activity
        waiting[at + _RIDE_SOURCE] = source
        self._waiting_ms += duration_ms
        decided = viterbi.add(scores, recogniser.switch_costs, weight)
        self._show(self._activity_in(slot), window)
        while decided:
            self._emit_oldest()
            decided -= 1
        # Stop waiting when the open segment is due, so that a power cut loses no more time.
        if self._waiting_ms >= self._segmenter.room_ms() or viterbi.count == SLOTS:
            self.flush()

    def _apply_auxiliary_inputs(
        self, speed_cm_s: int, hr_bpm: int, ac_mg: int, duration_ms: int
    ) -> int:
        """Adjust the scores, and return the source that a ride in this window would have."""
        params, speed_rules = self.params, self._speed_rules
        if not params:
            return SOURCE_MOTION
        if speed_cm_s > 0 or not speed_rules.is_over():
            speed_rules.elapse(duration_ms)
            speed_rules.adjust_scores(self._classifier.scores, params, speed_cm_s, ac_mg)
        if hr_bpm:
            energy_model = self._segmenter.energy_model
            adjust_for_heart_rate(
                self._classifier.scores, hr_bpm - (energy_model or params).rest_hr_bpm
            )
        return SOURCE_GPS if speed_rules.riding_ms else SOURCE_HEART if hr_bpm else SOURCE_MOTION

    def _activity_in(self, slot: int) -> int:
        state = self._viterbi.path[slot]
        at_rest = self._waiting[slot * _FIELDS + _REST_ACTIVITY]
        is_rest = state == states.REST or at_rest == activities.NOT_WORN
        return at_rest if is_rest else states.ACTIVITIES[state]

    def _show(self, activity: int, window: "Window") -> None:
        self.activity = activity
        self.cadence_spm = self._steps.cadence_spm(window) if activities.is_gait(activity) else 0

    def _emit_oldest(self) -> None:
        slot = self._viterbi.pop()
        activity = self._activity_in(slot)
        waiting, at = self._waiting, slot * _FIELDS
        self._waiting_ms -= waiting[at + _DURATION_MS]
        if activity == activities.NOT_WORN:
            self._segmenter.mark_not_worn()
        is_ride = activity == activities.CYCLING or activity == activities.VEHICLE
        self._emit(
            activity,
            waiting[at + _RIDE_SOURCE] if is_ride else SOURCE_MOTION,
            waiting[at + _DURATION_MS],
            waiting[at + _AC_MGS],
            waiting[at + _STEPS],
            waiting[at + _HR_BPM],
            waiting[at + _FLAGS],
        )

    def _emit(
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
