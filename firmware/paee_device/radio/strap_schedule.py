"""Decides when the radio looks for a heart-rate strap, and how long a reading counts.

A link costs 20 times the unit's usual current. So unless the radio or the display is on anyway,
the unit takes one reading, switches the radio off for 10 s, and connects again.
"""

from time import ticks_diff, ticks_ms

from paee_device.native import const
from paee_device.records.activities import CYCLING, RUNNING
from paee_device.system.exercise import Exercise

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device import Device

_SEARCH_MS = const(2_800)  # with the start of the stack; straps advertise about once a second
_PAUSE_MS = const(10_000)  # between readings
_STALE_MS = const(5_000)  # a reading counts for this long after the next is due
_SILENT_MS = const(10_000)  # a strap that gives no reading for this long has been taken off
_SILENT_BESIDE_HOST_MS = const(60_000)
_RECONNECT_MS = const(30_000)  # for this long after a reading, only the same strap is accepted
_TRIAL_MS = const(60_000)  # after the setting goes on, so that the wearer sees it work

# The gap between searches doubles with each that fails, up to these limits.
_FIRST_GAP_MS = const(2_000)
_WORKOUT_GAP_MS = const(8_000)  # the first, at the start of a workout
_MAX_GAP_MS = const(3_600_000)
_MAX_VIGOROUS_GAP_MS = const(900_000)
_MAX_WATCHED_GAP_MS = const(15_000)  # while the display is on
_POLL_MS = const(200)


class StrapSchedule:
    def __init__(self, device: "Device") -> None:
        self.is_on = False  # the radio should be looking for the strap, or linked to it
        self._device = device
        self._exercise = Exercise(device)
        self._updated_at = ticks_ms()
        self._gap_ms = self._age_ms = _MAX_GAP_MS  # the age is that of the last measurement
        self._phase_ms = _MAX_GAP_MS  # since the last reading, or since `is_on` changed
        self._trial_ms, self._valid_ms = _TRIAL_MS, 0  # these count down

    @property
    def is_reconnecting(self) -> bool:
        return self._age_ms < _RECONNECT_MS

    def update(self, is_found: bool, bpm: "int | None") -> int:
        """Take the new measurement, if any, and return the time until the next update."""
        device, status = self._device, self._device.status
        self._count_time()
        if not device.settings.strap:
            self._trial_ms, self._phase_ms = _TRIAL_MS, _MAX_GAP_MS
        if not (device.settings.strap and (self._exercise.is_on or self._trial_ms)):
            self.is_on = status.strap_connected = False
            status.hr_bpm = 0
            return _MAX_GAP_MS
        if self._exercise.has_begun:
            self._gap_ms = _WORKOUT_GAP_MS
        if self.is_on:
            self._follow_link(is_found, bpm)
        if not self._valid_ms:
            status.hr_bpm = 0
        if not self.is_on and (self._exercise.has_begun or self._phase_ms >= self._gap()):
            self.is_on, self._phase_ms = True, 0
        if not self.is_on:
            return self._gap() - self._phase_ms
        return 1000 if status.host_connected or status.display_on else _POLL_MS

    def _count_time(self) -> None:
        now = ticks_ms()
        elapsed_ms, self._updated_at = ticks_diff(now, self._updated_at), now
        self._exercise.update(elapsed_ms)
        self._phase_ms = min(self._phase_ms + elapsed_ms, _MAX_GAP_MS)
        self._age_ms = min(self._age_ms + elapsed_ms, _MAX_GAP_MS)
        self._trial_ms = max(self._trial_ms - elapsed_ms, 0)
        self._valid_ms = max(self._valid_ms - elapsed_ms, 0)

    def _follow_link(self, is_found: bool, bpm: "int | None") -> None:
        status = self._device.status
        if bpm is not None:
            status.strap_connected, status.hr_bpm = True, bpm
            self._valid_ms, self._age_ms = _STALE_MS, 0
        if bpm:
            self._phase_ms, self._gap_ms = 0, _FIRST_GAP_MS
            if not (status.host_connected or status.display_on):
                self.is_on, self._gap_ms = False, _PAUSE_MS
                self._valid_ms += _PAUSE_MS + _SEARCH_MS
        elif is_found:
            if self._phase_ms >= (_SILENT_BESIDE_HOST_MS if status.host_connected else _SILENT_MS):
                self._give_up(_SILENT_BESIDE_HOST_MS)
        elif self._phase_ms >= _SEARCH_MS:
            status.strap_connected = False
            if status.host_connected:  # the radio is on anyway, so the search goes on
                self._phase_ms = _SEARCH_MS
            else:
                self._give_up(0)

    def _give_up(self, min_gap_ms: int) -> None:
        self.is_on = self._device.status.strap_connected = False
        self._phase_ms = 0
        self._gap_ms = max(min_gap_ms, min(2 * self._gap_ms, _MAX_GAP_MS))

    def _gap(self) -> int:
        status = self._device.status
        if status.host_connected or status.display_on:
            return min(
                self._gap_ms, _FIRST_GAP_MS if status.host_connected else _MAX_WATCHED_GAP_MS
            )
        is_vigorous = self._device.recorder.activity in (RUNNING, CYCLING)
        return min(self._gap_ms, _MAX_VIGOROUS_GAP_MS) if is_vigorous else self._gap_ms
