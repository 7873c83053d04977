"""Restarts the unit into an update, and decides whether the new release stays.

boot.py rolls back a release that crashes twice while it is on trial. This part ends the trial,
and makes a radio that does not start count as a crash: such a unit could never be updated again.
"""

from time import ticks_diff, ticks_ms

import machine
from micropython import const

from paee_device.records.faults import FAULT_ROLLED_BACK
from paee_device.storage import files
from paee_device.system import guard, recovery
from paee_device.update.staging import ROLLED_BACK_PATH, TRIAL_PATH

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device import Device

_RADIO_MS = const(30_000)
_TRIAL_MS = const(600_000)


class Updates:
    def __init__(self, device: "Device") -> None:
        self._device = device
        self._started_at = ticks_ms()
        self._is_on_trial = files.exists(TRIAL_PATH)
        self._has_radio_started = False
        was_rolled_back = files.exists(ROLLED_BACK_PATH)
        if was_rolled_back:
            recovery.log("An update failed, and the unit went back to this release.\n", None)
            device.journal.attempt(files.remove, ROLLED_BACK_PATH)
            device.status.set_fault(FAULT_ROLLED_BACK, True)
        if self._is_on_trial or was_rolled_back:  # the host waits to hear how it went
            device.status.host_expected = True

    def poll(self) -> int:
        device = self._device
        wait_ms = device.update.poll()
        if device.update.needs_restart:
            device.flush()
            guard.reset_crash_count()
            guard.expect_reset()
            machine.reset()
        if self._is_on_trial:
            self._watch_trial()
        return wait_ms

    def _watch_trial(self) -> None:
        device = self._device
        if device.status.radio_on and not self._has_radio_started:
            self._has_radio_started = True
            crashes = (files.read(TRIAL_PATH) or b"").replace(b".", b"")
            device.journal.store(TRIAL_PATH, crashes)  # the other starts no longer count
        running_ms = ticks_diff(ticks_ms(), self._started_at)
        if running_ms >= _RADIO_MS and not self._has_radio_started:
            device.flush()
            raise RuntimeError("the new release cannot start its radio")
        if running_ms >= _TRIAL_MS:
            self._is_on_trial = False
            device.journal.attempt(files.remove, TRIAL_PATH)
