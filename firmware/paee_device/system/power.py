"""The battery and the cable, and the wait between passes of the loop."""

from time import ticks_add, ticks_diff, ticks_ms

import machine
from micropython import const, kbd_intr

from paee_device.records.faults import FAULT_LOW_BATTERY, FAULT_SAFE_MODE
from paee_device.system import guard
from paee_device.system.sleep import Sleeper
from paee_device.system.usage import Usage

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device import Device
    from paee_device.interfaces import Board
    from paee_device.system.wakeup import Wakeup

_GAUGE_MS = const(60_000)
_LOW_PERCENT = const(10)
_RECOVERED_PERCENT = const(15)
_EMPTY_PERCENT = const(3)
_EMPTY_READINGS = const(2)  # in a row: the voltage dips under load

_LISTEN_MS = const(5000)  # awake after a reset, so that a host on the cable can interrupt
_MAX_WAIT_MS = const(10_000)  # well inside the watchdog's period
_CTRL_C = const(3)

_HEALTHY_MIN = const(10)  # without a crash: the count of crashes starts again
_SAFE_MODE_MIN = const(60)


class Power:
    def __init__(self, board: "Board", device: "Device", wakeup: "Wakeup") -> None:
        self._board = board
        self._device = device
        self._usage = Usage(device.status)
        self._sleeper = Sleeper(board, device.status, wakeup, self._usage)
        self._woke_at = self._gauge_at = ticks_ms()
        self._listen_until = ticks_add(ticks_ms(), _LISTEN_MS)
        self._is_listening = True
        self._uptime_min = -1
        self._empty_readings = 0
        board.controls.irq(wakeup.set)
        device.status.set_fault(FAULT_SAFE_MODE, guard.is_safe_mode)

    def poll(self) -> int:
        if ticks_diff(ticks_ms(), self._gauge_at) >= 0:
            self._gauge_at = ticks_add(self._gauge_at, _GAUGE_MS)
            self._each_minute()
        self._follow_cable()
        if self._is_restart_due():
            self._device.flush()
            guard.expect_reset()
            machine.reset()
        return _GAUGE_MS  # the sampler wakes the loop often enough

    def wait(self, wait_ms: int) -> bool:
        """Pass the time until `wait_ms` after this pass began, or until something happens.

        Return whether all of that time was one undisturbed light sleep.
        """
        if self._follow_cable():
            wait_ms = 0
        if self._is_listening:
            self._is_listening = ticks_diff(self._listen_until, ticks_ms()) > 0
        left_ms = min(wait_ms, _MAX_WAIT_MS) - ticks_diff(ticks_ms(), self._woke_at)
        # Ctrl-C is accepted only here, where no part is half-way through its work.
        try:
            kbd_intr(_CTRL_C)
            has_slept = self._sleeper.wait(left_ms, self._is_listening)
            kbd_intr(-1)
        except KeyboardInterrupt:
            kbd_intr(-1)
            self._device.flush()
            raise
        guard.feed()  # after the wait, so that a pass has the watchdog's whole period
        self._woke_at = ticks_ms()
        return has_slept and wait_ms <= _MAX_WAIT_MS

    def _follow_cable(self) -> bool:
        """Return whether the cable or the charger has changed."""
        status, battery = self._device.status, self._board.battery
        on_usb, charging = battery.on_usb(), battery.charging()
        if on_usb == status.on_usb and charging == status.charging:
            return False
        status.on_usb, status.charging = on_usb, charging
        return True

    def _each_minute(self) -> None:
        percent = self._board.battery.percent()
        self._uptime_min += 1
        if self._uptime_min:
            self._usage.add_minute(percent)
        if self._uptime_min == _HEALTHY_MIN:
            guard.reset_crash_count()
        if percent is not None:
            self._check_charge(percent)

    def _check_charge(self, percent: int) -> None:
        status = self._device.status
        status.battery_percent = percent
        on_battery = not self._board.battery.on_usb()
        low_percent = _RECOVERED_PERCENT if status.faults & FAULT_LOW_BATTERY else _LOW_PERCENT
        status.set_fault(FAULT_LOW_BATTERY, on_battery and percent <= low_percent)
        is_empty = on_battery and percent <= _EMPTY_PERCENT
        self._empty_readings = self._empty_readings + 1 if is_empty else 0
        if self._empty_readings >= _EMPTY_READINGS:
            self._device.shut_down()
            self._board.power_off()  # it returns if a cable, which the board cannot see, is in

    def _is_restart_due(self) -> bool:
        """A restart brings the USB port back after a sleep, and ends safe mode."""
        status = self._device.status
        for_usb = status.on_usb and self._sleeper.has_slept and self._board.USB_NEEDS_RESTART
        for_safe_mode = guard.is_safe_mode and self._uptime_min >= _SAFE_MODE_MIN
        is_busy = status.host_connected or status.display_on or self._device.pairing.is_open
        return (for_usb or for_safe_mode) and not is_busy
