"""Heart rate: which readings to believe, and how this wearer's differs from the group's."""

from paee_device.meter.fixed import mul_div
from paee_device.native import const
from paee_device.records.activities import STILL, is_walking_or_running
from paee_device.records.profile import REST_HR_BPM
from paee_device.records.segment import FLAG_ARTEFACT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.meter.energy import EnergyModel
    from paee_device.records.segment import Segment

_MIN_BPM = const(25)
_MAX_BPM = const(240)  # straps send 0 or 255 for no reading
_NEAR_REST_BPM = const(20)
_FROZEN_MS = const(90_000)  # in 23 people's recordings, no value lasted longer than 45 s
_FROZEN_AVERAGE_MS = const(300_000)  # for a source that seldom changes, and may give averages
_LIVE_CHANGES = const(4)

_SETTLING_MS = const(100_000)  # the heart takes this long to follow a change of activity
_MIN_COVER_PERCENT = const(80)
_PRIOR_S = const(60)  # with this much gait, half of the final weight is reached
_MEMORY_S = const(3600)
_MIN_GAIN_PERCENT = const(85)
_MAX_GAIN_PERCENT = const(110)


class PulseFilter:
    """Drops impossible and frozen readings."""

    def __init__(self) -> None:
        self.is_frozen = False
        self._last_bpm = 0
        self._same_ms = 0
        self._values = 0  # how many different readings have followed each other

    def believed_bpm(self, bpm: int, rest_bpm: int, duration_ms: int) -> int:
        """Take the reading at the end of a window, and return it or 0."""
        self.is_frozen = False
        if not _MIN_BPM <= bpm <= _MAX_BPM:
            return 0
        if bpm == self._last_bpm:
            self._same_ms = min(self._same_ms + duration_ms, _FROZEN_AVERAGE_MS)
        else:
            self._values = min(self._values + 1, _LIVE_CHANGES)
            self._last_bpm = bpm
            self._same_ms = 0
        # A reading near rest can overrule the recogniser, so it must first show that it is live.
        is_near_rest = bpm < rest_bpm + _NEAR_REST_BPM
        is_strict = is_near_rest or self._values == _LIVE_CHANGES
        self.is_frozen = self._same_ms >= (_FROZEN_MS if is_strict else _FROZEN_AVERAGE_MS)
        return 0 if self.is_frozen or (is_near_rest and self._values == 1) else bpm


class OwnLine:
    """Learns the wearer's resting heart rate, and their energy for each beat above it.

    In walking and running, motion gives the energy, so the heart rate there shows how this wearer
    differs from the group. Both results are shrunk towards the group's values.
    """

    def __init__(self, model: "EnergyModel") -> None:
        self.rest_bpm = 0  # 0 until it is learned
        self.gain_percent = 0
        self._model = model
        self._still_bpm = 0
        self._activity = -1
        self._bout_ms = 0
        self._gait_s = self._beats = self._expected_beats = 0  # the last two in bpm * s

    def learn(self, segment: "Segment") -> None:
        model = self._model
        before_ms = self._bout_ms if segment.activity == self._activity else 0
        self._activity = segment.activity
        self._bout_ms = min(before_ms + segment.duration_ms, _SETTLING_MS)
        if segment.hr_percent < _MIN_COVER_PERCENT or segment.flags & FLAG_ARTEFACT:
            return
        if not model.params.gait_rise_x10:
            return
        if segment.activity == STILL and self._bout_ms == _SETTLING_MS:
            self._learn_rest(segment.hr_bpm)
        elif is_walking_or_running(segment.activity) and before_ms == _SETTLING_MS:
            self._learn_gait(segment)
        if self._gait_s:
            self.gain_percent = self._gain_percent()

    def _gain_percent(self) -> int:
        """Scale the rise in gait so that it lies half way to the one that the group would have."""
        gait_s, group_rest_bpm = self._gait_s, self._model.rest_hr_bpm
        rise = self._beats - group_rest_bpm * gait_s
        rise += mul_div(self._expected_beats - rise, gait_s, 2 * (gait_s + _PRIOR_S))
        own_rise = self._beats - (self.rest_bpm or group_rest_bpm) * gait_s
        return max(_MIN_GAIN_PERCENT, min(mul_div(rise, 100, max(1, own_rise)), _MAX_GAIN_PERCENT))

    def _learn_rest(self, bpm: int) -> None:
        """The lowest rate counts, as a still wearer may be standing or recovering."""
        if not self._model.profile.rest_hr_bpm and REST_HR_BPM[0] <= bpm <= REST_HR_BPM[1]:
            self._still_bpm = min(bpm, self._still_bpm + 1) if self._still_bpm else bpm
            self.rest_bpm = (self._still_bpm + 2 * self._model.rest_hr_bpm + 1) // 3

    def _learn_gait(self, segment: "Segment") -> None:
        if self._gait_s > _MEMORY_S:
            self._gait_s >>= 1
            self._beats >>= 1
            self._expected_beats >>= 1
        duration_s = segment.duration_ms // 1000
        self._gait_s += duration_s
        self._beats += segment.hr_bpm * duration_s
        self._expected_beats += self._model.expected_rise_bpm(segment) * duration_s
