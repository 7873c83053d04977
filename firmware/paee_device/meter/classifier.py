"""Scores each state for one window, from the motion alone. Four more is e times as likely."""

from array import array

from paee_device.meter.features import (
    MAGNITUDE_LEVEL,
    MAGNITUDE_PEAK,
    MIN_SAMPLES,
    QUIET_MG,
    TILT,
    Features,
)
from paee_device.meter.fixed import log2_x8
from paee_device.meter.network import predict
from paee_device.meter.spectrum import MAGNITUDE, body_band_level
from paee_device.meter.wear import Wear
from paee_device.native import const, micropython, ptr16
from paee_device.records import activities, states
from paee_device.records.params import WAIST
from paee_device.records.recogniser import FEATURES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.meter.window import Window
    from paee_device.records.recogniser import Recogniser

# The scores of a window that is plainly rest, for which the network does not run.
_QUIET_SCORES = array("h", [128] + [1] * (states.COUNT - 1))
_SLOW_SCORES = array("h", [128] + [112] * (states.COUNT - 1))
_SLOW_SCORES[states.CYCLING] = _SLOW_SCORES[states.VEHICLE] = 120  # a rider may move a hand

_RUNNING_LEVEL = const(203)  # 410 mg rms
_RUNNING_PEAK = const(102)  # 150 steps a minute
_LEVEL_OF_1_MG = const(64)
_MAX_LEAD = const(12)
_LYING_TILT = const(136)  # 65 degrees
_RISEN_TILT = const(117)  # 55 degrees


@micropython.viper
def copy_scores(i: int, source: ptr16, target: ptr16, count: int) -> int:
    while count - i:
        target[i] = int(source[i])
        i += 1
    return 0


@micropython.viper
def split_rest(lead: int, scores: ptr16, rest: int, household: int) -> int:
    """Give the score of rest to one of the two states, and less by `lead` to the other."""
    score = int(scores[rest]) if int(scores[rest]) > 4 else 4
    lower = score - (lead if lead > 0 else 0 - lead)
    if lower < score - _MAX_LEAD:
        lower = score - _MAX_LEAD
    if lower < 1:
        lower = 1
    scores[household] = score if lead > 0 else lower
    scores[rest] = lower if lead > 0 else score
    return 0


class Classifier:
    def __init__(self) -> None:
        self.features = Features()
        self.wear = Wear()
        self.scores = array("h", bytes(2 * FEATURES))  # by state; the rest is work space
        self.rest_activity = activities.STILL  # what the state REST means in the latest window

    def restart(self) -> None:
        """Forget the earlier windows, as after a gap."""
        self.features.restart()
        self.wear.restart()

    def score(
        self, recogniser: "Recogniser", window: "Window", ac_mg: int, household_mg: int = 0
    ) -> int:
        """Fill `scores`, and return the number of samples that they are based on.

        `household_mg` is the body motion from which rest is household. With 0, AC decides.
        """
        scores, features = self.scores, self.features
        samples = window.count if window.count >= MIN_SAMPLES else 0
        if samples:
            features.describe(window.samples, samples, ac_mg)
            self._update_rest_activity(recogniser, window, ac_mg)
        if samples and features.is_complete:
            predict(recogniser, features.values, scores, features.work)
            if recogniser.placement == WAIST:
                _exclude_impossible_walk(features.values, scores)
        else:
            fixed = _SLOW_SCORES if samples and ac_mg > QUIET_MG else _QUIET_SCORES
            copy_scores(0, fixed, scores, states.COUNT)
        if household_mg and samples:
            lead = _body_motion_level(features) - log2_x8(household_mg * household_mg)
        else:
            lead = 2 if ac_mg > recogniser.household_mg else -2
        split_rest(lead, scores, states.REST, states.HOUSEHOLD)
        return samples

    def _update_rest_activity(self, recogniser: "Recogniser", window: "Window", ac_mg: int) -> None:
        features = self.features
        if not self.wear.is_worn_after(features, window, ac_mg):
            self.rest_activity = activities.NOT_WORN
            features.forget_upright()  # it may be put back on another way round
        elif recogniser.placement == WAIST:
            limit = _RISEN_TILT if self.rest_activity == activities.LYING else _LYING_TILT
            is_lying = features.values[TILT] > limit
            self.rest_activity = activities.LYING if is_lying else activities.STILL
        else:
            self.rest_activity = activities.STILL


def _exclude_impossible_walk(values: "array[int]", scores: "array[int]") -> None:
    """A trunk that bounces this hard and this fast is running, whatever the stride's shape."""
    if values[MAGNITUDE_LEVEL] >= _RUNNING_LEVEL and values[MAGNITUDE_PEAK] >= _RUNNING_PEAK:
        walking, running = scores[states.WALKING], scores[states.RUNNING]
        if walking > running:
            scores[states.WALKING], scores[states.RUNNING] = running, walking


def _body_motion_level(features: Features) -> int:
    """Return 8 * log2 of the magnitude's mean square below 2.4 Hz, in milli-g squared.

    Turning the wrist leaves the magnitude alone, and typing or a car's vibration is faster. What
    remains is the arm and the body being moved about, which is what costs energy.
    """
    level = features.values[MAGNITUDE_LEVEL] - _LEVEL_OF_1_MG
    # A window without a spectrum has only slow movement.
    return level + body_band_level(1, features.powers, MAGNITUDE) if features.is_complete else level
