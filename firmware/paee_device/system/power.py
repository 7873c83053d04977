"""The battery, and the sleep between passes of the loop."""

from time import ticks_add, ticks_diff, ticks_ms

import machine
from micropython import const, kbd_intr

from paee_device.records.faults import FAULT_LOW_BATTERY, FAULT_SAFE_MODE
from paee_device.system import guard

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from paee_device.device import Device
    from paee_device.interfaces import Board
    from paee_device.system.wakeup import Wakeup

_GAUGE_MS = const(60_000)
_LOW_PERCENT = const(10)
_RECOVERED_PERCENT = const(15)
_EMPTY_PERCENT = const(3)
_EMPTY_READINGS = const(2)  # in a row: the voltage dips under load

_LISTEN_MS = const(5000)  # awake after a reset, so that a host on the cable can break in
_YIELD_MS = const(10)  # one tick of FreeRTOS, in which its own tasks run
_LEAST_SLEEP_MS = const(30)
_LONGEST_WAIT_MS = const(10_000)  # well inside the watchdog's period

_CTRL_C = const(3)

_HEALTHY_READINGS = const(10)  # so many minutes end a run of crashes
_SAFE_MODE_READINGS = const(60)  # and so many end safe mode


class Power:
    def __init__(self, board: "Board", device: "Device", wakeup: "Wakeup") -> None:
        self._board = board
        self._device = device
        self._wakeup = wakeup
        self._woke_at = self._gauge_at = ticks_ms()
        self._listen_until = ticks_add(ticks_ms(), _LISTEN_MS)
        self._is_listening = True
        self._readings = self._empty_readings = 0
        self._on_usb = False
        board.controls.irq(wakeup.set)
        self._device.status.set_fault(FAULT_SAFE_MODE, guard.is_safe_mode)

    def poll(self) -> int:
        if ticks_diff(ticks_ms(), self._gauge_at) >= 0:
            self._gauge_at = ticks_add(self._gauge_at, _GAUGE_MS)
            self._read_gauge()
            self._count_uptime()
        self._follow_cable()
        return _GAUGE_MS  # the sampler wakes the loop often enough

    def wait(self, wait_ms: int) -> None:
        """Pass the time until `wait_ms` after this pass began, or until something happens."""
        guard.feed()
        if self._follow_cable():
            wait_ms = 0
        until = ticks_add(self._woke_at, min(wait_ms, _LONGEST_WAIT_MS))
        # Ctrl-C is heard only here, where no part is half-way through its work.
        try:
            kbd_intr(_CTRL_C)
            self._rest(until)
            kbd_intr(-1)
        except KeyboardInterrupt:
            kbd_intr(-1)
            self._device.flush()
            raise
        self._woke_at = ticks_ms()

    def _rest(self, until: "Any") -> None:
        left_ms = ticks_diff(until, ticks_ms())
        if left_ms < _LEAST_SLEEP_MS or self._must_stay_awake():
            self._wakeup.wait(max(left_ms, 0))
        elif not self._wakeup.wait(_YIELD_MS):
            machine.lightsleep(max(ticks_diff(until, ticks_ms()), 1))
            self._board.controls.after_sleep()
            self._wakeup.is_set = False  # the wake lines interrupt at every sleep

    def _must_stay_awake(self) -> bool:
        if self._is_listening:
            self._is_listening = ticks_diff(self._listen_until, ticks_ms()) > 0
        status = self._device.status
        in_use = status.radio_on or status.display_on or status.gps_on or self._on_usb
        return self._is_listening or in_use or not self._board.controls.is_idle()

    def _follow_cable(self) -> bool:
        """Return whether the cable or the charger has changed."""
        status, battery = self._device.status, self._board.battery
        on_usb, charging = battery.on_usb(), battery.charging()
        if on_usb == self._on_usb and charging == status.charging:
            return False
        if on_usb and not self._on_usb:
            status.radio_wanted = True
        self._on_usb, status.charging = on_usb, charging
        return True

    def _read_gauge(self) -> None:
        status, battery = self._device.status, self._board.battery
        percent = battery.percent()
        if percent is None:
            return
        status.battery_percent = percent
        on_battery = not battery.on_usb()
        low_percent = _RECOVERED_PERCENT if status.faults & FAULT_LOW_BATTERY else _LOW_PERCENT
        status.set_fault(FAULT_LOW_BATTERY, on_battery and percent <= low_percent)
        is_empty = on_battery and percent <= _EMPTY_PERCENT
        self._empty_readings = self._empty_readings + 1 if is_empty else 0
        if self._empty_readings >= _EMPTY_READINGS:
            self._device.shut_down()
            self._board.power_off()  # it returns if a cable, which the board cannot see, is in

    def _count_uptime(self) -> None:
        self._readings += 1
        if self._readings == _HEALTHY_READINGS:
            guard.reset_crash_count()
        is_due = guard.is_safe_mode and self._readings > _SAFE_MODE_READINGS
        if is_due and not self._device.status.host_connected:
            self._device.flush()
            guard.expect_reset()
            machine.reset()
