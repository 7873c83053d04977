"""Watches whether an activity that was chosen by hand is still going on.

A choice is suspended only on plain evidence, because the wearer often chooses exactly what the
recogniser misses. Where the evidence is not plain, the choice holds and is marked as doubted.
"""

from paee_device.native import const
from paee_device.records import activities
from paee_device.records.activities import AUTOMATIC, CYCLING, RUNNING, WALKING, is_gait, is_idle

HOLDS = const(0)
DOUBTED = const(1)  # nothing has confirmed it for a while: ask the wearer
SUSPENDED = const(2)  # the recognised activity is logged, until the chosen one comes back

# What one window shows.
_CONFIRMS = const(0)
_UNCLEAR = const(1)
_NOTHING = const(2)
_RESTING = const(3)  # weak evidence against the choice
_STOPPED = const(4)  # plain evidence against it
_OTHER_ACTIVITY = const(5)

# What a millisecond of each adds to two scores: that the wearer has stopped, and that they are
# doing another activity.
_STOPPED_WEIGHTS = const((-12, -1, 0, 2, 3, 0))
_OTHER_WEIGHTS = const((-12, -1, 0, 0, 0, 2))
_SUSPEND_AT = const(450_000)
_RESUME_AT = const(150_000)
_EXPIRED_MS = const(900_000)  # suspended for this long, a choice returns only if it is confirmed

_DOUBT_MS = const(300_000)
# An activity with rests in it gets this many times as long. These two are mostly rests.
_PATIENCE = const(2)
_OWN_PATIENCE = {"weights": 4, "yoga": 8}
_WORKING_RISE_BPM = const(40)
_RESTING_RISE_BPM = const(5)

# Like gait and cycling, these have no rests. They go by name, as older sets give them other ids.
_CONTINUOUS = ("rowing", "elliptical", "cross_trainer")


class ChoiceMonitor:
    def __init__(self) -> None:
        self.choose(AUTOMATIC, "", False)

    def choose(self, activity: int, name: str, is_trusted: bool) -> None:
        self.activity = activity
        self.is_trusted = is_trusted and activity != AUTOMATIC
        self._is_continuous = is_gait(activity) or activity == CYCLING or name in _CONTINUOUS
        has_rests = not self._is_continuous and not is_idle(activity)
        self._patience = _OWN_PATIENCE.get(name, _PATIENCE) if has_rests else 1
        self.state = HOLDS
        self._stopped = self._other = self._suspended_ms = self._unconfirmed_ms = 0

    def confirm(self) -> None:
        """The wearer says that the choice is right, so do not ask again for half an hour."""
        self.state = HOLDS
        self._stopped = self._other = self._suspended_ms = 0
        self._unconfirmed_ms = _DOUBT_MS - 1_800_000 // self._patience

    def observe(
        self, duration_ms: int, recognised: int, has_pause: bool, is_too_fast: bool, rise_bpm: int
    ) -> None:
        """Take one window. `rise_bpm` is the heart rate above rest, or negative without one."""
        if is_too_fast and not is_idle(self.activity):
            evidence = _STOPPED
        else:
            evidence = self._evidence(recognised, has_pause, rise_bpm)
        duration_ms //= self._patience
        if evidence == _UNCLEAR and self._suspended_ms >= _EXPIRED_MS:
            evidence = _NOTHING
        self._stopped = _within(self._stopped + _STOPPED_WEIGHTS[evidence] * duration_ms)
        # Once the other activity is over, the choice returns quickly: a ride may follow a walk.
        is_over = evidence == _UNCLEAR and self.state == SUSPENDED
        weight = _OTHER_WEIGHTS[_CONFIRMS if is_over else evidence]
        self._other = _within(self._other + weight * duration_ms)
        if evidence != _CONFIRMS:
            self._unconfirmed_ms = min(self._unconfirmed_ms + duration_ms, _DOUBT_MS + 60_000)
        elif self._unconfirmed_ms > 0:
            self._unconfirmed_ms = max(0, self._unconfirmed_ms - 12 * duration_ms)
        if not self._unconfirmed_ms:
            self._suspended_ms = 0

        limit = _RESUME_AT if self.state == SUSPENDED else _SUSPEND_AT
        if max(self._stopped, self._other) >= limit:
            self.state = SUSPENDED
            self._suspended_ms = min(self._suspended_ms + duration_ms, _EXPIRED_MS)
        else:
            self.state = DOUBTED if self._unconfirmed_ms >= _DOUBT_MS else HOLDS

    def _evidence(self, recognised: int, has_pause: bool, rise_bpm: int) -> int:
        chosen = self.activity
        if recognised == chosen:
            return _CONFIRMS
        if recognised == activities.NOT_WORN:
            return _STOPPED
        if is_idle(chosen):
            return _OTHER_ACTIVITY if is_gait(recognised) else _CONFIRMS
        if not self._is_continuous:
            is_active = not is_idle(recognised) and recognised != WALKING
            if is_active or rise_bpm >= _WORKING_RISE_BPM:
                return _CONFIRMS
            return _RESTING if has_pause else _UNCLEAR
        if is_gait(chosen) and is_gait(recognised):
            return _OTHER_ACTIVITY if chosen == RUNNING and recognised == WALKING else _CONFIRMS
        if has_pause:
            return _STOPPED
        if rise_bpm >= _WORKING_RISE_BPM:
            return _CONFIRMS
        if chosen == CYCLING and activities.is_walking_or_running(recognised):
            return _OTHER_ACTIVITY
        if 0 <= rise_bpm < _RESTING_RISE_BPM and is_idle(recognised):
            return _RESTING
        if not is_gait(chosen) and chosen != CYCLING and not is_idle(recognised):
            return _CONFIRMS  # the recogniser has no name for it, and sees exercise
        return _NOTHING if recognised == activities.VEHICLE else _UNCLEAR


def _within(score: int) -> int:
    return max(0, min(score, _SUSPEND_AT))
