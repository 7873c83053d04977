"""Decides whether a heart-rate strap or a GPS receiver is worth its current."""

from paee_device.native import const
from paee_device.records.activities import AUTOMATIC, HOUSEHOLD, UNKNOWN, is_idle

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device import Device

_START_MS = const(60_000)  # of movement
_STOP_MS = const(120_000)  # of rest, so that a traffic light does not end it


class Exercise:
    """It is on in a workout, in sustained movement, and while a host follows the live stream."""

    def __init__(self, device: "Device") -> None:
        self.is_on = False
        self.has_begun = False  # the wearer or a host has asked for it since the last update
        self._device = device
        self._is_asked = False
        self._moved_ms = 0  # goes up with movement, and down with rest

    def update(self, elapsed_ms: int, is_travelling: bool = False) -> None:
        device = self._device
        choice, activity = device.choice.activity, device.recorder.activity
        is_chosen = not (choice == AUTOMATIC or is_idle(choice))
        is_asked = device.workout.is_running or is_chosen or device.status.host_follows
        self.has_begun, self._is_asked = is_asked and not self._is_asked, is_asked
        is_moving = is_travelling or not (is_idle(activity) or activity in (HOUSEHOLD, UNKNOWN))
        moved_ms = self._moved_ms + (elapsed_ms if is_moving else -elapsed_ms)
        self._moved_ms = max(_START_MS if is_asked else 0, min(moved_ms, _STOP_MS))
        self.is_on = self._moved_ms >= (1 if self.is_on else _START_MS)
