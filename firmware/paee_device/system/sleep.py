"""Passes the time between two passes of the loop, asleep if possible."""

import select
import sys
from time import ticks_diff, ticks_ms

import machine
from micropython import const

from paee_device.system import cpu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device.status import DeviceStatus
    from paee_device.interfaces import Board
    from paee_device.system.usage import Usage
    from paee_device.system.wakeup import Wakeup

_YIELD_MS = const(10)  # one tick of FreeRTOS, in which its own tasks run
_MIN_SLEEP_MS = const(30)
_MIN_SLOW_MS = const(200)  # a shorter wait does not pay for a change of speed


class Sleeper:
    def __init__(
        self, board: "Board", status: "DeviceStatus", wakeup: "Wakeup", usage: "Usage"
    ) -> None:
        self.has_slept = False
        self._board = board
        self._status = status
        self._wakeup = wakeup
        self._usage = usage
        self._console = select.poll()
        self._console.register(sys.stdin, select.POLLIN)

    def wait(self, duration_ms: int, stay_awake: bool) -> bool:
        """Wait this long, or for a key, a finger or the radio. True means a whole sleep."""
        status = self._status
        is_in_use = status.radio_on or status.display_on or status.gps_on or status.on_usb
        if stay_awake or is_in_use or not self._board.controls.is_idle():
            self._wait_awake(duration_ms)
        elif duration_ms < _MIN_SLEEP_MS:
            self._wakeup.wait(max(duration_ms, 0))
        else:
            return self._sleep(duration_ms)
        return False

    def _wait_awake(self, duration_ms: int) -> None:
        if duration_ms >= _MIN_SLOW_MS and not self._wakeup.is_set:
            cpu.set_speed(cpu.SLOW_MHZ)
        if self._wakeup.wait(max(duration_ms, 0)):  # a key or a host wants a quick answer
            cpu.set_speed(cpu.RADIO_MHZ if self._status.radio_on else cpu.FAST_MHZ)

    def _sleep(self, duration_ms: int) -> bool:
        began = ticks_ms()
        controls, sensor = self._board.controls, self._board.accelerometer
        cpu.set_speed(cpu.FAST_MHZ)
        # The system's tasks must run between two sleeps. They did if the FIFO was read, since
        # a transfer blocks this task.
        has_yielded, sensor.was_read = sensor.was_read, False
        # Unread input means that a host is sending Ctrl-C, which counts only during a wait.
        if self._wakeup.wait(0 if has_yielded and not self._console.poll(0) else _YIELD_MS):
            return False
        asleep_at = ticks_ms()
        duration_ms = max(duration_ms - ticks_diff(asleep_at, began), 1)
        machine.lightsleep(duration_ms)
        slept_ms = ticks_diff(ticks_ms(), asleep_at)
        controls.after_sleep()
        self._wakeup.is_set = False  # the wake lines interrupt at every sleep
        self.has_slept = True
        is_whole, is_idle = slept_ms >= duration_ms * 7 // 8, controls.is_idle()
        self._usage.add_sleep(slept_ms, ended_early=is_idle and not is_whole)
        return is_whole and is_idle
