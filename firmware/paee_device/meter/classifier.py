"""Scores each state for one window, from the motion alone."""

from array import array

from paee_device.meter.features import MAGNITUDE_LEVEL, MIN_SAMPLES, TILT, Features
from paee_device.meter.fixed import log2_x8
from paee_device.meter.network import predict
from paee_device.meter.spectrum import BINS, MAGNITUDE
from paee_device.meter.wear import Wear
from paee_device.native import const
from paee_device.records import activities, states
from paee_device.records.params import WAIST
from paee_device.records.recogniser import FEATURES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.meter.window import Window
    from paee_device.records.recogniser import Recogniser

QUIET_MG = const(12)  # mean AC below which a window is rest, and the network does not run
_BODY_BINS = const(13)  # up to 2.4 Hz
_LEVEL_OF_1_MG = const(64)
_MAX_LEAD = const(12)
_LYING_TILT = const(136)  # 65 degrees
_RISEN_TILT = const(117)  # 55 degrees


class Classifier:
    def __init__(self) -> None:
        self.features = Features()
        self.wear = Wear()
        self.scores = array("h", bytes(2 * FEATURES))  # by state; the rest is work space
        self.rest_activity = activities.STILL  # what the state REST means in the latest window

    def score(
        self, recogniser: "Recogniser", window: "Window", ac_mg: int, household_mg: int = 0
    ) -> int:
        """Fill `scores`, and return the number of samples that they are based on.

        `household_mg` is the body motion from which rest is household. With 0, AC decides.
        """
        scores, features = self.scores, self.features
        samples = window.count if window.count >= MIN_SAMPLES else 0
        if samples:
            features.describe(window.samples, samples)
            self._update_rest_activity(recogniser, window.duration_ms)
        if samples and ac_mg > QUIET_MG:
            predict(recogniser, features.values, scores, features.work)
        else:
            for state in range(states.COUNT):
                scores[state] = 1
            scores[states.REST] = 128
        rest = max(scores[states.REST], 4)
        lead = 2 if ac_mg > recogniser.household_mg else -2  # of household over rest
        if household_mg and samples:
            lead = _body_motion_level(features) - log2_x8(household_mg * household_mg)
        scores[states.REST] = max(1, rest - max(0, min(lead, _MAX_LEAD)))
        scores[states.HOUSEHOLD] = max(1, rest - max(0, min(-lead, _MAX_LEAD)))
        return samples

    def _update_rest_activity(self, recogniser: "Recogniser", duration_ms: int) -> None:
        features = self.features
        if not self.wear.is_worn_after(features, duration_ms):
            self.rest_activity = activities.NOT_WORN
            features.forget_upright()  # it may be put back on another way round
            return
        limit = _RISEN_TILT if self.rest_activity == activities.LYING else _LYING_TILT
        is_lying = recogniser.placement == WAIST and features.values[TILT] > limit
        self.rest_activity = activities.LYING if is_lying else activities.STILL


def _body_motion_level(features: Features) -> int:
    """Return 8 * log2 of the magnitude's mean square below 2.4 Hz, in milli-g squared.

    Turning the wrist leaves the magnitude alone, and typing or a car's vibration is faster. What
    remains is the arm and the body being moved about, which is what costs energy.
    """
    slow = total = 0
    for k in range(1, BINS):
        total += features.powers[MAGNITUDE + k]
        if k < _BODY_BINS:
            slow = total
    return features.values[MAGNITUDE_LEVEL] - _LEVEL_OF_1_MG + log2_x8(slow) - log2_x8(total)
