"""Gives each window its activity and steps, and passes it to the segmenter once they are final."""

from array import array

from paee_device.meter import artefacts
from paee_device.meter.choice import DOUBTED, SUSPENDED, ChoiceMonitor
from paee_device.meter.classifier import Classifier
from paee_device.meter.evidence import SpeedRules, adjust_for_heart_rate
from paee_device.meter.features import MIN_SAMPLES, QUIETEST_CHANGE_LEVEL
from paee_device.meter.pulse import PulseFilter
from paee_device.meter.steps import STEP_BITS, Steps
from paee_device.meter.viterbi import SLOTS, Viterbi
from paee_device.native import const
from paee_device.records import activities, states
from paee_device.records.segment import (
    FLAG_ARTEFACT,
    FLAG_CHOICE_DOUBTED,
    FLAG_CLIPPED,
    FLAG_PULSE_IGNORED,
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

_PAUSE_LEVEL = const(122)  # of a window's quietest moment; pedalling is hardly ever below it
_DEFAULT_REST_BPM = const(70)

# What is kept of a waiting window.
_DURATION_MS = const(0)
_AC_MGS = const(1)
_STEPS = const(2)
_HR_BPM = const(3)
_FLAGS = const(4)
_REST_ACTIVITY = const(5)  # its activity, if it is rest or the unit is off the body
_RIDE_SOURCE = const(6)  # its source, if it is cycling or a vehicle
_SPEED_CM_S = const(7)
_FIELDS = const(8)


class Recognition:
    def __init__(self, segmenter: "Segmenter") -> None:
        self.activity = activities.UNKNOWN  # of the latest window, as far as is known yet
        self.cadence_spm = 0
        self.params: ParameterSet | None = None
        self.choice = ChoiceMonitor()
        self._segmenter = segmenter
        self._artefacts = artefacts.Artefacts()
        self._pulse = PulseFilter()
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
        self._classifier.restart()
        self._steps.restart()
        self._artefacts.restart()
        self._speed_rules.elapse(hole_ms)
        if self._recogniser:
            self._viterbi.restart(self._recogniser.switch_costs)

    def add(self, window: "Window", speed_cm_s: int, hr_bpm: int) -> None:
        ac_mgs, duration_ms = window.integrate_mgs(), window.duration_ms
        ac_mg = ac_mgs * 125 // ((duration_ms >> 3) + 1)
        hr_bpm = self._pulse.believed_bpm(hr_bpm, self._rest_hr_bpm(), duration_ms)
        artefact = self._artefacts.classify(window, ac_mg)
        flags = FLAG_CLIPPED if window.is_clipped else 0
        if self._pulse.is_frozen:
            flags |= FLAG_PULSE_IGNORED
        if artefact == artefacts.FAINT_HUM:
            artefact, ac_mg = artefacts.NONE, 0  # it is classified as if nothing moved
        elif artefact == artefacts.SENSOR_FAULT:
            flags |= FLAG_ARTEFACT
            window.restart()  # or the fault would ring on in the DC filter

        waiting, at = self._waiting, (self._viterbi.first + self._viterbi.count) % SLOTS * _FIELDS
        waiting[at + _DURATION_MS] = duration_ms
        waiting[at + _AC_MGS] = ac_mgs
        waiting[at + _HR_BPM] = hr_bpm
        waiting[at + _SPEED_CM_S] = speed_cm_s
        waiting[at + _FLAGS] = flags
        if self._recogniser and not self.choice.is_trusted:
            self._recognise(self._recogniser, window, at, ac_mg, artefact)
        else:
            self._add_known(window, at)

    def flush(self) -> None:
        """Pass on all the waiting windows, each with the best guess so far."""
        while self._viterbi.count:
            self._emit_oldest()

    def _add_known(self, window: "Window", at: int) -> None:
        """Pass on a window as the chosen activity, or as unknown without a choice."""
        activity, source, features = self.choice.activity, SOURCE_CHOSEN, self._classifier.features
        if activity == activities.AUTOMATIC:
            activity, source = activities.UNKNOWN, SOURCE_NONE
        else:
            self._classifier.wear.confirm()
        if activities.is_gait(activity):
            if window.count >= MIN_SAMPLES:
                features.describe(window.samples, window.count)
            steps = self._steps.count(features, window, activity == activities.RUNNING)
            self._waiting[at + _STEPS] = steps
        self._show(activity, window)
        self._emit(at, activity, source)

    def _recognise(
        self, recogniser: "Recogniser", window: "Window", at: int, ac_mg: int, artefact: int
    ) -> None:
        classifier, choice = self._classifier, self.choice
        scores, viterbi, waiting = classifier.scores, self._viterbi, self._waiting
        household_mg = self.params.household_mg if self.params else 0
        weight = classifier.score(recogniser, window, ac_mg, household_mg)
        is_running = scores[states.RUNNING] > scores[states.WALKING]
        if activities.is_gait(choice.activity) and choice.state != SUSPENDED:
            is_running = choice.activity == activities.RUNNING
        waiting[at + _STEPS] = self._steps.count(classifier.features, window, is_running)
        waiting[at + _RIDE_SOURCE] = self._apply_auxiliary_inputs(at, ac_mg)
        waiting[at + _REST_ACTIVITY] = activities.NOT_WORN if artefact else classifier.rest_activity
        if artefact:
            for state in range(states.COUNT):
                scores[state] = 128 if state == states.REST else 0

        decided = viterbi.add(scores, recogniser.switch_costs, weight)
        recognised = self._activity_in(at // _FIELDS)
        if choice.activity != activities.AUTOMATIC and self._follows_choice(at, recognised):
            while viterbi.count > 1:
                self._emit_oldest()
            viterbi.pop()
            if not activities.is_gait(recognised):
                waiting[at + _STEPS] = 0  # or a choice of walking would make steps of fidgeting
            self._show(choice.activity, window)
            self._emit(at, choice.activity, SOURCE_CHOSEN)
            return
        if artefact:
            waiting[at + _FLAGS] |= FLAG_ARTEFACT
        self._waiting_ms += window.duration_ms
        self._show(recognised, window)
        while decided:
            self._emit_oldest()
            decided -= 1
        # Stop waiting when the open segment is due, so that a power cut loses no more time.
        if self._waiting_ms >= self._segmenter.room_ms() or viterbi.count == SLOTS:
            self.flush()

    def _follows_choice(self, at: int, recognised: int) -> bool:
        """Check the choice against the latest window, and return whether it still applies."""
        choice, params, waiting = self.choice, self.params, self._waiting
        hr_bpm = waiting[at + _HR_BPM]
        choice.observe(
            waiting[at + _DURATION_MS],
            recognised,
            self._classifier.features.values[QUIETEST_CHANGE_LEVEL] < _PAUSE_LEVEL,
            params is not None and waiting[at + _SPEED_CM_S] >= params.vehicle_min_cm_s,
            max(0, hr_bpm - self._rest_hr_bpm()) if hr_bpm else -1,
        )
        if choice.state == DOUBTED or choice.state == SUSPENDED:
            waiting[at + _FLAGS] |= FLAG_CHOICE_DOUBTED
        return choice.state != SUSPENDED

    def _rest_hr_bpm(self) -> int:
        source = self._segmenter.energy_model or self.params
        return source.rest_hr_bpm if source else _DEFAULT_REST_BPM

    def _apply_auxiliary_inputs(self, at: int, ac_mg: int) -> int:
        """Adjust the scores, and return the source that a ride in this window would have."""
        params, speed_rules, waiting = self.params, self._speed_rules, self._waiting
        if not params:
            return SOURCE_MOTION
        speed_cm_s, hr_bpm = waiting[at + _SPEED_CM_S], waiting[at + _HR_BPM]
        if speed_cm_s > 0 or not speed_rules.is_over():
            speed_rules.elapse(waiting[at + _DURATION_MS])
            speed_rules.adjust_scores(self._classifier.scores, params, speed_cm_s, ac_mg)
        if hr_bpm:
            adjust_for_heart_rate(self._classifier.scores, hr_bpm - self._rest_hr_bpm())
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
        if activity == activities.NOT_WORN and not self._classifier.wear.has_lived:
            self._segmenter.mark_not_worn()  # it has lain still since it started
        is_ride = activity == activities.CYCLING or activity == activities.VEHICLE
        self._emit(at, activity, waiting[at + _RIDE_SOURCE] if is_ride else SOURCE_MOTION)

    def _emit(self, at: int, activity: int, source: int) -> None:
        waiting = self._waiting
        flags, steps = waiting[at + _FLAGS], self._step_carry
        if activities.is_gait(activity) and not flags & FLAG_ARTEFACT:
            steps += waiting[at + _STEPS]
        self._step_carry = steps & ((1 << STEP_BITS) - 1)
        self._segmenter.add(
            activity,
            source,
            waiting[at + _DURATION_MS],
            waiting[at + _AC_MGS],
            steps >> STEP_BITS,
            waiting[at + _HR_BPM],
            flags,
            waiting[at + _SPEED_CM_S],
        )
