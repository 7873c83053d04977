"""Scores each state for one window, from the motion alone."""

from array import array

from paee_device.meter.features import MIN_SAMPLES, TILT, Features
from paee_device.meter.network import predict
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
_LYING_TILT = const(136)  # 65 degrees
_RISEN_TILT = const(117)  # 55 degrees


class Classifier:
    def __init__(self) -> None:
        self.features = Features()
        self.wear = Wear()
        self.scores = array("h", bytes(2 * FEATURES))  # by state; the rest is work space
        self.rest_activity = activities.STILL  # what the state REST means in the latest window

    def score(self, recogniser: "Recogniser", window: "Window", ac_mg: int) -> int:
        """Fill `scores`, and return the number of samples that they are based on."""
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
        is_busy = ac_mg > recogniser.household_mg
        scores[states.REST] = rest - 2 if is_busy else rest
        scores[states.HOUSEHOLD] = rest if is_busy else rest - 2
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
